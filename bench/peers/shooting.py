"""RK4 multiple shooting with CasADi and Ipopt. Reads one JSON request a line, and answers each with one line."""

import json
import os
import runpy
import sys
import time

import casadi
import numpy

QUIET = {"print_level": 0, "sb": "yes", "max_iter": 300}
WARM = {
    "warm_start_init_point": "yes",
    "warm_start_bound_push": 1e-9,
    "warm_start_mult_bound_push": 1e-9,
    "mu_init": 1e-6,
}


class Problem:
    """The nonlinear program for one model on one grid, with the varied parameter left open."""

    def __init__(self, job):
        self.job, self.shape, self.code = job, job["shape"], runpy.run_path(job["code"])
        shape, count = self.shape, job["intervals"]
        self.h = shape["span"] / count
        self.shift = round(shape["lag"] / self.h)
        self.step = self.make_step()
        nodes = count + job["linear"]
        p = casadi.MX.sym("p")
        later = casadi.MX.sym("x", shape["states"], count)
        u = casadi.MX.sym("u", len(shape["idle"]), nodes)
        initial = casadi.DM(shape["initial"])
        x = casadi.horzcat(initial, later)
        past = casadi.horzcat(casadi.repmat(initial, 1, self.shift), x)
        ends, costs = self.step.map(count)(
            x[:, :count], u[:, :count], u[:, nodes - count :], past[:, :count], past[:, 1 : count + 1], p
        )
        weights = numpy.exp(-shape["discount"] * self.h * numpy.arange(count + 1))
        payoff = self.call("terminal", 1, p, x[:, count])
        objective = casadi.mtimes(costs, weights[:count]) + weights[count] * payoff
        self.nlp = {"x": casadi.veccat(later, u), "p": p, "f": shape["sign"] * objective, "g": casadi.vec(ends - later)}
        free = [numpy.inf] * later.numel()
        self.bounds = {
            "lbx": casadi.DM([-value for value in free] + shape["lower"] * nodes),
            "ubx": casadi.DM(free + shape["upper"] * nodes),
            "lbg": 0,
            "ubg": 0,
        }

    def call(self, routine, size, p, *inputs):
        constants, out = [0] * self.job["constants"], [0] * size
        self.code["setup"]([p], constants)
        self.code[routine](*inputs, constants, out)
        return casadi.vertcat(*out)

    def make_step(self):
        """One RK4 step and its cost. Controls and lagged states are linear between their values at its ends."""
        shape, h = self.shape, self.h
        x, z0, z1 = (casadi.SX.sym(name, shape["states"]) for name in ("x", "z0", "z1"))
        u0, u1 = (casadi.SX.sym(name, len(shape["idle"])) for name in ("u0", "u1"))
        p = casadi.SX.sym("p")
        rate, end, cost = 0, x, 0
        for part, weight in ((0, 1), (0.5, 2), (0.5, 2), (1, 1)):
            y = x + part * h * rate
            u = (1 - part) * u0 + part * u1 if self.job["linear"] else u0
            z = [(1 - part) * z0[i] + part * z1[i] for i in shape["lagged"]]
            rate = self.call("rates", shape["states"], p, y, u, z)
            end = end + weight * h / 6 * rate
            discount = numpy.exp(-shape["discount"] * part * h)
            cost = cost + weight * h / 6 * discount * self.call("running", 1, p, y, u)
        return casadi.Function("step", [x, u0, u1, z0, z1, p], [end, cost], {"cse": True})

    def solver(self, warm):
        """Expanding the graph makes it slower to build and faster to run, so only the reused solver is expanded."""
        tolerance = self.job["tolerance"]
        ipopt = {**QUIET, "tol": tolerance, **(WARM if warm else {})}
        options = {"ipopt": ipopt, "expand": warm, "print_time": False, "show_eval_warnings": False}
        options.update(calc_lam_p=False, no_nlp_grad=True)
        return casadi.nlpsol("solver", "ipopt", self.nlp, options)

    def solve(self, solver, value, **start):
        result = solver(p=value, **self.bounds, **start)
        stats = solver.stats()
        if not stats["success"]:
            raise RuntimeError(stats["return_status"])
        following = {"x0": result["x"], "lam_x0": result["lam_x"], "lam_g0": result["lam_g"]}
        return self.shape["sign"] * float(result["f"]), stats["iter_count"], following

    def solve_cold(self, value):
        """Starts from the run with the controls idle."""
        idle, count = casadi.DM(self.shape["idle"]), self.job["intervals"]
        past = [casadi.DM(self.shape["initial"])] * (self.shift + 1)
        for k in range(count):
            past.append(self.step(past[-1], idle, idle, past[k], past[min(k + 1, len(past) - 1)], value)[0])
        guess = casadi.vertcat(*past[-count:], casadi.repmat(idle, count + self.job["linear"]))
        return self.solve(self.solver(False), value, x0=guess)


def build_and_solve(job):
    began = time.perf_counter()
    objective, iterations, _ = Problem(job).solve_cold(job["values"][0])
    return {"seconds": time.perf_counter() - began, "answers": [objective], "iterations": iterations}


prepared = {}


def resolve(job):
    """Each row starts from the one before, and the first from a neighbour that is solved outside the clock."""
    key, values = json.dumps(job), job["values"]
    if key not in prepared:
        problem = Problem(job)
        start = problem.solve_cold(2 * values[0] - values[1])[2]
        prepared[key] = problem, problem.solver(True), start
    problem, solver, start = prepared[key]
    clock = time.process_time if os.environ.get("ECOSWEEP_BENCH_CPU_TIME") else time.perf_counter
    answers, total = [], 0
    began = clock()
    for value in values:
        objective, iterations, start = problem.solve(solver, value, **start)
        answers.append(objective)
        total += iterations
    return {"seconds": clock() - began, "answers": answers, "iterations": total}


casadi.load_nlpsol("ipopt")
for line in sys.stdin:
    request = json.loads(line)
    try:
        reply = (resolve if request["warm"] else build_and_solve)(request)
    except RuntimeError as error:
        reply = {"failure": str(error)}
    print(json.dumps(reply), flush=True)
