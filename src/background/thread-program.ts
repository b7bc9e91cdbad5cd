// The program of every thread, a sweep's too. scripts/build-worker.ts bundles it into a string.
import { InputError } from "../errors.js";
import { checkChoice } from "../model/options.js";
import { type Engine, prepareEngine } from "../sweep/engine.js";
import type { Call, Reply, Request } from "../sweep/threads/spawn.js";
import { type BackgroundName, FUNCTIONS } from "./functions.js";

interface Port {
  onmessage: ((event: { data: Request }) => void) | null;
  postMessage(reply: Reply, transfer?: ArrayBufferLike[]): void;
}

/** More news than this would only keep the caller's thread busy. */
const PROGRESS_MS = 50;

const port = (globalThis as { parentPort?: Port }).parentPort ?? (globalThis as unknown as Port);
let sweep: { readonly spec: string; engine?: Engine };

function answer({ name, model, options, reportsProgress }: Call): unknown {
  let due = 0;
  const onProgress = (progress: unknown): void => {
    if (performance.now() < due) return;
    due = performance.now() + PROGRESS_MS;
    port.postMessage({ progress });
  };
  checkChoice(name ?? null, "inBackground", Object.keys(FUNCTIONS));
  const compute = FUNCTIONS[name as BackgroundName] as (model: unknown, options: object) => unknown;
  return compute(model, reportsProgress ? { ...options, onProgress } : options);
}

port.onmessage = ({ data: request }) => {
  try {
    if ("call" in request) return port.postMessage({ answer: answer(request.call) });
    if (request.spec !== undefined) sweep = { spec: request.spec };
    sweep.engine ??= prepareEngine(JSON.parse(sweep.spec));
    const block = sweep.engine.compute(request.job);
    port.postMessage({ answer: block }, [block.bytes.buffer]);
  } catch (error) {
    if (error instanceof InputError) port.postMessage({ problems: error.problems });
    else port.postMessage({ error: error instanceof Error ? error.message : String(error) });
  }
};
port.postMessage("ready");
