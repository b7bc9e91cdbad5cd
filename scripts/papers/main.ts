/** Repeats the papers' numerical experiments through the public interface. Give names to repeat only some. */
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { PAPERS } from "./all.js";
import { figurePath, pageOf } from "./page.js";

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PAPERS);
const unknown = names.find((name) => !Object.hasOwn(PAPERS, name));
if (unknown !== undefined) {
  console.error(`There is no paper "${unknown}". Choose from: ${Object.keys(PAPERS).join(", ")}.`);
  process.exit(2);
}

mkdirSync("docs/papers/figures", { recursive: true });
for (const name of names) {
  const paper = PAPERS[name]();
  for (const { file, draw } of paper.figures) writeFileSync(`docs/papers/${figurePath(paper, file)}`, await draw());
  writeFileSync(`docs/papers/${name}.md`, pageOf(paper));
  const holding = paper.claims.filter(({ holds }) => holds).length;
  console.log(
    `docs/papers/${name}.md: ${holding} of ${paper.claims.length} claims hold; ${paper.figures.length} figures`,
  );
}
execFileSync(process.execPath, ["node_modules/@biomejs/biome/bin/biome", "format", "--write", "docs/papers"]);
