import { Note, Outcome, Summary } from "../layout/index.js";
import { rounded } from "../run/outcome.js";
import type { ConstraintResult } from "./types.js";

/** Why a solve did not converge, and what to try. `diagnosis` is what a simulation would have said. */
export function adviceOn(
  summary: Float64Array,
  constraints: readonly ConstraintResult[],
  isClassic: boolean,
  diagnosis?: string,
): string | undefined {
  const residual = `at a residual of ${rounded(summary[Summary.Residual], 2)}`;
  const retry = isClassic
    ? 'Use method "auto".'
    : "The objective may be unbounded, or its optimum lie on a corner of abs, min or max: split such a control in two. Otherwise try a guess, more starts, or tighter bounds.";
  switch (summary[Summary.Outcome] as Outcome) {
    case Outcome.IterationLimit:
      return `The search reached its limit of iterations ${residual}. ${retry}`;
    case Outcome.Stalled:
      return `The search stalled ${residual}. ${retry}`;
    case Outcome.Unbounded:
      return "The controls grew without limit, so the objective looks unbounded. Bound them, or give them a cost.";
    case Outcome.Discontinuous:
      return "A small change of the controls still improves the objective, because they move the time at which an if changes branch. Replace that if by a smooth step such as (1 + tanh(x/width))/2.";
    case Outcome.Infeasible: {
      const broken = constraints
        .filter(({ violation }) => violation > 0)
        .map(({ constraint, violation }) => `"${constraint}" by ${rounded(violation, 3)}`);
      return `No control near this one meets the constraints; it misses ${broken.join(", ")}. Loosen them, widen the bounds or the horizon, or try more starts.`;
    }
    case Outcome.Diverged:
      return `${diagnosis} ${isClassic ? `The classic sweep itself can overshoot. ${retry}` : "A guess on which the model stays finite may help."}`;
    default:
      return diagnosis;
  }
}

export function cautionsOn(notes: number, isOutdone: boolean): string[] {
  const cautions: string[] = [];
  if (notes & Note.Unstable) {
    cautions.push(
      "The optimal path is unstable. Its error is that of a run kept on course by feedback; replaying the controls alone will stray from it.",
    );
  }
  if (notes & Note.UnresolvedSwitching) {
    cautions.push(
      "The objective is accurate, but some switches could not be placed sharply. The optimal control may chatter or not be unique.",
    );
  }
  if (isOutdone)
    cautions.push("A start that did not converge reached a better objective, so this optimum may be only local.");
  return cautions;
}
