import type { Strategy } from "./types.js";

/** What a set of controls is called in tables and pictures. */
export function strategyName(controls: readonly string[]): string {
  return controls.join(" + ") || "no control";
}

/** Why a strategy has no incremental ratio, or what its ratio is against. */
export function verdictOf({ dominated, extendedlyDominated, comparedWith }: Strategy): string {
  if (dominated || extendedlyDominated) return dominated ? "dominated" : "extendedly dominated";
  return comparedWith ? `against ${strategyName(comparedWith)}` : "";
}
