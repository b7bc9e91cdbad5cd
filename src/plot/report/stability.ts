import type { BifurcationsResult } from "../../analysis/bifurcations/types.js";
import type { Complex, EquilibriaResult } from "../../analysis/equilibria/types.js";
import { count } from "../../output/count.js";
import { numeral } from "../axis.js";
import { plotBifurcations } from "../bifurcations.js";
import { labelsOf } from "../meanings.js";
import { plotPhase } from "../phase.js";
import { type Content, figure, html, named, notApplicable, sentence, table, warnings } from "./html.js";
import type { Study } from "./study.js";

const MOST_EQUILIBRIA = 40;
// With more states than this, the coordinates of an equilibrium share one column.
const MOST_COLUMNS = 4;

// Beyond this degree nobody reads the conditions, and the eigenvalues say the same.
const MOST_ROUTH_HURWITZ = 8;

export function positivityChapter({ model, dynamics: { positivity } }: Study): Content {
  if (model.states.every(({ signed }) => signed)) return notApplicable("every state may take either sign");
  if (typeof positivity === "string") return notApplicable(positivity);
  const { holds, violations, samples } = positivity;
  const method = html`A population stays non-negative if its rate is never negative where it is zero. For each one, this was tested at ${samples} random points.`;
  if (holds) return html`<p>${method} It held at all of them. That is numerical evidence, not a proof.</p>`;
  const rows = violations.map(({ name, rate, state, delayed }) => [
    named(name),
    rate,
    [
      ...Object.entries(state)
        .slice(0, 12)
        .map(([other, value]) => `${other}\u00a0=\u00a0${numeral(value, 3)}`),
      ...delayed.map(
        (past) => `${past.name}(t\u00a0−\u00a0${numeral(past.lag)})\u00a0=\u00a0${numeral(past.value, 3)}`,
      ),
    ].join(", "),
  ]);
  return [
    html`<p>${method} It fails here, so from some starts a population can turn negative:</p>`,
    table(["population at zero", "its rate", "where"], rows),
  ];
}

export function equilibriaChapter(
  { model, options, dynamics: { equilibria: found } }: Study,
  matrix: Content,
): Content {
  const jacobian = [html`<h3>Jacobian</h3>`, matrix];
  if (typeof found === "string") return [notApplicable(found), jacobian];
  const { equilibria, controls, search } = found;
  const held = Object.entries(controls).map(([name, value]) => `${name} = ${numeral(value)}`);
  const stable = equilibria.filter((each) => each.stable).length;
  const region = Object.entries(search.region).map(
    ([name, { min, max }]) => `${name} from ${numeral(min, 2)} to ${numeral(max, 2)}`,
  );
  const portrait = plotPhase(model.source, { set: options.set, equilibria, labels: labelsOf(model) });
  const caption =
    ["The rate against the state.", "The phase plane."][model.states.length - 1] ??
    "The trajectory and the equilibria, projected onto pairs of states.";
  return [
    html`<p>${held.length > 0 ? `With ${held.join(", ")}, the` : "The"} search found ${count(equilibria.length, "equilibrium", "equilibria")}, ${stable} of them stable. Others may exist: it started from
${search.starts} points, with ${region.length <= 8 ? region.join(", ") : "each state over many powers of ten"}.</p>`,
    found.conserved.length > 0 &&
      html`<p>The model conserves ${count(found.conserved.length, "total")}. Equilibria and stability are those with the totals of the initial state.</p>`,
    equilibria.length > 0 && equilibriaTable(found),
    warnings(found.warnings.filter((warning) => !model.warnings.includes(warning))),
    figure(portrait, caption),
    jacobian,
    routhHurwitzTable(found),
  ];
}

function equilibriaTable({ equilibria, delayed }: EquilibriaResult): Content {
  const names = Object.keys(equilibria[0].state);
  const apart = names.length <= MOST_COLUMNS;
  const listed = [...equilibria.keys()];
  if (listed.length > MOST_EQUILIBRIA)
    listed.sort((a, b) => Number(equilibria[b].stable) - Number(equilibria[a].stable));
  const shown = listed.slice(0, MOST_EQUILIBRIA);
  const rows = shown.map((i) => {
    const { state, present, stable, type, eigenvalues } = equilibria[i];
    const together = present.map((name) => `${name}\u00a0=\u00a0${numeral(state[name], 6)}`).join(", ") || "none";
    const verdict = stable === null ? "undecided" : stable ? html`<strong>stable</strong>` : "unstable";
    return [i + 1, ...(apart ? names.map((name) => state[name]) : [together]), verdict, type, rootsText(eigenvalues)];
  });
  const roots = delayed ? "rightmost characteristic roots" : "eigenvalues";
  return [
    table(["", ...(apart ? names.map(named) : ["states other than zero"]), "stability", "type", roots], rows),
    shown.map((i) => equilibria[i].reason && html`<p>Equilibrium ${i + 1}: ${sentence(equilibria[i].reason)}</p>`),
    shown.length < listed.length &&
      html`<p>The command equilibria lists the other ${listed.length - shown.length}.</p>`,
  ];
}

function rootsText(roots: readonly Complex[]): string {
  const texts = roots
    .filter(({ im }) => im >= 0)
    .map(({ re, im }) => (im === 0 ? numeral(re) : `${numeral(re)}\u00a0±\u00a0${numeral(im)}i`));
  return [...texts.slice(0, 7), ...(texts.length > 7 ? ["…"] : [])].join(", ") || "–";
}

function routhHurwitzTable({ equilibria, delayed }: EquilibriaResult): Content {
  const judged = [...equilibria.entries()]
    .filter(([, { routhHurwitz }]) => routhHurwitz.length > 0)
    .slice(0, MOST_EQUILIBRIA);
  if (judged.length === 0 || judged[0][1].characteristicPolynomial.length > MOST_ROUTH_HURWITZ + 1) return false;
  const conditions = [...new Set(judged.flatMap(([, each]) => each.routhHurwitz.map(({ condition }) => condition)))];
  const rows = judged.map(([i, { routhHurwitz }]) => [
    i + 1,
    ...conditions.map((text) => {
      const found = routhHurwitz.find(({ condition }) => condition === text);
      return found && (found.holds ? numeral(found.value, 3) : html`<strong>${numeral(found.value, 3)}</strong>`);
    }),
    routhHurwitz.every(({ holds }) => holds) ? "all hold" : "not all hold",
  ]);
  return [
    html`<h3>Routh-Hurwitz conditions</h3>
<p>The characteristic polynomial is λ<sup>n</sup> + a<sub>1</sub>λ<sup>n−1</sup> + … + a<sub>n</sub>${delayed && ", with the delays ignored"}. All its roots have negative real parts
exactly when every quantity below is positive; H<sub>k</sub> is the Hurwitz determinant of order k. Those that are not positive are in bold.</p>`,
    table(["equilibrium", ...conditions.map((text) => named(text.replace(" > 0", ""))), ""], rows),
  ];
}

export function bifurcationsChapter({ model, dynamics: { bifurcations } }: Study): Content {
  if (typeof bifurcations === "string") return notApplicable(bifurcations);
  return bifurcations.map((result) => [
    html`<h3>As ${named(result.parameter)} goes from ${result.range.from} to ${result.range.to}</h3>`,
    pointsTable(result),
    warnings(result.warnings.filter((warning) => !model.warnings.includes(warning))),
    figure(
      plotBifurcations(result, { labels: labelsOf(model) }),
      "The equilibria and their stability, with the controls idle.",
    ),
  ]);
}

function pointsTable({ parameter, points, cyclePoints = [] }: BifurcationsResult): Content {
  if (points.length === 0) return html`<p>No bifurcation was found.</p>`;
  const rows = points.map(({ type, value, supercritical, frequency, changesStability }) => [
    type !== "hopf"
      ? type
      : `${typeof supercritical === "boolean" ? (supercritical ? "supercritical " : "subcritical ") : ""}Hopf`,
    value,
    frequency && (2 * Math.PI) / frequency,
    changesStability ? "changes" : "unstable on both sides",
  ]);
  const ofCycles = cyclePoints.map(({ type, value, period, changesStability }) => [
    `${type} of a cycle`,
    value,
    period,
    changesStability ? "changes" : "unstable on both sides",
  ]);
  return table(["bifurcation", named(parameter), "period of the oscillation", "stability"], [...rows, ...ofCycles]);
}
