import type { Field } from "../field/field.js";
import type { KnownRoot } from "./judge.js";
import type { Outcome, PersistenceResult } from "./types.js";

/** One counterexample refutes permanence. To support it, every run and every boundary equilibrium must agree. */
export function verdict(
  { names, signed }: Field,
  known: readonly KnownRoot[],
  outcomes: readonly Outcome[],
  thresholds: Float64Array,
): Pick<PersistenceResult, "permanent" | "reason"> {
  const no = (reason: string): ReturnType<typeof verdict> => ({ permanent: false, reason });
  const unclear = (reason: string): ReturnType<typeof verdict> => ({ permanent: null, reason });
  const some = (kind: Outcome["kind"]): boolean => outcomes.some((outcome) => outcome.kind === kind);
  const populations = names.filter((_, i) => !signed[i]);
  const absentAt = ({ equilibrium }: KnownRoot): string[] =>
    populations.filter((name) => !equilibrium.present.includes(name));
  const boundary = known.filter((item) => absentAt(item).length > 0);

  if (some("negative")) return no("a population turns negative");
  if (some("unbounded")) return no("some runs grow without limit");
  if (some("heteroclinic"))
    return no("some runs approach a heteroclinic cycle, on which the troughs deepen without limit");
  const lost = populations.filter((name) =>
    outcomes.some(({ kind, extinct }) => kind !== "undecided" && extinct.includes(name)),
  );
  if (lost.length > 0) return no(`some runs lose ${lost.join(", ")}`);
  const trap = boundary.find(({ equilibrium }) => equilibrium.stable || equilibrium.continuum?.attracting);
  if (trap) return no(`an equilibrium without ${absentAt(trap).join(", ")} is stable`);

  if (populations.length === 0) return unclear("every state is signed, so none is a population");
  if (some("undecided")) return unclear("some runs are undecided");
  const dipping = populations.filter((name) =>
    outcomes.some(({ range }) => range[name].min < thresholds[names.indexOf(name)]),
  );
  if (dipping.length > 0) return unclear(`the troughs of ${dipping.join(", ")} pass below the threshold of extinction`);
  const doubtful = boundary.find(({ equilibrium }) => equilibrium.stable === null);
  if (doubtful)
    return unclear(
      `every run persists, but the stability of an equilibrium without ${absentAt(doubtful).join(", ")} is undecided`,
    );
  if (known.some(({ equilibrium: { type } }) => type === "centre" || type === "continuum")) {
    return unclear("every run persists, but the bounds may depend on the start, since an equilibrium is neutral");
  }
  return {
    permanent: true,
    reason: "every run stays bounded and away from zero, and no stable boundary equilibrium was found",
  };
}
