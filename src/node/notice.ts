import { checkType } from "../model/options.js";
import type { ClusterOptions } from "./types.js";

export function notifierOf({ onNotice }: ClusterOptions): (message: string) => void {
  checkType(onNotice, "onNotice", "function");
  return onNotice ?? ((message) => console.error(message));
}
