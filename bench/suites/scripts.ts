import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { projectPath } from "../harness/files.js";
import type { Suite } from "../harness/suite.js";

/** Every other script in bench/ is a suite too. It runs in its own process, and prints its own tables and targets. */
export function scriptSuites(): Suite[] {
  const files = readdirSync(projectPath("bench")).filter((file) => file.endsWith(".ts") && file !== "main.ts");
  return files.sort().map((file) => ({
    name: file.slice(0, -".ts".length),
    title: `The output of bench/${file}`,
    async run() {
      const args = ["--import", "tsx", `bench/${file}`];
      const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: projectPath(""), encoding: "utf8" });
      return { rows: [], output: stdout + stderr, faults: status === 0 ? [] : [`it ended with status ${status}`] };
    },
  }));
}
