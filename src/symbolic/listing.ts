import { escapeText } from "./latex-names.js";
import type { Equation, Line, Remark, Section } from "./lines.js";

export function textListing(title: string | undefined, sections: readonly Section[]): string {
  const line = (each: Line): string =>
    "left" in each ? `    ${each.left} ${each.relation} ${each.right}` : `  ${weave(each, (maths) => maths)}`;
  const blocks = sections.map((section) => [section.title, ...section.lines.map(line)].join("\n"));
  return `${[...(title ? [title.replace(/\p{Cc}+/gu, " ")] : []), ...blocks].join("\n\n")}\n`;
}

/** A part of a document, to paste or to `\input`. */
export function latexListing(title: string | undefined, sections: readonly Section[]): string {
  const blocks = sections.map(({ title, lines }) => {
    const body = lines.map((line, i) => {
      if (!("left" in line)) return weave(line, (maths) => `$${maths}$`);
      const [first, last] = [lines[i - 1], lines[i + 1]].map((other) => !other || !("left" in other));
      return `${first ? "\\begin{align*}\n" : ""}${alignedRow(line)}${last ? "\n\\end{align*}" : " \\\\"}`;
    });
    return [`\\subsection*{${title}}`, ...body].join("\n");
  });
  const heading = title ? [`\\section*{${escapeText(title)}}`] : [];
  return `${["% Needs \\usepackage{amsmath}\n\\allowdisplaybreaks", ...heading, ...blocks].join("\n\n")}\n`;
}

function weave({ prose, maths }: Remark, write: (maths: string) => string): string {
  return prose.map((text, i) => (i < maths.length ? text + write(maths[i]) : text)).join("");
}

function alignedRow({ left, relation, right }: Equation): string {
  return `  ${left} &${relation} ${breakLines(right, LINE_WIDTH).join(" \\\\\n    &\\quad ")}`;
}

// In the units of `widthOf`; it fits the text of an `article` page.
const LINE_WIDTH = 52;

/** Splits a LaTeX formula before signs, outside any group and in as few brackets as will fit. */
export function breakLines(latex: string, width: number): string[] {
  const pieces = [{ text: "", depth: 0 }];
  let [groups, depth] = [0, 0];
  for (const [token] of latex.matchAll(/\\[{}]| [+-] |./gs)) {
    if (token === "{" || token === "}") groups += token === "{" ? 1 : -1;
    if (token === "(" || token === ")") depth += token === "(" ? 1 : -1;
    if (token.length === 3 && groups === 0) pieces.push({ text: token, depth });
    else pieces[pieces.length - 1].text += token;
  }
  const lines: string[] = [];
  for (let start = 0; start < pieces.length; ) {
    let [end, best] = [start + 1, start + 1];
    let used = widthOf(pieces[start].text);
    for (; end < pieces.length; end++) {
      if (pieces[end].depth <= pieces[best].depth) best = end;
      used += widthOf(pieces[end].text);
      if (used > width) break;
    }
    const stop = end === pieces.length ? end : best;
    lines.push(
      pieces
        .slice(start, stop)
        .reduce((line, { text }) => line + text, "")
        .trim(),
    );
    start = stop;
  }
  return lines;
}

/** Roughly, in letters: a fraction is as wide as its wider half, and scripts are small. */
export function widthOf(latex: string): number {
  const placeholder = (width: number): string => "x".repeat(Math.round(width));
  let text = latex.replace(/\\(mathit|mathbf|text|bigg[lr]|left|right|[,{}])/g, "").replace(/ [+-] /g, "xxx");
  text = text.replace(/\\(?!frac)[A-Za-z]+/g, "x").replaceAll(" ", "");
  for (let before = ""; before !== text; ) {
    before = text;
    text = text
      .replace(/\\frac\{([^{}]*)\}\{([^{}]*)\}/g, (_, top, bottom) => placeholder(Math.max(top.length, bottom.length)))
      .replace(/[_^]\{([^{}]*)\}/g, (_, script) => placeholder(0.7 * script.length))
      .replace(/(?<!\\frac|[}_^])\{([^{}]*)\}/g, "$1");
  }
  return text.length;
}
