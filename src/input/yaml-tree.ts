import {
  Composer,
  type Document,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  Lexer,
  type Node,
  Parser,
  type Scalar,
  visit,
} from "yaml";
import type { Problem } from "../errors.js";
import { LIMITS, overLimit } from "../model/limits.js";
import { pathTo } from "../model/shape.js";

/** A problem and the offset in the file at which it lies. */
export interface Fault {
  readonly problem: Problem;
  readonly offset?: number;
}

/** Where a value and its key lie in the file. */
export interface Span {
  readonly key: number;
  readonly from: number;
  readonly to: number;
  /** The value starts with a quote, or with the `>` or `|` line of a block. */
  readonly style?: Scalar["type"];
}

export interface YamlTree {
  /** Absent if the syntax is broken. */
  readonly data?: { readonly value: unknown };
  /** By path, such as `equations.X`. */
  readonly spans: ReadonlyMap<string, Span>;
  readonly faults: readonly Fault[];
}

const YAML_HINTS: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: "Indent with spaces.",
  BAD_INDENT: "Indent the entries of a section alike, and close every bracket.",
  BLOCK_AS_IMPLICIT_KEY: 'Indent the entries of a section alike, and quote a value that holds ": ".',
  MULTILINE_IMPLICIT_KEY: 'Write each entry as "name: value", with a space after the colon.',
  MISSING_CHAR: 'Write each entry as "name: value", and close every quote and bracket.',
  UNEXPECTED_TOKEN: "Quote an expression that starts with a bracket or another sign.",
  BAD_SCALAR_START: "Quote the value. A comment starts with #.",
};

/** Reads YAML, of which JSON is a part, into plain data, and notes where each value came from. */
export function readYaml(text: string): YamlTree {
  const documents = compose(text);
  if (!Array.isArray(documents)) return { spans: new Map(), faults: [documents] };
  const signs = leadingSigns(text, documents);
  if (signs.size > 0) return readYaml(text.replace(/-/g, (sign, offset) => (signs.has(offset) ? "−" : sign)));

  const filled = documents.filter(({ contents }) => contents && !(isScalar(contents) && contents.source === ""));
  const faults = syntaxFaults(text, documents);
  if (filled.length > 1) {
    const problem = {
      code: "syntax",
      message: "a file holds one model, and a second starts here",
      hint: 'Remove the "---".',
    };
    faults.push({ problem, offset: filled[1].range?.[0] });
  }
  if (faults.length > 0) return { spans: new Map(), faults };
  return filled.length > 0 ? new Converter(filled[0]).run() : { data: { value: null }, spans: new Map(), faults };
}

/** Gives up as soon as the nesting is too deep, before anything recurses over it. */
function compose(text: string): Document[] | Fault {
  const parser = new Parser();
  const tokens = [];
  for (const lexeme of new Lexer().lex(text)) {
    tokens.push(...parser.next(lexeme));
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

/** To YAML, `X: - a*X` is a misplaced list. Finds such hyphens, which can only be minus signs. */
function leadingSigns(text: string, documents: readonly Document[]): Set<number> {
  if (documents.every(({ errors }) => errors.length === 0)) return new Set();
  const entries = text.matchAll(/^ +(?!final\b|path\b)[^\s#:][^\n#:]{0,200}: +-(?= )/gm);
  return new Set(Array.from(entries, (match) => match.index + match[0].length - 1));
}

/** One slip upsets the lines after it, so only the first fault of each kind on a line is kept. */
function syntaxFaults(text: string, documents: readonly Document[]): Fault[] {
  const faults: Fault[] = [];
  const errors = documents.flatMap(({ errors, warnings }) => [...errors, ...warnings]);
  let lineEnd = -1;
  for (const { code, message, pos } of errors.sort((a, b) => a.pos[0] - b.pos[0])) {
    if (pos[0] <= lineEnd) continue;
    lineEnd = `${text}\n`.indexOf("\n", pos[0]);
    const problem = {
      code: "syntax",
      message: `not valid YAML or JSON: ${message.slice(0, 200)}`,
      hint: YAML_HINTS[code],
    };
    if (faults.push({ problem, offset: pos[0] }) > LIMITS.problems) break;
  }
  return faults;
}

function scalarValue({ type, value }: Scalar, path: string): unknown {
  const text = String(value ?? "");
  if (type !== "PLAIN") return text;
  if (/^(|~|null)$/.test(text)) return null;
  if (path === "name" || path === "description") return text;
  if (/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text)) return Number(text);
  // "inf" could be a parameter's name anywhere but in a bound.
  const infinity = /^controls\..*\.(min|max)$/.test(path) ? /^[-−+]?(\.inf|Inf|Infinity|∞)$/ : /^[-+]?\.inf$/i;
  if (infinity.test(text)) return /^[-−]/.test(text) ? -Infinity : Infinity;
  return text;
}

class Converter {
  private readonly spans = new Map<string, Span>();
  private readonly faults: Fault[] = [];
  private readonly targets = new Map<Node, Node | undefined>();
  private aliases = 0;
  /** What is left of the size limit, which also holds with the aliases written out. */
  private room: number = LIMITS.modelBytes;
  private refused = false;

  constructor(private readonly document: Document) {
    const anchors = new Map<string, Node>();
    visit(document, {
      Node: (_, node) => {
        if (isAlias(node)) this.targets.set(node, anchors.get(node.source));
        else if (node.anchor) anchors.set(node.anchor, node);
      },
    });
  }

  run(): YamlTree {
    const value = this.convert(this.document.contents, "", 0, 0);
    return { data: this.refused ? undefined : { value }, spans: this.spans, faults: this.faults };
  }

  private convert(given: unknown, path: string, key: number, depth: number): unknown {
    const node = isAlias(given) ? this.follow(given, depth) : (given as Node | null);
    const [from, to] = node?.range ?? [key, key];
    this.spans.set(path, { key, from, to, style: isScalar(node) ? node.type : undefined });
    if (this.refused) return null;
    if (isScalar(node)) return scalarValue(node, path);
    if (isSeq(node)) {
      return node.items.map((item, i) =>
        this.convert(item, pathTo(path, i), (item as Node).range?.[0] ?? from, depth + 1),
      );
    }
    if (!isMap(node)) return null;
    const entries = new Map<string, unknown>();
    for (const pair of node.items) {
      const offset = (pair.key as Node | null)?.range?.[0] ?? from;
      const name = isScalar(pair.key) ? String(pair.key.value ?? "") : undefined;
      if (name === undefined) this.refuse({ code: "syntax", message: "a key must be a name" }, offset);
      else if (!entries.has(name)) entries.set(name, this.convert(pair.value, pathTo(path, name), offset, depth + 1));
      else {
        const problem = {
          code: "duplicate",
          path: pathTo(path, name),
          message: `"${name}" is given twice`,
          hint: "Keep one.",
        };
        this.faults.push({ problem, offset });
      }
    }
    return Object.fromEntries(entries);
  }

  private follow(alias: Node, depth: number): Node | undefined {
    const target = this.targets.get(alias);
    const offset = alias.range?.[0];
    this.room -= target?.range ? target.range[1] - target.range[0] : 0;
    if (!target) {
      const hint = "A value that starts with * refers to an earlier one marked with &.";
      this.refuse({ code: "syntax", message: "this alias has no anchor", hint }, offset);
    } else if (++this.aliases > LIMITS.aliases) this.refuse(overLimit("aliases", LIMITS.aliases), offset);
    else if (depth > LIMITS.fileNesting) this.refuse(overLimit("levels of nested aliases", LIMITS.fileNesting), offset);
    else if (this.room < 0) this.refuse(overLimit("characters repeated by aliases", LIMITS.modelBytes), offset);
    return target;
  }

  private refuse(problem: Problem, offset?: number): void {
    if (!this.refused) this.faults.push({ problem, offset });
    this.refused = true;
  }
}
