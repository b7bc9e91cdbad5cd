import { numeral } from "../axis.js";
import { type Content, html, named, notApplicable, table, warnings } from "./html.js";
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
