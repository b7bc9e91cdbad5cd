import { type Document, isAlias, isMap, isScalar, isSeq, type Node, type Scalar, visit } from "yaml";
import type { Problem } from "../errors.js";
import { LIMITS, overLimit } from "../model/limits.js";
import { isName } from "../model/names.js";
import { pathTo } from "../model/structure.js";
import { show } from "../model/suggest.js";
import type { Fault, Span } from "./locate.js";
import { plainValue } from "./yaml-scalar.js";
import { parseYaml, unmended } from "./yaml-syntax.js";

export interface YamlTree {
  /** Absent if the faults leave nothing to check. */
  readonly data?: { readonly value: unknown };
  /** By path, such as `equations.X`. */
  readonly spans: ReadonlyMap<string, Span>;
  readonly faults: readonly Fault[];
}

/** Reads YAML or JSON into plain data, and notes where each value came from. */
export function readYaml(text: string): YamlTree {
  const { document, faults } = parseYaml(text);
  if (document) return new Converter(document).run();
  const problem = { code: "missing", message: "the file is empty", hint: "A model has states, equations and time." };
  return { spans: new Map(), faults: faults.length > 0 ? faults : [{ problem }] };
}

function scalarValue({ type, value }: Scalar, path: string): unknown {
  const text = unmended(value);
  return type === "PLAIN" ? plainValue(text, path) : text;
}

/** Text inside { } that YAML takes for a key without a value, as in `{ a: 1,5 }`, `{ a:1 }` and `{ a = 1 }`. */
function strayText(text: string, path: string): Problem {
  const hint = /^[^()]*[:=]/.test(text)
    ? 'Write each entry as "name: value", with a space after the colon.'
    : "Inside { } a comma ends a value. Write decimals with a point, and quote an expression that has a comma.";
  return { code: "syntax", path: path || undefined, message: `expected "name: value", not ${show(text)}`, hint };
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
      const name = isScalar(pair.key) ? unmended(pair.key.value) : undefined;
      if (name === undefined) this.refuse({ code: "syntax", message: "a key must be a name" }, offset);
      else if (node.flow && pair.value === null && !isName(name)) {
        this.faults.push({ problem: strayText(name, path), offset });
      } else if (!entries.has(name)) entries.set(name, this.convert(pair.value, pathTo(path, name), offset, depth + 1));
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
