import type { Complex, EquilibriaResult } from "../../analysis/equilibria/types.js";
import { count } from "../../output/count.js";
import { isSet } from "../../run/options.js";
import type { LatexNotation } from "../../symbolic/latex.js";
import type { Sections } from "../../symbolic/sections.js";
import { numeral } from "../axis.js";
import { drawDiagram, fitsDiagram } from "../diagram.js";
import { type Influence, influences } from "../influence.js";
import { plotPhase } from "../phase.js";
import { type Content, figure, html, type Markup, notApplicable, sentence, table, warnings } from "./html.js";
import { maths, typeset } from "./maths.js";
import type { Study } from "./study.js";

const MOST_EQUILIBRIA = 40;
// With more states than this, the coordinates of an equilibrium share one column.
const MOST_COLUMNS = 4;

export function modelChapter(study: Study, sections: Sections): Content {
  const { model, options, baseline, optimum } = study;
  const states = model.states.map(({ name }) => name);
  const links = influences(model, options.set, typeof optimum === "string" ? [baseline] : [baseline, optimum]);
  const caption = "Which state or control acts on which state. The signs are those met along the runs in this report.";
  const diagram =
    links.length === 0
      ? html`<p class="absent">There is no diagram, since no state or control acts on another state.</p>`
      : !fitsDiagram(model)
        ? [html`<p>${caption}</p>`, influenceTable(states, links)]
        : figure(drawDiagram(model, links), caption);
  return [typeset(sections.problem()), diagram, warnings(model.warnings)];
}

function influenceTable(states: readonly string[], links: readonly Influence[]): Markup {
  const sources = (state: string, sign: Influence["sign"]): string =>
    links
      .flatMap((link) =>
        link.to === state && link.sign === sign ? link.from + (link.delayed ? " (delayed)" : "") : [],
      )
      .join(", ");
  const rows = states.map((state) => [
    state,
    ...(["raises", "lowers", "mixed"] as const).map((sign) => sources(state, sign)),
  ]);
  return table(["state", "its rate is raised by", "lowered by", "either, or neither"], rows);
}

export function parametersChapter({ model, values, options }: Study, notation: LatexNotation): Content {
  const symbol = (name: string): Markup => maths(notation.formula({ kind: "name", name }));
  const changed = (name: string): Content => isSet(options.set, name) && html` <em>(set)</em>`;
  const list = (names: readonly { name: string }[], numbers: readonly number[]): Markup =>
    html`<ul class="values">${names.map(({ name }, i) => html`<li>${symbol(name)} = ${numeral(numbers[i], 10)}${changed(name)}</li>`)}</ul>\n`;
  const { start, earliestEnd, end } = values;
  const controls = model.controls.map(({ name }, i) => {
    const { min, max, idle } = values.controls[i];
    return [[symbol(name), changed(name)], min, max, idle];
  });
  const histories = [...model.states, ...model.controls].flatMap(({ name, history }) =>
    history ? html`<li>${symbol(name)} = ${maths(notation.formula(history))}</li>` : [],
  );
  return [
    model.parameters.length > 0 ? list(model.parameters, values.parameters) : html`<p>The model has no parameters.</p>`,
    html`<h3>Initial states</h3>`,
    list(model.states, values.initial),
    histories.length > 0 && html`<p>Before the start:</p><ul class="values">${histories}</ul>`,
    earliestEnd < end
      ? html`<p>Time runs from ${start} to a free end between ${earliestEnd} and ${end}.</p>`
      : html`<p>Time runs from ${start} to ${end}.</p>`,
    controls.length > 0 && [html`<h3>Controls</h3>`, table(["control", "least", "greatest", "idle"], controls)],
  ];
}

export function equilibriaChapter({ model, options, equilibria: found }: Study, sections: Sections): Content {
  const jacobian = [html`<h3>Jacobian</h3>`, typeset(sections.jacobian())];
  if (typeof found === "string") return [notApplicable(found), jacobian];
  const { equilibria, controls, search } = found;
  const held = Object.entries(controls).map(([name, value]) => `${name} = ${numeral(value)}`);
  const stable = equilibria.filter((each) => each.stable).length;
  const region = Object.entries(search.region).map(
    ([name, { min, max }]) => `${name} from ${numeral(min, 2)} to ${numeral(max, 2)}`,
  );
  const portrait = plotPhase(model.source, { set: options.set, equilibria });
  const caption =
    ["The rate against the state.", "The phase plane."][model.states.length - 1] ??
    "The trajectory and the equilibria, projected onto pairs of states.";
  return [
    html`<p>${held.length > 0 ? `With ${held.join(", ")}, the` : "The"} search found ${count(equilibria.length, "equilibrium", "equilibria")}, ${stable} of them stable. Others may exist: it started from
${search.starts} points, with ${region.length <= 8 ? region.join(", ") : "each state over many powers of ten"}.</p>`,
    equilibria.length > 0 && equilibriaTable(found),
    warnings(found.warnings.filter((warning) => !model.warnings.includes(warning))),
    figure(portrait, caption),
    jacobian,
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
    table(["", ...(apart ? names : ["states other than zero"]), "stability", "type", roots], rows),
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
