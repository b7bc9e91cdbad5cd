import { badOption, isMapping } from "../model/options.js";
import type { Model } from "../model/types.js";
import { unlessAborted } from "../sweep/abort.js";
import { checkThreadOptions } from "../sweep/plan.js";
import { Thread } from "../sweep/threads/thread.js";
import type { ThreadOptions } from "../sweep/types.js";
import type { BackgroundName, FUNCTIONS } from "./functions.js";

type Functions = typeof FUNCTIONS;

/** The options of the function `Name`, and a `signal` that stops it. */
export type BackgroundOptions<Name extends BackgroundName> = NonNullable<Parameters<Functions[Name]>[1]> & {
  readonly signal?: AbortSignal;
};

/**
 * Calls one of the package's blocking functions on another thread, as in `await inBackground("solve", model)`.
 * Aborting `signal` stops it wherever it is, and rejects with the signal's reason.
 */
export async function inBackground<Name extends BackgroundName>(
  name: Name,
  model: Model,
  options?: BackgroundOptions<Name>,
): Promise<ReturnType<Functions[Name]>> {
  if (options !== undefined && !isMapping(options)) throw badOption("options", "an object", options);
  const { signal, onProgress, ...plain } = (options ?? {}) as Omit<ThreadOptions, "threads">;
  checkThreadOptions({ signal, onProgress });
  signal?.throwIfAborted();
  const call = { name, model, options: plain, reportsProgress: onProgress !== undefined };
  const starting = Thread.obtain();
  try {
    const thread = await unlessAborted(starting, signal);
    return await unlessAborted(thread.ask({ call }, onProgress as (progress: unknown) => void), signal);
  } finally {
    starting.then(
      (thread) => thread.release(),
      () => {},
    );
  }
}
