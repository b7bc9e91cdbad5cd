import { InputError } from "../errors.js";
import { addressLimit } from "./host.js";
import { reserving } from "./start.js";

const PAGE_BYTES = 65_536;
const FIRST_PAGES = 16;
const MOST_PAGES = 32_768;
/** A memory reserves addresses for its maximum. Where those are scarce it starts at 32 MB, which most runs fit. */
const FEWEST_PAGES = 512;
const GROWTH = 8;
/** Memory cannot shrink, so an instance that has grown past this is dropped after its call. */
export const KEPT_BYTES = 128 * 2 ** 20;

/** Makes the memories of one linked model, with room for what its computations have turned out to need. */
export class MemorySource {
  private pages = addressLimit() < Infinity ? FEWEST_PAGES : MOST_PAGES;

  create(): WebAssembly.Memory {
    return reserving(() => new WebAssembly.Memory({ initial: FIRST_PAGES, maximum: this.pages }));
  }

  /** Runs `compute`, and again with more room if it runs out. After a trap, `compute` must create a new memory. */
  withRoom<T>(compute: () => T): T {
    for (; ; this.pages *= GROWTH) {
      try {
        return compute();
      } catch (error) {
        // The kernel's only deliberate trap is a failed allocation.
        if (!(error instanceof WebAssembly.RuntimeError && /unreachable/i.test(error.message))) throw error;
        if (this.pages >= MOST_PAGES) throw outOfMemory();
      }
    }
  }
}

function outOfMemory(): InputError {
  const message = `this needs more than the ${(MOST_PAGES * PAGE_BYTES) / 2 ** 30} GB of memory that a computation may use`;
  const limited = addressLimit() < Infinity ? " If ulimit -v left it less, raise that or use fewer threads." : "";
  return new InputError({ code: "limit", message, hint: `Use fewer steps, or a model with fewer states.${limited}` });
}
