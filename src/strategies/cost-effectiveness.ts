import type { CostEffectiveness } from "./types.js";

export interface Alternative {
  readonly controls: string[];
  readonly cost: number;
  readonly effect: number;
  /** False if it cannot be chosen, such as when it breaks a constraint. */
  readonly eligible: boolean;
}

/**
 * The first alternative is doing nothing. Values within the relative `accuracy` of each other count as equal, since
 * a ratio of two rounding errors means nothing; of equal alternatives the earliest stays on the frontier.
 */
export function costEffectiveness(alternatives: readonly Alternative[], accuracy: number): CostEffectiveness[] {
  const candidates = alternatives.filter(({ eligible, cost, effect }) => eligible && Number.isFinite(cost + effect));
  const difference = (key: "cost" | "effect"): ((a: Alternative, b: Alternative) => number) => {
    const floor = accuracy * Math.max(...candidates.map((each) => Math.abs(each[key])));
    return (a, b) =>
      Math.abs(a[key] - b[key]) <= accuracy * Math.max(Math.abs(a[key]), Math.abs(b[key]), floor) ? 0 : a[key] - b[key];
  };
  const [dearer, better] = [difference("cost"), difference("effect")];
  const ratio = (a: Alternative, b: Alternative): number => dearer(a, b) / better(a, b);

  let undominated: Alternative[] = [];
  const covers = (a: Alternative, b: Alternative): boolean => dearer(a, b) <= 0 && better(a, b) >= 0;
  for (const candidate of candidates) {
    if (undominated.some((kept) => covers(kept, candidate))) continue;
    undominated = [...undominated.filter((kept) => !covers(candidate, kept)), candidate];
  }

  // Along the frontier each further unit of effect costs at least as much as the last.
  const frontier: Alternative[] = [];
  for (const next of undominated.sort((a, b) => a.cost - b.cost)) {
    for (
      let n = frontier.length;
      n > 1 && ratio(frontier[n - 1], frontier[n - 2]) > ratio(next, frontier[n - 1]);
      n--
    ) {
      frontier.pop();
    }
    frontier.push(next);
  }

  const [nothing] = alternatives;
  return alternatives.map((each) => {
    const previous: Alternative | undefined = frontier[frontier.indexOf(each) - 1];
    return {
      cost: each.cost,
      effect: each.effect,
      addedEffect: each.effect - nothing.effect,
      acer: candidates.includes(each) && better(each, nothing) > 0 ? ratio(each, nothing) : null,
      icer: previous ? ratio(each, previous) : null,
      comparedWith: previous ? [...previous.controls] : null,
      dominated: candidates.includes(each) && !undominated.includes(each),
      extendedlyDominated: undominated.includes(each) && !frontier.includes(each),
    };
  });
}
