import { readdirSync, readFileSync } from "node:fs";

const FENCED = /^```(\w*)\n(.*?)^```$/gms;

export const filesIn = (folder, extension) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(extension))
    .map((name) => `${folder}/${name.replaceAll("\\", "/")}`)
    .sort();

export const read = (file) => readFileSync(file, "utf8").replaceAll("\r\n", "\n");

export const PAGES = [...readdirSync(".").filter((name) => name.endsWith(".md")), ...filesIn("docs", ".md")];

export const blocksOf = (page) => [...read(page).matchAll(FENCED)].map(([, language, code]) => ({ language, code }));

export const proseOf = (page) => read(page).replace(FENCED, "");

/** The words that a text sets as code. */
export const codeWords = (text) => new Set(text.match(/`[^`]+`/g)?.flatMap((span) => span.match(/[\w$-]+/g) ?? []));
