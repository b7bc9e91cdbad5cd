import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { projectPath } from "../harness/files.js";
import type { Findings, Settings, Suite } from "../harness/suite.js";

async function runScript(name: string, { rounds }: Settings): Promise<Findings> {
  if (name === "playground") {
    const { findChromium, NO_CHROMIUM } = await import("../../scripts/chromium.js");
    if (!findChromium()) return { rows: [], skipped: [{ name, remedy: NO_CHROMIUM }] };
  }
  // A round of scaling is over two million rows.
  const args = ["--import", "tsx", `bench/${name}.ts`, ...(name === "scaling" ? [`${Math.ceil(rounds / 5)}`] : [])];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: projectPath(""), encoding: "utf8" });
  return { rows: [], output: stdout + stderr, faults: status === 0 ? [] : [`it ended with status ${status}`] };
}

/** Every other script in bench/ is a suite too. It runs in its own process, and prints its own tables and targets. */
export function scriptSuites(): Suite[] {
  const files = readdirSync(projectPath("bench")).filter((file) => file.endsWith(".ts") && file !== "main.ts");
  return files.sort().map((file) => {
    const name = file.slice(0, -".ts".length);
    return { name, title: `The output of bench/${file}`, run: (settings) => runScript(name, settings) };
  });
}
