import { Option } from "commander";
import { numberFlag } from "../flags.js";

export function threadsFlag(): Option {
  return numberFlag("--threads <n>", "compute on this many threads (default: up to one a core)");
}

export function overwriteFlag(): Option {
  return new Option("--overwrite", "replace the output even if it holds an unfinished sweep");
}

export function queueFlag(): Option {
  return new Option("--queue <name>", "the queue on that server (default ecosweep)");
}
