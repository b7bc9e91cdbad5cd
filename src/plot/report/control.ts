import type { SolveResult } from "../../control/types.js";
import { rankingTable, ratioTable } from "../../strategies/wording.js";
import type { Sections } from "../../symbolic/sections.js";
import { numeral } from "../axis.js";
import { labelsOf } from "../meanings.js";
import { kindsOf } from "../quantities.js";
import { plotSensitivity } from "../sensitivity.js";
import { plotStrategies } from "../strategies.js";
import { plotTrajectory } from "../trajectory.js";
import { type Content, figure, html, named, notApplicable, table, warnings } from "./html.js";
import { typeset } from "./maths.js";
import type { Study } from "./study.js";

const MOST_ROWS = 64;

export function optimalityChapter({ derivation }: Study, sections: Sections): Content {
  if (derivation.lack) return notApplicable(derivation.lack);
  return sections.optimality().map((section) => [html`<h3>${section.title}</h3>\n`, typeset(section)]);
}

export function controlChapter({ model, baseline, optimum }: Study): Content {
  const names = model.states.map(({ name }) => name);
  const labels = labelsOf(model);
  if (typeof optimum === "string") {
    return [
      notApplicable(optimum),
      html`<h3>Simulation</h3>`,
      warnings([baseline.message]),
      figure(plotTrajectory(baseline, { labels }), "The model's run from its initial states."),
      table(
        ["state", "initial", "final"],
        names.map((name) => [named(name), baseline.states[name][0], baseline.final[name]]),
      ),
    ];
  }
  const converged = optimum.status === "converged";
  const compared = baseline.status === "ok" ? baseline : undefined;
  const finals = names.map((name) => [
    named(name),
    optimum.states[name][0],
    optimum.final[name],
    compared?.final[name],
  ]);
  return [
    warnings([
      !converged && `The status is ${optimum.status}, so what follows is no optimum. ${optimum.message ?? ""}`.trim(),
    ]),
    html`<p>${outcome(optimum, model.objective?.sense)}${model.earliestEnd && html` The final time is ${optimum.time.at(-1)}.`}</p>`,
    figure(
      plotTrajectory(optimum, { baseline: compared, labels }),
      "States and controls. Without control, each control stays at its idle value.",
    ),
    table(["state", "initial", "final, with control", "final, without"], finals),
    decisionsTables(optimum),
    structure(optimum),
    optimum.constraints.length > 0 &&
      table(
        ["constraint", "kind", "violation", "multiplier"],
        optimum.constraints.map(({ constraint, kind, violation, multiplier }) => [
          constraint,
          kind,
          violation,
          multiplier,
        ]),
      ),
    kindsOf(optimum).includes("costates") &&
      figure(
        plotTrajectory(optimum, { show: ["costates"], labels }),
        "Costates: what one more unit of each state adds to the objective still to come, at present value.",
      ),
  ];
}

export function outcome({ status, objective, baseline, constraints }: SolveResult, sense?: string): string {
  const best =
    status !== "converged"
      ? "The best objective reached"
      : `The ${sense === "maximize" ? "greatest" : "least"} objective found`;
  const aside = constraints.length > 0 ? " and with the constraints ignored" : "";
  const without = Number.isFinite(baseline) ? `, against ${numeral(baseline, 6)} without control${aside}` : "";
  return `${best} is ${numeral(objective, 6)}${without}.`;
}

function decisionsTables({ constants, impulses }: SolveResult): Content {
  const chosen = Object.entries(constants).map(([name, value]) => [named(name), value]);
  const firings = Object.entries(impulses).flatMap(([name, { time, values }]) =>
    Array.from(time, (at, i) => [named(name), at, values[i]]),
  );
  return [
    chosen.length > 0 && table(["constant", "chosen value"], chosen),
    firings.length > 0 && table(["impulse", "time", "size"], firings.slice(0, MOST_ROWS)),
    firings.length > MOST_ROWS && html`<p>The command solve lists the other ${firings.length - MOST_ROWS}.</p>`,
  ];
}

function structure({ switches, singularIntervals }: SolveResult): Content {
  const items = Object.keys(switches).flatMap((name) => {
    const jumps = switches[name]
      .slice(0, 12)
      .map(({ time, from, to }) => `from ${numeral(from)} to ${numeral(to)} at t = ${numeral(time)}`);
    const arcs = singularIntervals[name].map(({ from, to }) => `from t = ${numeral(from)} to ${numeral(to)}`);
    return [
      jumps.length > 0 &&
        html`<li>${name} jumps ${jumps.join("; ")}${switches[name].length > 12 && "; and later again"}.</li>`,
      arcs.length > 0 && html`<li>${name} is singular ${arcs.join("; ")}.</li>`,
    ];
  });
  return items.some(Boolean) && html`<ul>${items}</ul>`;
}

export function strategiesChapter({ model, strategies: result }: Study): Content {
  if (typeof result === "string") return notApplicable(result);
  const shown = result.strategies.slice(0, MOST_ROWS);
  const [[rankHeadings, ...ranks], [ratioHeadings, ...ratios]] = [rankingTable(shown), ratioTable(result)];
  return [
    html`<p>Each subset of the controls is optimised while the others stay idle.</p>`,
    table(rankHeadings, ranks),
    shown.length < result.strategies.length &&
      html`<p>These are the best ${shown.length} of ${result.strategies.length}.</p>`,
    warnings(result.warnings.filter((warning) => !model.warnings.includes(warning))),
    shown.length > 2 &&
      figure(plotStrategies(result, { show: "ranking" }), "What each strategy gains over no control."),
    result.cost !== undefined && [
      html`<h3>Cost-effectiveness</h3>
<p>The average ratio (ACER) is against no control, the incremental one (ICER) against the next cheaper strategy on the frontier.</p>`,
      table(ratioHeadings, ratios),
      figure(
        plotStrategies(result, { labels: labelsOf(model) }),
        "Cost against effect. The slopes of the frontier are the incremental ratios.",
      ),
    ],
  ];
}

export function sensitivityChapter(study: Study): Content {
  const { model, globalSensitivity: result } = study;
  if (!result)
    return [
      elasticities(study),
      html`<p class="absent">For global sensitivity, give ranges with --vary NAME=FROM:TO.</p>`,
    ];
  const rows = Object.entries(result.indices).map(([name, { prcc, pValue }]) => [
    named(name),
    numeral(prcc, 3),
    numeral(pValue, 2),
  ]);
  return [
    elasticities(study),
    html`<h3>Over the given ranges</h3>
<p>The partial rank correlation (PRCC) of each name with ${result.of === "objective" ? "the objective" : named(result.of)}, over a Latin hypercube of ${result.rows} samples${
      result.task === "solve" && ", each optimised anew"
    }. Near 1 or −1 the name matters most. It measures a steady rise or fall, and can miss an effect that turns back.</p>`,
    warnings([result.message, ...result.warnings.filter((warning) => !model.warnings.includes(warning))]),
    result.status !== "failed" && [
      table(["name", "PRCC", "p-value"], rows),
      figure(plotSensitivity(result), "Partial rank correlations, largest first."),
    ],
  ];
}

function elasticities({ model, sensitivity: result }: Study): Content {
  if (typeof result === "string") return notApplicable(result);
  const bounds = model.parameters.map(({ name }) => name).filter((name) => !Object.hasOwn(result.indices, name));
  const target = result.of === "objective" ? "the objective" : result.of;
  return [
    html`<p>An elasticity is the percentage by which the size of ${target} changes when one parameter grows by 1%${
      result.task === "solve" && " and the controls are optimised anew"
    }. It holds near these values only.${bounds.length > 0 && ` Left out, as bounds of controls: ${bounds.join(", ")}.`}</p>`,
    warnings([result.message, ...result.warnings.filter((warning) => !model.warnings.includes(warning))]),
    Object.values(result.indices).some(({ elasticity }) => Number.isFinite(elasticity)) &&
      figure(plotSensitivity(result), "Elasticities, largest first."),
  ];
}

export function diagnosticsChapter({ model, baseline, optimum }: Study): Content {
  const small = (value: number): string => numeral(value, 2);
  const run = typeof optimum === "string" ? undefined : optimum;
  const rows = [
    ["status", run?.status, baseline.status],
    ["time steps", run && `${run.steps}`, `${baseline.steps}`],
    ["estimated relative grid error", run && small(run.errorEstimate), small(baseline.errorEstimate)],
    ...(run
      ? [
          ["iterations", `${run.iterations}`, null],
          ["optimality residual", small(run.residual), null],
        ]
      : []),
    ...(run?.constraints.length ? [["largest violation of a constraint", small(run.violation), null]] : []),
  ];
  const remarks = new Set([run?.message, baseline.message, ...(run?.warnings ?? []), ...baseline.warnings]);
  return [
    run
      ? table(["", "with control", "without control"], rows)
      : table(
          ["", "simulation"],
          rows.map(([name, , value]) => [name, value]),
        ),
    warnings([...remarks].filter((remark) => !model.warnings.includes(remark ?? ""))),
    run?.status === "converged" &&
      html`<p>A converged control meets Pontryagin's conditions. Every optimum must meet them, but they do not prove that a plan is one, even locally. To search more widely for a better plan, raise <code>--starts</code>.</p>`,
    run &&
      run.optima.length > 1 &&
      table(
        ["local optimum", "starts that led there"],
        run.optima.map(({ objective, count }) => [objective, count]),
      ),
  ];
}
