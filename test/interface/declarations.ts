// Reads the built type declarations, which the compiler writes in a regular form: a statement starts in the first column.
import { posix } from "node:path";
import { read } from "../docs/pages.js";

export const ENTRIES = {
  ecosweep: "dist/index.d.ts",
  "ecosweep/node": "dist/node/index.d.ts",
  "ecosweep/plot": "dist/plot/index.d.ts",
};

function statementsOf(file) {
  return read(file)
    .replace(/^ *\/\*\*.*?\*\/\n/gms, "")
    .split(/\n(?=[a-z])/)
    .map((statement) => statement.trim());
}

/** The names that a file imports or passes on, each with the file that it comes from. */
export function originsOf(file) {
  const lists = statementsOf(file).map((statement) => /^\w+ (?:type )?\{(.*)\} from "(.*)\.js";$/s.exec(statement));
  return new Map(
    lists.filter(Boolean).flatMap(([, names, from]) => {
      const origin = posix.join(posix.dirname(file), `${from}.d.ts`);
      return names
        .replace(/\btype /g, "")
        .match(/\w+/g)
        .map((name) => [name, origin]);
    }),
  );
}

function declarationOf(file, name) {
  const head = new RegExp(`^(interface|type|function|class|const) ${name}\\b`);
  return statementsOf(file)
    .map((statement) => statement.replace(/^(export )?(declare )?/, ""))
    .filter((statement) => head.test(statement))
    .join("\n");
}

/** The declarations of `names` in `file`, and of every type that they lead to. */
export function reachedFrom(file, names, found = new Map()) {
  const origins = originsOf(file);
  for (const name of names) {
    const text = declarationOf(file, name);
    if (!text && origins.has(name)) reachedFrom(origins.get(name), [name], found);
    if (!text || found.has(`${file} ${name}`)) continue;
    found.set(`${file} ${name}`, text);
    reachedFrom(file, new Set(text.match(/\b[A-Z]\w+/g)), found);
  }
  return found;
}

export function publicDeclarations() {
  const found = new Map();
  for (const file of Object.values(ENTRIES)) reachedFrom(file, originsOf(file).keys(), found);
  return [...found.values()].sort();
}

export function fieldsOf(declarations) {
  return new Set([...declarations].flatMap((text) => text.match(/(?<=^ +(readonly )?)[\w$]+(?=\??:)/gm) ?? []));
}
