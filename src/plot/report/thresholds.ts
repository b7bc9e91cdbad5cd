import { numeral } from "../axis.js";
import { plotCycles } from "../cycles.js";
import { labelsOf } from "../meanings.js";
import { type Content, figure, html, named, notApplicable, table, warnings } from "./html.js";
import { maths } from "./maths.js";
import type { Study } from "./study.js";

const MOST_ROWS = 40;

export function reproductionChapter({ model, dynamics: { reproduction: result } }: Study): Content {
  if (typeof result === "string") return notApplicable(result);
  const checks = table(
    ["condition of the method", ""],
    result.conditions.map(({ condition, holds }) => [
      condition,
      holds ? "holds" : html`<strong>does not hold</strong>`,
    ]),
  );
  if (result.status !== "ok") return [warnings([result.message]), checks];
  const { R0, formulaLatex, state, newInfections, elasticities, backward, eradication } = result;
  const present = Object.entries(state).filter(([, value]) => value !== 0);
  const ranked = Object.entries(elasticities)
    .filter(([, value]) => value !== 0)
    .sort(([, a], [, b]) => Math.abs(b) - Math.abs(a));
  return [
    html`<p>With the controls idle, <strong>${named("R0")} = ${R0}</strong>, so a few cases ${R0 > 1 ? "grow into an outbreak" : R0 < 1 ? "die out" : "neither grow nor die out"}.
It is the spectral radius of the next-generation matrix (van den Driessche and Watmough 2002), at the infection-free state${
      present.length > 0 &&
      present.length <= MOST_ROWS && [
        " with ",
        present.map(([name, value], i) => html`${i > 0 && ", "}${named(name)}\u00a0=\u00a0${value}`),
      ]
    }.</p>`,
    formulaLatex && html`<div class="equation wide">${maths(`\\displaystyle R_0 = ${formulaLatex}`)}</div>\n`,
    warnings([
      backward === true &&
        `The bifurcation is backward, so an established infection can persist with R0 below 1${eradication ? `, down to ${numeral(eradication.R0)}` : ""}`,
      ...result.warnings.filter(
        (warning) => !model.warnings.includes(warning) && !(backward && /backward/.test(warning)),
      ),
    ]),
    table(
      ["state", "new infections that enter it"],
      Object.entries(newInfections)
        .slice(0, MOST_ROWS)
        .map(([name, terms = ""]) => [named(name), named(terms)]),
    ),
    checks,
    ranked.length > 0 &&
      table(
        ["parameter", html`elasticity of ${named("R0")}`],
        ranked.slice(0, MOST_ROWS).map(([name, value]) => [named(name), Number(value.toPrecision(4))]),
      ),
  ];
}

export function cyclesChapter({ model, dynamics: { cycles: result } }: Study): Content {
  if (typeof result === "string") return notApplicable(result);
  const remarks = warnings(result.warnings.filter((warning) => !model.warnings.includes(warning)));
  if (result.cycles.length === 0)
    return [html`<p>With the controls idle, the search found no cycle. Some may still exist.</p>`, remarks];
  const rows = result.cycles.map(({ period, stable, multipliers, present, minimum, maximum }) => [
    period,
    stable === null ? "undecided" : stable ? html`<strong>stable</strong>` : "unstable",
    multipliers.map(({ re, im }) => numeral(Math.hypot(re, im), 3)).join(", ") || "–",
    present.map((name) => html`${named(name)} from ${numeral(minimum[name])} to ${numeral(maximum[name])}<br>`),
  ]);
  return [
    html`<p>A cycle is stable if all its Floquet multipliers, apart from one that is always 1, are below 1 in size. The controls are idle.</p>`,
    table(["period", "stability", "sizes of the multipliers", "range"], rows),
    remarks,
    figure(plotCycles(result, { labels: labelsOf(model) }), "The cycles that were found."),
  ];
}
