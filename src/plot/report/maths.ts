import temml from "temml";
import type { Line, Section } from "../../symbolic/lines.js";
import { breakLines } from "../../symbolic/listing.js";
import { html, Markup } from "./html.js";

// In the units of `breakLines`; it fits a printed page.
export const LINE_WIDTH = 76;

/** Temml escapes what it is given, and without `trust` it makes no links and takes no HTML attributes. */
export function maths(latex: string): Markup {
  return new Markup(temml.renderToString(latex, { trust: false, throwOnError: true, wrap: "none" }));
}

export function typeset({ lines }: Section): Markup {
  return html`${lines.map(typesetLine)}`;
}

function typesetLine(line: Line): Markup {
  if (!("left" in line))
    return html`<p>${line.prose.map((text, i) => [text, i < line.maths.length && maths(line.maths[i])])}</p>\n`;
  const display = (latex: string): Markup => maths(`\\displaystyle {} ${latex}`);
  const rows = breakLines(line.right, LINE_WIDTH).map((row, i) =>
    i === 0
      ? html`<div>${display(`${line.left} ${line.relation} ${row}`)}</div>`
      : html`<div class="more">${display(row)}</div>`,
  );
  return html`<div class="equation wide">${rows}</div>\n`;
}
