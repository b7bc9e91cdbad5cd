import { WORKER_SOURCE } from "../../generated/worker-source.js";
import type { Block, Job } from "../job.js";

/** `spec` is a `SweepSpec` as JSON. It is left out when it is that of the thread's last job. */
export interface Request {
  readonly spec?: string;
  readonly job: Job;
}

export type Reply = "ready" | { readonly block: Block } | { readonly error: string };

export interface Thread {
  post(request: Request): void;
  /** Whether the thread keeps the process alive. */
  hold(held: boolean): void;
  stop(): void;
}

type Spawn = (onReply: (reply: Reply) => void, onDeath: (cause: string) => void) => Promise<Thread>;

function inNode(): boolean {
  return typeof process === "object" && typeof process.versions?.node === "string" && typeof Worker !== "function";
}

/** By a name that no bundler can see, so that browser builds need no configuration. The import serves Node < 20.16. */
async function nodeModule<Module>(name: string): Promise<Module> {
  return (process.getBuiltinModule?.(name) as Module) ?? import(/* @vite-ignore */ /* webpackIgnore: true */ name);
}

export async function coreCount(): Promise<number> {
  if (!inNode()) return globalThis.navigator?.hardwareConcurrency || 1;
  return (await nodeModule<typeof import("node:os")>("os")).availableParallelism();
}

/**
 * Threads start from a string that holds the whole engine, because no way of naming a second file survives every
 * bundler. Nor is the string imported lazily: esbuild then emits its chunk even for applications that never sweep.
 */
export const spawnThread: Spawn = async (onReply, onDeath) => (inNode() ? spawnInNode : spawnOnWeb)(onReply, onDeath);

async function spawnInNode(...[onReply, onDeath]: Parameters<Spawn>): Promise<Thread> {
  const { Worker } = await nodeModule<typeof import("node:worker_threads")>("worker_threads");
  const worker = new Worker(`globalThis.parentPort = require("worker_threads").parentPort;\n${WORKER_SOURCE}`, {
    eval: true,
    // The host's loaders and its --input-type are not meant for this script.
    execArgv: [],
    // A job's garbage dies young, and the default nursery would cost 48 MB a thread.
    resourceLimits: { maxYoungGenerationSizeMb: 12 },
  });
  worker.on("message", onReply);
  worker.on("error", (error) => onDeath(String(error)));
  worker.on("exit", (code) => onDeath(`exit code ${code}`));
  return {
    post: (request) => worker.postMessage(request),
    hold: (held) => (held ? worker.ref() : worker.unref()),
    stop: () => void worker.terminate(),
  };
}

function spawnOnWeb(...[onReply, onDeath]: Parameters<Spawn>): Thread {
  const url = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
  let worker: Worker;
  try {
    worker = new Worker(url, { type: "module" });
  } catch (error) {
    URL.revokeObjectURL(url);
    throw error;
  }
  worker.onmessage = ({ data }) => onReply(data);
  worker.onmessageerror = () => onDeath("an unreadable reply");
  worker.onerror = (event) => {
    event.preventDefault();
    onDeath(event.message ?? "blocked");
  };
  return {
    post: (request) => worker.postMessage(request),
    hold: () => {},
    stop: () => {
      worker.terminate();
      URL.revokeObjectURL(url);
    },
  };
}
