import { numeral } from "../../plot/axis.js";
import type { Run } from "../jobs.js";
import { create } from "./dom.js";

const VERDICTS: Readonly<Record<Run["result"]["status"], string>> = {
  converged: "Optimal control found",
  ok: "Simulated, with nothing to optimise",
  "not-converged": "Not converged",
  diverged: "The run diverged",
  infeasible: "The constraints cannot be met",
};

export function succeeded({ result: { status } }: Run): boolean {
  return status === "ok" || status === "converged";
}

export function verdictOn({ result }: Run): string {
  return VERDICTS[result.status];
}

/** The outcome in numbers, beside the outcome of doing nothing. */
export function summaryTable(run: Run, sense: string | undefined): HTMLElement[] {
  const { result, baseline } = run;
  if (result.status === "diverged") return [];
  const runs = baseline ? [result, baseline] : [result];
  const row = (label: string, values: number[], digits: number): HTMLElement =>
    create(
      "tr",
      {},
      create("th", { scope: "row" }, label),
      ...values.map((value) => create("td", {}, numeral(value, digits))),
    );
  const headings = baseline ? [succeeded(run) ? "optimal" : "last attempt", "without control"] : ["value"];
  const head = create("tr", {}, create("td"), ...headings.map((text) => create("th", { scope: "col" }, text)));
  const aim = "costates" in result ? `objective (${sense === "maximize" ? "max" : "min"})` : "objective";
  const rows = [
    ...(sense
      ? [
          row(
            aim,
            runs.map(({ objective }) => objective),
            5,
          ),
        ]
      : []),
    ...Object.keys(result.final).map((name) =>
      row(
        `final ${name}`,
        runs.map(({ final }) => final[name]),
        4,
      ),
    ),
  ];
  return [create("thead", {}, head), create("tbody", {}, ...rows)];
}

export function diagnostics({ result, milliseconds }: Run): string {
  return [
    `${result.steps} steps`,
    ...("iterations" in result ? [`${result.iterations} iterations`] : []),
    ...(Number.isFinite(result.errorEstimate) ? [`grid error ${numeral(result.errorEstimate, 1)}`] : []),
    `${Math.ceil(milliseconds)} ms`,
  ]
    .map((part) => part.replaceAll(" ", "\u00a0"))
    .join(" · ");
}
