import type { BifurcationsResult } from "../../analysis/bifurcations/types.js";
import type { CycleBranch, CycleBranchEnd } from "../../analysis/cycles/types.js";
import { formatNumber, formatTable, paragraphs } from "../format.js";
import { formatRanges, formatStretches } from "./format.js";

const ENDS: Readonly<Record<CycleBranchEnd, string>> = {
  range: "end of range",
  hopf: "Hopf point",
  "period-doubling": "period doubling",
  "infinite-period": "infinite period",
  boundary: "a state vanishes",
  unbounded: "unbounded",
  closed: "closed loop",
  stalled: "stalled",
};
const POINTS = {
  "period-doubling": "period doubling",
  fold: "fold of cycles",
  torus: "torus bifurcation",
  "branch-point": "branch point of cycles",
};

export function formatCycleBranches({
  parameter,
  cycleBranches,
  cyclePoints = [],
}: BifurcationsResult): string | undefined {
  if (!cycleBranches) return undefined;
  if (cycleBranches.length === 0) return "No cycle was found.";
  const rows = cycleBranches.map((branch, index) => [
    index,
    branch.present.join(", "),
    [0, -1].map((k) => formatNumber(branch.periods.at(k), 4)).join(" to "),
    branch.ends.map((end) => ENDS[end]).join(" to "),
    formatStretches(branch),
  ]);
  return paragraphs(
    formatTable([["cycle branch", "present", "period", "runs from", "stability, in order along it"], ...rows]),
    ...cyclePoints.map((point) => {
      const { type, value, branch, period, changesStability } = point;
      const place = `${parameter} = ${formatNumber(value)} on cycle branch ${branch}`;
      return `${POINTS[type]} at ${place}${changesStability ? "" : ", unstable on both sides"}\n  period ${formatNumber(period)}; ${formatRanges(point)}`;
    }),
  );
}

type Row = Readonly<Record<string, string | number | boolean | null | undefined>>;

/** One for each cycle of each branch. */
export function cycleRows({ cycleBranches = [], cyclePoints = [] }: BifurcationsResult): Row[] {
  const extremes = (branch: CycleBranch, k: number): Row =>
    Object.fromEntries(
      (["minimum", "maximum"] as const).flatMap((side) =>
        Object.entries(branch[side]).map(([name, values]) => [`${side}.${name}`, values[k]]),
      ),
    );
  return cycleBranches.flatMap((branch, index) =>
    branch.stable.map((stable, k) => ({
      value: branch.values[k],
      stable,
      bifurcation: cyclePoints.find((point) => point.branch === index && point.value === branch.values[k])?.type,
      cycleBranch: index,
      period: branch.periods[k],
      ...extremes(branch, k),
    })),
  );
}
