import { fork } from "node:child_process";
import { once } from "node:events";
import { projectPath } from "./files.js";
import type { Findings, Settings } from "./suite.js";

/** Runs a suite in a process of its own, so that a crash or a hang costs only that suite, and none warms another's code. */
export async function runIsolated(name: string, settings: Settings, limitSeconds: number): Promise<Findings> {
  // As the leader of a group, so that its peers can be ended with it.
  const child = fork(projectPath("bench/harness/suite-process.ts"), { detached: true, serialization: "advanced" });
  const stop = (): void => {
    try {
      process.kill(-(child.pid as number), "SIGKILL");
    } catch {
      child.kill("SIGKILL");
    }
  };
  const interrupt = (): never => {
    stop();
    process.exit(130);
  };
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
  child.send({ name, settings });
  const signal = AbortSignal.timeout(1000 * limitSeconds);
  const findings = await Promise.race([
    once(child, "message", { signal }).then(([message]): Findings => message),
    once(child, "exit").then(([status]): Findings => ({ faults: [`the suite ended with status ${status}`] })),
  ]).catch((): Findings => ({ faults: [`the suite was stopped after ${limitSeconds} s`] }));
  stop();
  process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
  return findings;
}
