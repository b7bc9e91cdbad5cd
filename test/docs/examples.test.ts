// In the manual, a js block is a whole module, a line of an sh block that starts with `npx ecosweep` is a command that
// succeeds, and a yaml or csv block that opens with `# NAME.yaml` or `# NAME.csv` is a file.
// A page's examples run in order, in one folder.
import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { BIN, workspace } from "../cli/support.js";
import { blocksOf, PAGES } from "./pages.js";

const COMMAND = /^npx ecosweep\b/;

function examplesOf(page) {
  return blocksOf(page).flatMap(({ language, code }, i) => {
    const file = ["yaml", "csv"].includes(language) && /^# ([\w-]+\.(?:yaml|csv))\n/.exec(code)?.[1];
    if (file) return [{ file, code }];
    if (language === "js") return [{ file: `example-${i}.mjs`, code, line: `node example-${i}.mjs` }];
    const lines = language === "sh" ? code.replaceAll("\\\n", "").split("\n") : [];
    return lines.filter((line) => COMMAND.test(line)).map((line) => ({ line }));
  });
}

const runnable = PAGES.map((page) => [page, examplesOf(page)]).filter(([, all]) => all.some(({ line }) => line));

test("the README and the tutorial have examples to run", () => {
  expect(runnable.map(([page]) => page)).toEqual(expect.arrayContaining(["README.md", "docs/tutorial.md"]));
});

describe.each(runnable)("%s", (_, examples) => {
  const { folder } = workspace();
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(resolve("."), join(folder, "node_modules/ecosweep"), "junction");

  test("its examples run", () => {
    for (const { file, code, line } of examples) {
      if (file) writeFileSync(join(folder, file), code);
      if (!line) continue;
      const node = `"${process.execPath}"`;
      const direct = line.replace(/^node\b/, node).replace(COMMAND, `${node} "${BIN}"`);
      const options = { cwd: folder, shell: true, encoding: "utf8", maxBuffer: 1e9, timeout: 60_000 };
      const { status, stdout, stderr } = spawnSync(direct, options);
      expect(status, `${code ?? line}\n${stderr}${stdout.slice(0, 2000)}`).toBe(0);
    }
  });
});
