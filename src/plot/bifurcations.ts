import type { BifurcationPoint, BifurcationsResult, Branch } from "../analysis/bifurcations/types.js";
import type { CyclePoint } from "../analysis/cycles/types.js";
import { axisOver, valueAxis } from "./axis.js";
import { checkPlot, drawFigure } from "./figure.js";
import type { LegendEntry } from "./legend.js";
import { band, casedCurve, points } from "./marks.js";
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
// A stable cycle is also shaded, which tells it from a stable equilibrium in grey print.
const CYCLE_LINES: readonly (readonly [Stability, LegendEntry])[] = [
  [null, { label: "neutral cycle", colour: GREY, dash: "1.5 6" }],
  [false, { label: "unstable cycle", colour: INK, dash: "8 2.5 1.5 2.5" }],
  [true, { label: "stable cycle (shaded)", colour: GREEN }],
];
const SHADE = "#dcf0e9";
const CYCLE_POINTS: readonly (readonly [CyclePoint["type"], LegendEntry])[] = [
  ["period-doubling", { label: "period doubling", colour: INK, symbol: "diamond", hollow: true }],
  ["fold", { label: "fold of cycles", colour: INK, symbol: "square" }],
  ["torus", { label: "torus", colour: INK, symbol: "circle", hollow: true }],
  ["branch-point", { label: "branch point of cycles", colour: INK, symbol: "triangle", hollow: true }],
];

/** The branches of equilibria and the envelopes of cycles, one panel a state, with their stability and special points. */
export function plotBifurcations(result: BifurcationsResult, options: BifurcationsPlotOptions = {}): string {
  checkPlot(result, "bifurcations", ["branches", "points", "range"], options, ["show"]);
  const { branches, parameter, range, cycleBranches = [] } = result;
  const states = Object.keys(branches[0]?.states ?? cycleBranches[0]?.minimum ?? {});
  const show = options.show === undefined ? states.slice(0, 12) : chooseNames(options.show, states, "state");

  const stretches = branches.flatMap(stretchesOf);
  const lines = LINES.filter(([stable]) => stretches.some((stretch) => stretch.stable === stable));
  const kinds = POINTS.filter(([type]) => result.points.some((point) => point.type === type));
  const cycles = cycleLayers(result);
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
      y: valueAxis(naming.of(name), [...branches.map((branch) => visible(branch, name)), ...cycles.extremes(name)]),
      marks: [...cycles.below(name), ...curves, ...marks, ...cycles.above(name)],
    };
  });
  const empty = { x, y: axisOver("", []), marks: [] };
  return drawFigure(
    {
      description: `${cycleBranches.length > 0 ? "Equilibria and cycles" : "Equilibria"} against ${parameter}`,
      panels: panels.length > 0 ? panels : [empty],
      legend: [...[...lines].reverse(), ...kinds, ...cycles.legend].map(([, entry]) => entry),
      notes: [
        ...(branches.length + cycleBranches.length === 0 ? ["No equilibrium was found in this range."] : []),
        ...(result.status === "ok" ? [] : ["Some branches could not be followed to their ends."]),
      ],
    },
    options,
  );
}

interface CycleLayers {
  readonly legend: readonly (readonly [unknown, LegendEntry])[];
  extremes(name: string): Float64Array[];
  /** What is drawn before the equilibria, and what after. */
  below(name: string): Panel["marks"];
  above(name: string): Panel["marks"];
}

function cycleLayers({ cycleBranches = [], cyclePoints = [] }: BifurcationsResult): CycleLayers {
  const stretches = cycleBranches.flatMap(stretchesOf);
  const lines = CYCLE_LINES.filter(([stable]) => stretches.some((stretch) => stretch.stable === stable));
  const kinds = CYCLE_POINTS.filter(([type]) => cyclePoints.some((point) => point.type === type));
  const envelopes = (name: string, stable: Stability): Float64Array[][] =>
    stretches
      .filter((stretch) => stretch.stable === stable && name in stretch.branch.minimum)
      .map(({ branch, from, to }) =>
        [branch.values, branch.minimum[name], branch.maximum[name]].map((values) => values.slice(from, to + 1)),
      );
  return {
    legend: [...[...lines].reverse(), ...kinds],
    extremes: (name) => lines.flatMap(([stable]) => envelopes(name, stable).flatMap(([, ...sides]) => sides)),
    below: (name) => [
      ...envelopes(name, true).map(([x, low, high]) => band(x, low, high, SHADE)),
      ...lines.flatMap(([stable, style]) =>
        envelopes(name, stable).flatMap(([x, ...sides]) => sides.map((y) => casedCurve({ x, y }, style, 1.3))),
      ),
    ],
    above: (name) =>
      kinds.map(([type, style]) => {
        const found = cyclePoints.filter((point) => point.type === type);
        const y = found.flatMap(({ minimum, maximum }) => [minimum[name], maximum[name]]);
        return points({ x: found.flatMap(({ value }) => [value, value]), y }, style, 3.5);
      }),
  };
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
function stretchesOf<Curve extends Pick<Branch, "values" | "stable">>(
  branch: Curve,
): { branch: Curve; stable: Stability; from: number; to: number }[] {
  const stretches: ReturnType<typeof stretchesOf<Curve>> = [];
  for (let i = 1; i < branch.values.length; i++) {
    const stable = branch.stable[i - 1] ?? branch.stable[i];
    const last = stretches.at(-1);
    if (last && last.stable === stable) last.to = i;
    else stretches.push({ branch, stable, from: i - 1, to: i });
  }
  return stretches;
}
