"""Recomputes the optima of test/fixtures that have no closed form, by Gauss collocation with CasADi and Ipopt.

    pip install casadi pyyaml
    python3 scripts/reference/corpus.py [--write] [NAME...]

Exits with status 1 if a value differs from the stored one by more than their uncertainties. --write stores them.
"""

import json
import sys
from pathlib import Path

import numpy
import yaml
from model import Model
from transcription import Transcription, held_plan

FIXTURES = Path(__file__).resolve().parents[2] / "test" / "fixtures"
STAGES = 3
IPOPT = {"tol": 1e-10, "acceptable_tol": 1e-8, "bound_relax_factor": 0, "max_iter": 400}
WARM = {"mu_init": 1e-5, "bound_push": 1e-6, "bound_frac": 1e-6}
# Ipopt's own error is about this, so no smaller uncertainty is claimed.
LEAST_UNCERTAINTY = 1e-8
# A hundredth of the default accuracy of solve.
ENOUGH = 1e-7
MOST_HALVINGS = 3
# Each quarters the error that a misplaced switch leaves.
LOCAL_ROUNDS = 4


def solve(model, guess, pieces, weight=1, **options):
    problem = Transcription(model, guess, STAGES, pieces, weight)
    objective, result = problem.solve(problem.solver(True, **IPOPT, **options), x0=problem.pack(guess))
    return objective, problem.plan_of(result)


def best_start(model, intervals, pieces, guesses):
    """The best optimum from the given constant controls, or else from the middle of their ranges."""
    middle = [(low + high) / 2 if high - low < numpy.inf else max(low, 0) + 0.1 for low, high in zip(model.lower, model.upper)]
    found = []
    for controls in guesses or [middle]:
        for simulated in (True, False):
            guess = held_plan(model, intervals, controls, simulated=simulated)
            try:
                if numpy.isfinite(guess.states).all():
                    found.append(solve(model, guess, pieces))
                    break
            except RuntimeError:
                pass
    if not found:
        raise RuntimeError("no first guess led to an optimum")
    return min(found, key=lambda optimum: model.sign * optimum[0])


def roughest(plan):
    """The intervals on which a control jumps or bends the most, by the L2 size of that."""
    scale = numpy.ptp(numpy.hstack([plan.left, plan.right]), axis=1)[:, None] + 1e-6
    widths = numpy.diff(plan.mesh)
    bends = numpy.abs(numpy.diff((plan.right - plan.left) / widths)) * numpy.minimum(widths[:-1], widths[1:])
    at_nodes = numpy.pad(((numpy.abs(plan.left[:, 1:] - plan.right[:, :-1]) + bends) / scale).max(axis=0), 1)
    roughness = (at_nodes[:-1] + at_nodes[1:]) * numpy.sqrt(widths)
    return roughness >= max(0.1 * roughness.max(), numpy.quantile(roughness, 0.85))


def optimum(model, intervals=100, pieces="broken", guesses=None, ranges=None):
    """Halves every interval until the objective settles. The uncertainty is twice the last change.

    The arguments are a problem's "collocation" in expected.json. `ranges` keeps an angle from wrapping round.
    """
    if ranges:
        model.lower, model.upper = map(list, zip(*ranges))
    objective, plan = best_start(model, intervals, pieces, guesses)

    def halve(chosen):
        mesh = numpy.union1d(plan.mesh, ((plan.mesh[:-1] + plan.mesh[1:]) / 2)[chosen])
        # The barrier's error grows with the number of bounds, unless the objective grows too.
        weight = len(mesh) / abs(objective)
        try:
            return solve(model, plan.on(mesh), pieces, weight, **WARM)
        except RuntimeError:
            return solve(model, plan.on(mesh), pieces, 1 / abs(objective))

    for halvings in range(MOST_HALVINGS):
        for _ in range(LOCAL_ROUNDS if halvings > 0 and not model.delays else 0):
            objective, plan = halve(roughest(plan))
        before = objective
        objective, plan = halve(slice(None))
        uncertainty = max(2 * abs(objective / before - 1), LEAST_UNCERTAINTY)
        # A switch between two nodes can cost the same on two even meshes, so only a smooth plan may stop at once.
        is_smooth = numpy.abs(plan.right - plan.left).max() < 0.2 * numpy.ptp(plan.left)
        if uncertainty <= ENOUGH and (halvings > 0 or is_smooth):
            break
    return float(f"{objective:.10g}"), float(f"{uncertainty:.1e}"), len(plan.mesh) - 1


def main(arguments):
    names, differing = [name for name in arguments if name != "--write"], []
    for path in (FIXTURES / folder / "expected.json" for folder in ("corpus", "problems")):
        answers = json.loads(path.read_text())
        for name, stored in answers.items():
            if "collocation" not in stored or (names and name not in names):
                continue
            model = Model(yaml.safe_load(path.with_name(f"{name}.yaml").read_text()))
            try:
                objective, uncertainty, intervals = optimum(model, **stored["collocation"])
            except RuntimeError as error:
                print(f"{name}: {error}", flush=True)
                differing.append(name)
                continue
            gap = abs(objective / stored["objective"] - 1)
            print(f"{name}: {objective} ± {uncertainty} on {intervals} intervals, {gap:.1e} from the stored value", flush=True)
            if gap > uncertainty + stored["uncertainty"]:
                differing.append(name)
            if "--write" in arguments:
                stored.update(objective=objective, uncertainty=uncertainty)
                path.write_text(json.dumps(answers, indent=2) + "\n")
    return f"Not reproduced: {', '.join(differing)}" if differing else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
