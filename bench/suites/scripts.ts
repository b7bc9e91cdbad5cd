import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { projectPath } from "../harness/files.js";
import type { Findings, Suite } from "../harness/suite.js";

async function runScript(name: string): Promise<Findings> {
  if (name === "playground") {
    const { findChromium, NO_CHROMIUM } = await import("../../scripts/chromium.js");
    if (!findChromium()) return { skipped: [{ name, remedy: NO_CHROMIUM }] };
  }
  const args = ["--import", "tsx", `bench/${name}.ts`];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: projectPath(""), encoding: "utf8" });
  return { output: stdout + stderr, faults: status === 0 ? [] : [`it ended with status ${status}`] };
}

/** Every other script in bench/ is a suite too, which prints its own tables. */
export function scriptSuites(): Suite[] {
  const files = readdirSync(projectPath("bench")).filter((file) => file.endsWith(".ts") && file !== "main.ts");
  return files.sort().map((file) => {
    const name = file.slice(0, -".ts".length);
    return { name, title: `The output of bench/${file}`, isOptional: true, run: () => runScript(name) };
  });
}
