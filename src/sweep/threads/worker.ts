// The program of every thread. scripts/build-worker.ts bundles it into a string.
import { type Engine, prepareEngine } from "../engine.js";
import type { Reply, Request } from "./spawn.js";

interface Port {
  onmessage: ((event: { data: Request }) => void) | null;
  postMessage(reply: Reply, transfer?: ArrayBufferLike[]): void;
}

const port = (globalThis as { parentPort?: Port }).parentPort ?? (globalThis as unknown as Port);
let engine: Engine;

port.onmessage = ({ data: { spec, job } }) => {
  try {
    if (spec !== undefined) engine = prepareEngine(JSON.parse(spec));
    const block = engine.compute(job);
    port.postMessage({ block }, [block.bytes.buffer]);
  } catch (error) {
    port.postMessage({ error: error instanceof Error ? error.message : String(error) });
  }
};
port.postMessage("ready");
