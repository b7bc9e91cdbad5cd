// The child of `runIsolated`.
import { SUITES } from "../suites/index.js";
import type { Settings, Suite } from "./suite.js";

process.on("message", async ({ name, settings }: { name: string; settings: Settings }) => {
  const suite = SUITES.find((candidate) => candidate.name === name) as Suite;
  process.send?.(await suite.run(settings).catch((error: Error) => ({ faults: [error.message] })));
});
