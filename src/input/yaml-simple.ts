import { pathTo } from "../model/shape.js";
import { plainValue } from "./yaml-scalar.js";

// The YAML library takes longer to warm up than a small model takes to solve. Most model files use only a corner of
// the language, which is read here: mappings, lists and unquoted values that keep to a line, and folded text.
// Anything else, and any fault, is left to the library.

const LONGEST_TEXT = 20_000;
const DEEPEST = 4;

const BLANK = /^ *(#.*)?$/;
/** The indentation, the key unless it is an item of a list, and the value without its comment. */
const LINE = /^( *)(?:(\w{1,100}):|-)(?: +([^ #](?:[^#]*[^ #])?))?(?: +#.*| *)$/;
const PLAIN = /^-?[\w(.][\w ()*+,./<=>^-]*$/;
const FLOW_ENTRY = /^ *(\w{1,100}): +(-?[\w(.](?:[\w ()*+./^-]*[\w).])?) *$/;
const FOLDED_LINE = /^( +)([!-~](?:[ -~]*[!-~])?)$/;

/** The data of a text that is simple and free of faults, exactly as `readYaml` gives it; otherwise nothing. */
export function readSimpleYaml(text: string): unknown {
  if (text.length > LONGEST_TEXT) return undefined;
  const lines = text.split("\n");
  let at = 0;

  /** Moves on to the next line with content, and returns its indentation; -1 at the end. */
  function nextIndentation(): number {
    while (at < lines.length && BLANK.test(lines[at])) at++;
    return at < lines.length ? lines[at].length - lines[at].trimStart().length : -1;
  }

  function block(outer: number, path: string, depth: number): unknown {
    const indentation = nextIndentation();
    if (indentation <= outer || depth > DEEPEST) return undefined;
    const isList = lines[at][indentation] === "-";
    const entries = new Map<string, unknown>();
    for (let found = indentation; found > outer; found = nextIndentation()) {
      const match = LINE.exec(lines[at++]);
      if (match?.[1].length !== indentation || isList !== (match[2] === undefined)) return undefined;
      const key = match[2] ?? String(entries.size);
      const written = match[3];
      const here = pathTo(path, key);
      let value: unknown;
      if (written === undefined) value = block(indentation, here, depth + 1);
      else if (written === ">-") value = folded(indentation);
      else if (PLAIN.test(written)) value = plainValue(written, here);
      else value = flowMapping(written, here);
      if (value === undefined || entries.has(key)) return undefined;
      entries.set(key, value);
    }
    return isList ? [...entries.values()] : Object.fromEntries(entries);
  }

  function folded(outer: number): string | undefined {
    const parts: string[] = [];
    const indentation = FOLDED_LINE.exec(lines[at] ?? "")?.[1].length ?? 0;
    for (; at < lines.length; at++) {
      const match = FOLDED_LINE.exec(lines[at]);
      if (match?.[1].length !== indentation) break;
      parts.push(match[2]);
    }
    // A blank or indented line would belong to the text too.
    return indentation > outer && /^\w/.test(lines[at] ?? "") ? parts.join(" ") : undefined;
  }

  return block(-1, "", 0);
}

function flowMapping(written: string, path: string): unknown {
  if (!written.startsWith("{") || !written.endsWith("}")) return undefined;
  const entries = new Map<string, unknown>();
  for (const entry of written.slice(1, -1).split(",")) {
    const match = FLOW_ENTRY.exec(entry);
    if (!match || entries.has(match[1])) return undefined;
    entries.set(match[1], plainValue(match[2], pathTo(path, match[1])));
  }
  return Object.fromEntries(entries);
}
