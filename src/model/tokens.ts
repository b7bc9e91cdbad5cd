import { isAscii, NAME, SUPERSCRIPT } from "./names.js";

export interface Token {
  readonly kind: "number" | "name" | "symbol" | "end";
  /** In the language's own spelling: `−` is `-`, `**` is `^`.  */
  readonly text: string;
  /** Where it lies in the expression as typed. */
  readonly from: number;
  readonly to: number;
}

/** Comes before a run of superscripts, which follows in brackets as plain tokens. */
export const RAISED = "(raised)";

const MINUS = "\\-−–—‐‑‒﹣";

/** The spellings of print, Python, R and MATLAB, longest first. */
const SYMBOLS: readonly (readonly [string, string])[] = [
  ["^", "\\*\\*|\\.\\^|ˆ"],
  ["*", "\\.\\*|[·\\u0387⋅∙•×∗・･⨯\\u2062]"],
  ["/", "\\./|[÷∕⁄]"],
  ["-", `[${MINUS}]`],
  ["<=", "<=|[≤⩽≦]"],
  [">=", ">=|[≥⩾≧]"],
  ["!=", "[!~]=|≠"],
  ["=", "=="],
  ["&&", "&&|∧"],
  ["||", "\\|\\||∨"],
];

function patternWith(name: string): RegExp {
  return new RegExp(
    [
      // Blanks, invisible marks, and the line continuations of MATLAB and Python.
      "([\\s\\u00ad\\u200b-\\u200f\\u2060\\u2061]+|\\.\\.\\.|\\\\(?=\\s))",
      `((?:\\d+(?:\\.(?![*/^.])\\d*)?|\\.\\d+)(?:[eE][+${MINUS}]?\\d+)?)`,
      `(?:(?:np|numpy|[mM]ath)\\.)?(${name}|√)`,
      `(${SUPERSCRIPT}+)`,
      ...SYMBOLS.map(([, spellings]) => `(${spellings})`),
      ".",
    ].join("|"),
    "gsu",
  );
}

const PATTERN = /* @__PURE__ */ patternWith(NAME);
const ASCII_PATTERN = /* @__PURE__ */ patternWith("[A-Za-z_]\\w*");

/** East Asian keyboards type full-width forms of the ASCII characters. */
export function narrow(text: string): string {
  return text.replace(/[！-～]/g, (character) => character.normalize("NFKC"));
}

/** Never fails: a character without meaning becomes a symbol that the parser refuses in its place. */
export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  const narrowed = narrow(source);
  const pattern = isAscii(narrowed) ? ASCII_PATTERN : PATTERN;
  for (let from = 0; from < narrowed.length; ) {
    pattern.lastIndex = from;
    const match = pattern.exec(narrowed) as RegExpExecArray;
    const { 0: text, 1: blank, 2: number, 3: name, 4: raised } = match;
    from += text.length;
    const add = (kind: Token["kind"], spelling: string): void => {
      tokens.push({ kind, text: spelling, from: match.index, to: from });
    };
    if (number) add("number", number.replace(/[^\d.eE+]/, "-"));
    else if (name) add("name", name);
    else if (raised) {
      add("symbol", RAISED);
      // Whatever is still raised after normalising has no plain form, and must not be tokenised again.
      const lowered = `(${raised.normalize("NFKC").replace(new RegExp(SUPERSCRIPT, "g"), "?")})`;
      for (const inner of tokenize(lowered).slice(0, -1)) add(inner.kind, inner.text);
    } else if (!blank) add("symbol", SYMBOLS[match.indexOf(text, 5) - 5]?.[0] ?? text);
  }
  while (tokens.at(-1)?.text === ";") tokens.pop();
  const end = tokens.at(-1)?.to ?? 0;
  tokens.push({ kind: "end", text: "", from: end, to: end });
  return tokens;
}
