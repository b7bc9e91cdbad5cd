import { toExpression } from "../../symbolic/convert.js";
import type { Derivation } from "../../symbolic/derivation.js";
import type { LatexNotation } from "../../symbolic/latex.js";
import type { Line } from "../../symbolic/lines.js";
import { widthOf } from "../../symbolic/listing.js";
import type { Sections } from "../../symbolic/sections.js";
import { type Content, html } from "./html.js";
import { LINE_WIDTH, maths, typeset } from "./maths.js";

/** A larger matrix is wider than a page, and its entries are listed instead. */
const LARGEST_MATRIX = 12;

/** As a matrix. An entry too long for its column stands there by name, and is written out below. */
export function jacobianSection(derivation: Derivation, notation: LatexNotation, sections: Sections): Content {
  const { model, jacobians, abbreviations } = derivation;
  const names = model.states.map(({ name }) => name);
  if (names.length > LARGEST_MATRIX) return typeset(sections.jacobian());
  const symbol = (name: string): string => notation.formula({ kind: "name", name });
  const room = LINE_WIDTH / names.length;
  const lines: Line[] = [];
  const matrices = jacobians.map(({ lag, rows }, k) => {
    const cells = rows.map((row, i) =>
      row.map((entry, j) => {
        const right = notation.formula(toExpression(entry));
        if (widthOf(right) <= room) return right;
        const left = notation.entry(k, names[i], names[j]);
        lines.push({ left, relation: "=", right });
        return left;
      }),
    );
    const matrix = `J${k > 0 ? `^{(${k})}` : ""} = \\begin{pmatrix} ${cells.map((row) => row.join(" & ")).join(" \\\\ ")} \\end{pmatrix}`;
    return [
      lag && html`<p>By the states a time ${maths(notation.formula(toExpression(lag)))} earlier:</p>`,
      html`<div class="equation wide">${maths(matrix)}</div>\n`,
    ];
  });
  lines.push(
    ...abbreviations.map(({ name, value }) => ({ left: symbol(name), relation: "=", right: notation.formula(value) })),
  );
  return [
    html`<p>The derivative of each rate (row) by each state (column), in the order ${maths(names.map(symbol).join(",\\ "))}.</p>`,
    matrices,
    lines.length > 0 && [html`<p>where</p>`, typeset({ title: "", lines })],
  ];
}
