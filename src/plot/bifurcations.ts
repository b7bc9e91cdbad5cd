import type { BifurcationPoint, BifurcationsResult, Branch } from "../analysis/bifurcations/types.js";
import { axisOver, valueAxis } from "./axis.js";
import { checkPlot, drawFigure } from "./figure.js";
import type { LegendEntry } from "./legend.js";
import { casedCurve, points } from "./marks.js";
import { Naming } from "./naming.js";
import type { PlotOptions } from "./options.js";
import type { Panel } from "./panel.js";
import { chooseNames } from "./show.js";
import { BLUE, GREEN, GREY, INK, VERMILION } from "./style.js";

export interface BifurcationsPlotOptions extends PlotOptions {
  /** The states to draw. Default: the first twelve. */
  readonly show?: readonly string[];
}

type Stability = boolean | null;

// In the order of drawing: where branches coincide in one state, the stable one must show.
const LINES: readonly (readonly [Stability, LegendEntry])[] = [
  [null, { label: "undecided", colour: GREY, dash: "1.5 3" }],
  [false, { label: "unstable", colour: VERMILION, dash: "5 4" }],
  [true, { label: "stable", colour: BLUE }],
];
const POINTS: readonly (readonly [BifurcationPoint["type"], LegendEntry])[] = [
  ["hopf", { label: "Hopf", colour: INK, symbol: "circle" }],
  ["fold", { label: "fold", colour: INK, symbol: "square", hollow: true }],
  ["transcritical", { label: "transcritical", colour: GREEN, symbol: "triangle" }],
  ["pitchfork", { label: "pitchfork", colour: GREEN, symbol: "diamond" }],
];

/** The branches of equilibria, one panel a state, with their stability and special points. */
export function plotBifurcations(result: BifurcationsResult, options: BifurcationsPlotOptions = {}): string {
  checkPlot(result, "bifurcations", ["branches", "points", "range"], options, ["show"]);
  const { branches, parameter, range } = result;
  const states = Object.keys(branches[0]?.states ?? {});
  const show = options.show === undefined ? states.slice(0, 12) : chooseNames(options.show, states, "state");

  const stretches = branches.flatMap(stretchesOf);
  const lines = LINES.filter(([stable]) => stretches.some((stretch) => stretch.stable === stable));
  const kinds = POINTS.filter(([type]) => result.points.some((point) => point.type === type));
  const naming = new Naming(options.labels);
  const x = axisOver(naming.of(parameter), [[range.from, range.to]]);
  const panels = show.map((name): Panel => {
    const curves = lines.flatMap(([stable, style]) =>
      stretches
        .filter((stretch) => stretch.stable === stable)
        .map(({ branch, from, to }) =>
          casedCurve(
            { x: branch.values.slice(from, to + 1), y: branch.states[name].slice(from, to + 1) },
            style,
            stable ? 2 : 1.4,
          ),
        ),
    );
    const marks = kinds.map(([type, style]) => {
      const found = result.points.filter((point) => point.type === type);
      return points({ x: found.map(({ value }) => value), y: found.map(({ state }) => state[name]) }, style);
    });
    return {
      x,
      y: valueAxis(
        naming.of(name),
        branches.map((branch) => visible(branch, name)),
      ),
      marks: [...curves, ...marks],
    };
  });
  const empty = { x, y: axisOver("", []), marks: [] };
  return drawFigure(
    {
      description: `Equilibria against ${parameter}`,
      panels: panels.length > 0 ? panels : [empty],
      legend: [...[...lines].reverse(), ...kinds].map(([, entry]) => entry),
      notes: [
        ...(branches.length === 0 ? ["No equilibrium was found in this range."] : []),
        ...(result.status === "ok" ? [] : ["Some branches could not be followed to their ends."]),
      ],
    },
    options,
  );
}

/** The values that the axis must span: of a branch that runs off to infinity, only those of the usual size. */
function visible(branch: Branch, name: string): ArrayLike<number> {
  const values = branch.states[name];
  if (!branch.ends.includes("unbounded")) return values;
  const span = Math.abs(branch.values[branch.values.length - 1] - branch.values[0]);
  const poles = branch.ends.flatMap((end, i) => (end === "unbounded" ? (branch.values.at(-i) as number) : []));
  return values.filter((_, i) => poles.every((pole) => Math.abs(branch.values[i] - pole) >= 0.05 * span));
}

/** Parts of one stability. A segment next to a bifurcation, where it is undecided, takes that of its other end. */
function stretchesOf(branch: Branch): { branch: Branch; stable: Stability; from: number; to: number }[] {
  const stretches: ReturnType<typeof stretchesOf> = [];
  for (let i = 1; i < branch.values.length; i++) {
    const stable = branch.stable[i - 1] ?? branch.stable[i];
    const last = stretches.at(-1);
    if (last && last.stable === stable) last.to = i;
    else stretches.push({ branch, stable, from: i - 1, to: i });
  }
  return stretches;
}
