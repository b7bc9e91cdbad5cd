import { Composer, type CST, type Document, isScalar, Lexer, Parser } from "yaml";
import { LIMITS, overLimit } from "../model/limits.js";
import type { Fault } from "./locate.js";

const YAML_HINTS: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: "Indent with spaces.",
  BAD_INDENT: "Indent the entries of a section alike, and close every bracket.",
  BLOCK_AS_IMPLICIT_KEY: 'Indent the entries of a section alike, and quote a value that holds ": ".',
  MULTILINE_IMPLICIT_KEY: 'Write each entry as "name: value", with a space after the colon.',
  MISSING_CHAR: 'Write each entry as "name: value", and close every quote and bracket.',
  UNEXPECTED_TOKEN: "Quote an expression that starts with a bracket or another sign.",
  BAD_SCALAR_START: "Quote the value. A comment starts with #.",
};

/** With faults there is no document. Neither is there for an empty file. */
export interface Syntax {
  readonly document?: Document;
  readonly faults: readonly Fault[];
}

/** Parses YAML, of which JSON is a part. */
export function parseYaml(text: string): Syntax {
  const strict = parseStrictly(text);
  if (strict.faults.length === 0) return strict;
  const mended = mend(text);
  const lenient = mended === text ? strict : parseStrictly(mended);
  return lenient.faults.length < strict.faults.length ? lenient : strict;
}

/**
 * Rewrites, keeping every offset, what YAML refuses although it has one meaning:
 * tabs as indentation, `//` comments, `X: - a*X`, whose minus it takes for a list,
 * and subscripts inside `{ }` or `[ ]`, whose marks it takes for its own.
 */
function mend(text: string): string {
  return text
    .replace(/^\t+/gm, (tabs) => " ".repeat(tabs.length))
    .replace(/^( *)\/\//gm, "$1# ")
    .replace(/^( +(?!final\b|path\b)[^\s#:][^\n#:]{0,200}: +)-(?= )/gm, "$1−")
    .replace(/(?<=[^\s\p{P}\p{S}])\[[^[\]\n]{1,200}\]|\bsum\( *[^\s,()]+,/gu, (subscripts) =>
      subscripts.replace(/[[\],]/g, (mark) => STAND_INS[MARKS.indexOf(mark)]),
    );
}

const MARKS = "[],";
/** Unicode's noncharacters, which are set aside for such use. */
const STAND_INS = "\ufdd0\ufdd1\ufdd2";

/** A key or value as it was typed. */
export function unmended(value: unknown): string {
  return String(value ?? "").replace(/[\ufdd0-\ufdd2]/g, (standIn) => MARKS[STAND_INS.indexOf(standIn)]);
}

function parseStrictly(text: string): Syntax {
  const documents = compose(text);
  if (!Array.isArray(documents)) return { faults: [documents] };
  const faults = syntaxFaults(text, documents);
  const [document, second] = documents.filter(({ contents }) => contents && !(isScalar(contents) && !contents.source));
  if (second && faults.length === 0) {
    const message = "a file holds one model, and a second starts here";
    faults.push({ problem: { code: "syntax", message, hint: 'Remove the "---".' }, offset: second.range?.[0] });
  }
  return faults.length > 0 ? { faults } : { document, faults };
}

/** Gives up as soon as a limit is passed, before anything recurses over the tokens. */
function compose(text: string): Document[] | Fault {
  const parser = new Parser();
  const tokens: CST.Token[] = [];
  let count = 0;
  for (const lexeme of new Lexer().lex(text)) {
    if (++count > LIMITS.fileTokens) return { problem: overLimit("keys, values and marks", LIMITS.fileTokens) };
    // Outside a document every token is a fault, and a few say as much as many.
    if (tokens.push(...parser.next(lexeme)) > LIMITS.problems && tokens.at(-1)?.type === "error") break;
    // The stack also holds the document and the scalar being read.
    if (parser.stack.length > LIMITS.fileNesting + 2) {
      return { problem: overLimit("levels of nesting", LIMITS.fileNesting), offset: parser.offset - 1 };
    }
  }
  tokens.push(...parser.end());
  // The failsafe schema leaves every scalar as text, so that keys such as n, y and null stay names.
  const composer = new Composer({ schema: "failsafe", uniqueKeys: false, merge: false });
  return [...composer.compose(tokens, true, text.length)];
}

/** One slip upsets the lines after it, so only the first fault in a run of faulty lines is kept. */
function syntaxFaults(text: string, documents: readonly Document[]): Fault[] {
  const faults: Fault[] = [];
  const errors = documents.flatMap(({ errors, warnings }) => [...errors, ...warnings]);
  const endOfLine = (offset: number): number => text.indexOf("\n", offset) + 1 || text.length + 1;
  let upsetUntil = 0;
  for (const { code, message, pos } of errors.sort((a, b) => a.pos[0] - b.pos[0])) {
    const problem = {
      code: "syntax",
      message: `not valid YAML or JSON: ${message.slice(0, 200)}`,
      hint: YAML_HINTS[code],
    };
    if (pos[0] >= upsetUntil) faults.push({ problem, offset: pos[0] });
    upsetUntil = Math.max(upsetUntil, endOfLine(endOfLine(pos[1])));
  }
  return faults;
}
