import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { blocksOf } from "./pages.js";

test.each(["4711", "4711;cluster"])("the merge waits for the array when sbatch prints %s", (printed) => {
  const { code } = blocksOf("docs/sweeps.md").find((block) => block.code.includes("--parsable"));
  const sbatch = `sbatch() { if [ "$1" = --parsable ]; then echo '${printed}'; else echo "$1"; fi; }\n`;
  const output = execFileSync("bash", ["-c", sbatch + code.replace(/^\$ /gm, "")], { encoding: "utf8" });
  expect(output).toBe("--dependency=afterany:4711\n");
});
