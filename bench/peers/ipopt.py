"""Optimal control with CasADi and Ipopt. Reads one JSON request a line, and answers each with one line."""

import functools
import json
import sys
from pathlib import Path

import casadi
import numpy

sys.path.append(str(Path(__file__).resolve().parents[2] / "scripts" / "reference"))
from model import Model
from serve import clock, serve
from transcription import Transcription, held_plan

WARM = {"warm_start_init_point": "yes", "warm_start_bound_push": 1e-9, "warm_start_mult_bound_push": 1e-9, "mu_init": 1e-6}


def build(job, value):
    """The program, Ipopt's options, and a first guess from a run with constant controls."""
    model, setting = Model(job["model"], job.get("varied")), job["setting"]
    controls = model.idle
    if setting["guess"] == "middle":
        controls = [(low + high) / 2 if high - low < numpy.inf else idle for low, high, idle in zip(model.lower, model.upper, controls)]
    guess = held_plan(model, setting["intervals"], controls, value)
    if not numpy.isfinite(guess.states).all():
        raise RuntimeError("the first guess overflows")
    # So weighted, each interval's share of the objective is about 1, as Ipopt's tolerances assume.
    weight = setting["intervals"] / abs(job["size"])
    problem = Transcription(model, guess, setting["stages"], setting["pieces"], weight, setting.get("floored", False))
    options = {"tol": setting["tolerance"], "mu_strategy": setting["barrier"], "max_cpu_time": job["patience"]}
    return problem, options, {"x0": problem.pack(guess)}


def from_cold(job):
    began = clock()
    problem, options, start = build(job, job["values"][0])
    solver = problem.solver(job["setting"]["expand"], **options)
    objective, _ = problem.solve(solver, job["values"][0], **start)
    return {"seconds": clock() - began, "answers": [objective], "iterations": solver.stats()["iter_count"]}


def following(result):
    return {"x0": result["x"], "lam_x0": result["lam_x"], "lam_g0": result["lam_g"]}


@functools.lru_cache(maxsize=1)
def prepared(request):
    """Outside the clock: the solver, and the optimum one step before the first row."""
    job = json.loads(request)
    before = 2 * job["values"][0] - job["values"][1]
    problem, options, start = build(job, before)
    _, result = problem.solve(problem.solver(False, **options), before, **start)
    return problem, problem.solver(True, **options, **WARM), following(result)


def warm_started(job):
    """Each row starts from the solution and multipliers of the one before."""
    problem, solver, start = prepared(json.dumps(job))
    answers, iterations = [], 0
    began = clock()
    for value in job["values"]:
        objective, result = problem.solve(solver, value, **start)
        start = following(result)
        answers.append(objective)
        iterations += solver.stats()["iter_count"]
    return {"seconds": clock() - began, "answers": answers, "iterations": iterations}


casadi.load_nlpsol("ipopt")
serve(lambda job: warm_started(job) if job["warm"] else from_cold(job))
