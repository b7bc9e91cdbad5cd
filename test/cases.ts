// Runs the cases of a folder under fixtures/cases through the command, in this process.
// fixtures/cases/README.md gives their format.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, it, vi } from "vitest";
import { run } from "../src/cli/program.js";

export const caseFolder = (folder) => fileURLToPath(new URL(`fixtures/cases/${folder}/`, import.meta.url));

/** Runs the command from its source, in the folder `cwd`. Calls must not overlap: each borrows the whole process. */
export async function runCommand(args, cwd = process.cwd()) {
  const printed = { stdout: "", stderr: "" };
  const spies = Object.keys(printed).map((stream) =>
    vi.spyOn(process[stream], "write").mockImplementation((text) => {
      printed[stream] += text;
      return true;
    }),
  );
  const home = process.cwd();
  try {
    process.chdir(cwd);
    await run(args);
    return { status: Number(process.exitCode ?? 0), ...printed };
  } finally {
    process.exitCode = undefined;
    process.chdir(home);
    for (const spy of spies) spy.mockRestore();
  }
}

/** Follows a dotted path, in which a key may itself hold dots, as the column `final.H` does. */
function lookUp(value, path) {
  if (value === null || typeof value !== "object") return undefined;
  if (path in value) return value[path];
  for (let cut = path.indexOf("."); cut > 0; cut = path.indexOf(".", cut + 1)) {
    const found = lookUp(value[path.slice(0, cut)], path.slice(cut + 1));
    if (found !== undefined) return found;
  }
  return undefined;
}

function meets(actual, wanted) {
  if (wanted === null || typeof wanted !== "object") return actual === wanted;
  if (typeof actual !== "number") return false;
  if (Array.isArray(wanted)) return Math.abs(actual - wanted[0]) <= wanted[1] * (Math.abs(wanted[0]) || 1);
  return actual <= (wanted.atMost ?? Infinity) && actual >= (wanted.atLeast ?? -Infinity);
}

/** One sentence for each expectation that `output` does not meet. */
export function mismatches(output, expectations) {
  return Object.entries(expectations).flatMap(([path, wanted]) => {
    if (path.endsWith(".*")) {
      const elements = lookUp(output, path.slice(0, -2)) ?? [];
      return wanted
        .filter((pattern) => !elements.some((element) => mismatches(element, pattern).length === 0))
        .map((pattern) => `no element of ${path} matches ${JSON.stringify(pattern)}`);
    }
    const actual = lookUp(output, path);
    return meets(actual, wanted) ? [] : [`${path} is ${JSON.stringify(actual)}, not ${JSON.stringify(wanted)}`];
  });
}

/** Declares one test for each case in `fixtures/cases/FOLDER/cases.json`. */
export function testCases(folder) {
  const cwd = caseFolder(folder);
  const cases = JSON.parse(readFileSync(`${cwd}cases.json`, "utf8"));
  it.each(Object.entries(cases))(`${folder} case %s`, async (_, { args, expect: expectations, orWarns }) => {
    const { status, stdout, stderr } = await runCommand([...args, "--json"], cwd);
    expect(status < 2 && stdout !== "", stderr).toBe(true);
    const output = JSON.parse(stdout);
    const remarks = [output.message ?? [], output.warnings ?? []].flat().join("\n");
    const excused = orWarns !== undefined && new RegExp(orWarns, "i").test(remarks);
    expect(excused ? [] : mismatches(output, expectations), remarks).toEqual([]);
  });
}
