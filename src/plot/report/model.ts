import type { Sections } from "../../symbolic/sections.js";
import { drawDiagram, fitsDiagram } from "../diagram.js";
import { type Influence, influences } from "../influence.js";
import { type Content, figure, html, type Markup, table, warnings } from "./html.js";
import { typeset } from "./maths.js";
import type { Study } from "./study.js";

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
