"""Answers for the cases in test/fixtures/cases/plans and corners, by CasADi with Ipopt, SciPy, or a closed form.

Each problem is written out again by hand here, so nothing is shared with ecosweep's own rewrites.
Run `python scripts/reference/plans.py [NAME...]`. It updates those cases in each folder's cases.json.
"""

import json
import math
import sys
from pathlib import Path

import casadi as ca
import numpy as np
from scipy.integrate import quad, solve_ivp
from scipy.optimize import minimize_scalar

CASES = Path(__file__).resolve().parents[2] / "test/fixtures/cases"
SHOOTING = "CasADi with Ipopt, multiple shooting with RK4 on two grids, extrapolated"
SCIPY = "SciPy DOP853 and Brent"
ANSWERS = {}


def case(folder, method):
    def register(function):
        ANSWERS[function.__name__.replace("_", "-")] = (folder, method, function)
        return function

    return register


class Shooting:
    """One problem, whose states start on the path of the guessed controls."""

    def __init__(self, start):
        self.opti = ca.Opti()
        self.x = ca.vertcat(*start)
        self.guesses = {}
        self.t = 0

    def choose(self, low, high, guess):
        value = self.variable(ca.DM(guess))
        self.opti.subject_to(self.opti.bounded(low, value, high))
        return value

    def variable(self, guess):
        value = self.opti.variable(guess.numel())
        self.opti.set_initial(value, guess)
        self.guesses[hash(value)] = guess
        return value

    def step(self, rates, h):
        x, t = self.x, self.t
        k1 = ca.vertcat(*rates(t, x))
        k2 = ca.vertcat(*rates(t + h / 2, x + h / 2 * k1))
        k3 = ca.vertcat(*rates(t + h / 2, x + h / 2 * k2))
        k4 = ca.vertcat(*rates(t + h, x + h * k3))
        after = ca.MX(x + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4))
        inputs = ca.symvar(after)
        self.x = self.variable(ca.Function("step", inputs, [after]).call([self.guesses[hash(v)] for v in inputs])[0])
        self.opti.subject_to(self.x == after)
        self.t = t + h

    def run(self, rates, length, steps):
        for _ in range(steps):
            self.step(rates, length / steps)

    def minimise(self, cost, sign=1, **named):
        self.opti.minimize(cost)
        options = {"print_level": 0, "sb": "yes", "tol": 1e-11, "max_iter": 300, "bound_relax_factor": 0}
        self.opti.solver("ipopt", {"print_time": False, "expand": True}, options)
        found = self.opti.solve()
        return {"objective": sign * found.value(cost), **{f"constants.{k}": found.value(v) for k, v in named.items()}}


def extrapolated(solve, steps, order):
    coarse, fine = solve(steps), solve(2 * steps)
    print(f"  the grids differ by {abs(fine['objective'] / coarse['objective'] - 1):.1e}")
    return {key: fine[key] + (fine[key] - coarse[key]) / (2**order - 1) for key in fine}


def shooting(folder, steps, order):
    def register(solve):
        answer = lambda: extrapolated(solve, steps, order)
        answer.__name__ = solve.__name__
        return case(folder, SHOOTING)(answer)

    return register


def best_of(cost, low, high, name, sign=1):
    grid = np.linspace(low, high, 41)
    i = int(np.argmin([cost(x) for x in grid]))
    bounds = (grid[max(i - 1, 0)], grid[min(i + 1, 40)])
    found = minimize_scalar(cost, bounds=bounds, method="bounded", options={"xatol": 1e-10})
    return {"objective": sign * found.fun, f"constants.{name}": found.x}


def flow(rates, x, start, end, **more):
    return solve_ivp(rates, (start, end), x, method="DOP853", rtol=1e-12, atol=1e-14, **more)


def sir(u, x, b=0.5, g=0.25):
    return [-b * (1 - u) * x[0] * x[1], b * (1 - u) * x[0] * x[1] - g * x[1]]


@case("plans", SCIPY)
def constant_effort():
    rates = lambda E: lambda t, x: [0.8 * x[0] * (1 - x[0]) - 0.5 * E * x[0], math.exp(-0.05 * t) * (E - 5 * E * x[0])]
    return best_of(lambda E: flow(rates(E), [0.9, 0], 0, 20).y[1, -1], 0, 3, "E", -1)


@shooting("plans", 80, 2)
def quota_and_stocking(n):
    p = Shooting([0.6, 0])
    for _ in range(6):
        q = p.choose(0, 0.6, 0.2)
        for _ in range(n):
            v = p.choose(0, 1, 0.1)
            growth = lambda t, x: (0.8 + 0.4 * ca.sin(2 * math.pi * t)) * x[0] * (1 - x[0])
            p.step(lambda t, x: [growth(t, x) - q + v, ca.exp(-0.1 * t) * (q - q**2 / 2 - 4 * v**2)], 1 / n)
            p.opti.subject_to(p.x[0] >= 0.4)
    return p.minimise(-p.x[1], -1)


@shooting("plans", 2, 4)
def late_vaccine(n):
    p = Shooting([0.99, 0.01, 0])
    weeks = [p.choose(0, 0.05, 0.005) for _ in range(8)]
    for day in range(56):
        v = weeks[(day - 5) // 7] if day >= 5 else 0
        p.run(lambda t, x: [-0.4 * x[0] * x[1] - v * x[0], 0.4 * x[0] * x[1] - 0.2 * x[1], x[1]], 1, n)
    p.opti.subject_to(7 * sum(weeks) <= 0.5)
    return p.minimise(p.x[2] + 700 * sum(v**2 for v in weeks))


@shooting("plans", 60, 4)
def release_date(n):
    p = Shooting([1, 0, 0])
    s, r = p.choose(0, 10, 3), p.choose(0, 10, 3)
    rates = lambda t, x: [0.6 * x[0] * (1 - x[0] / 20) - 0.3 * x[0] * x[1], 0.05 * x[0] * x[1] - 0.7 * x[1], x[0]]
    p.run(rates, s, n)
    p.x = p.x + ca.vertcat(0, r, r**2)
    p.run(rates, 10 - s, n)
    return p.minimise(p.x[2], s=s)


@shooting("plans", 60, 4)
def lockdown_window(n):
    p = Shooting([0.99, 0.01])
    s, length, c = p.choose(0, 30, 14), p.choose(5, 40, 15), p.choose(0, 0.6, 0.5)
    for u, span in [(0, s), (c, length), (0, 100 - s - length)]:
        p.run(lambda t, x: sir(u, x), span, n)
    p.opti.subject_to(c * length <= 8)
    return p.minimise(0.99 - p.x[0], s=s, L=length, c=c)


@case("plans", SCIPY)
def lowest_peak_date():
    def peak(s):
        x, heights = [0.99, 0.01], []
        for u, start, end in [(0, 0, s), (0.5, s, s + 20), (0, s + 20, 120)]:
            run = flow(lambda t, x: sir(u, x), x, start, end, events=lambda t, x: sir(u, x)[1])
            x = run.y[:, -1]
            heights += [x[1], *(top[1] for top in run.y_events[0])]
        return max(heights)

    return best_of(peak, 0.01, 40, "s")


@shooting("plans", 28, 4)
def worst_scenario(n):
    p = Shooting([0.99, 0.01, 0.99, 0.01, 0, 0, 0])
    for _ in range(6):
        u = p.choose(0, 0.6, 0.2)
        p.run(lambda t, x: [*sir(u, x[:2], 0.6, 0.3), *sir(u, x[2:], 0.2, 0.1), 0.3 * x[1], 0.1 * x[3], u**2], 14, n)
    worst = p.choose(0, 2, 1)
    p.opti.subject_to([worst >= p.x[4], worst >= 1.4 * p.x[5]])
    return p.minimise(p.x[6] + 12 * worst)


@shooting("plans", 20, 4)
def doses_and_milestone(n):
    p = Shooting([1, 0, 0])
    for week in range(6):
        d = p.choose(0, 10, 2)
        p.x = p.x + ca.vertcat(0, d, 0.02 * d**2)
        p.opti.subject_to(p.x[1] <= 2.45)
        p.run(lambda t, x: [0.05 * x[0] * (1 - x[0] / 5) - 0.08 * x[1] * x[0], -0.3 * x[1], 0], 7, n)
        if week == 2:
            p.opti.subject_to(p.x[0] <= 0.5)
    return p.minimise(p.x[0] + p.x[2])


@shooting("plans", 400, 2)
def mean_and_trough(n):
    p = Shooting([0.8, 0])
    trough = p.choose(0, 0.8, 0.4)
    for _ in range(n):
        u = p.choose(0, 1, 0.4)
        p.step(lambda t, x: [(1 + 0.8 * ca.sin(2 * math.pi * t)) * x[0] * (1 - x[0]) - u * x[0], u * x[0] - u**2 / 4], 4 / n)
        p.opti.subject_to(p.x[0] >= trough)
    return p.minimise(-p.x[1] / 4 - 0.1 * trough, -1)


@case("plans", SCIPY)
def closed_season():
    def loss(s):
        x = [0.5, 0]
        for F, length in [(0, s), (1.5, 1 - s)] * 8:
            x = flow(lambda t, x: [x[0] * (1 - x[0]) - F * x[0], -F * x[0]], x, 0, length).y[:, -1]
        return x[1]

    return best_of(loss, 0.001, 0.999, "s", -1)


@case("plans", "closed form of a renewal process, whose tail beyond the horizon is below 1e-12, and Brent")
def spray_threshold():
    def cost(h):
        period = math.log(h) / 0.5
        kept = math.exp(-0.15 * period)
        return ((h * kept - 1) / 0.35 + 4 * kept) / (1 - kept)

    return best_of(cost, 1.5, 9, "h")


@shooting("plans", 10, 4)
def fastest_recovery(n):
    def ending_in(year):
        p = Shooting([0.1, 0])
        for length in [1] * year + [p.choose(0, 1, 0.5)]:
            v = p.choose(0, 1, 0.1)
            p.run(lambda t, x: [0.3 * x[0] * (1 - x[0]) + v, 1 + 40 * v**2], length, n)
        p.opti.subject_to(p.x[0] >= 0.8)
        return p.minimise(p.x[1])

    return min((ending_in(year) for year in range(1, 7)), key=lambda found: found["objective"])


@case("plans", "closed form: K tanh(r/4), from a stock of K/(1 + exp(r/2))")
def sustained_pulse():
    return {"objective": 100 * math.tanh(0.2), "constants.x0": 100 / (1 + math.exp(0.4))}


@shooting("plans", 20, 4)
def delayed_pulses(n):
    # The method of steps: each stage reads the same stage of the step one lag earlier.
    p = Shooting([0.8])
    past, catch, h = [[0.8] * 4] * n, 0, 0.5 / n
    for half in range(1, 13):
        for _ in range(n):
            stages, earlier = [], past[-n]
            p.step(lambda t, x: [stages.append(x) or 1.2 * x * (1 - earlier[len(stages) - 1])], h)
            past.append(stages)
        if half % 2 == 0 and half < 12:
            share = p.choose(0, 0.8, 0.3)
            catch += math.exp(-0.025 * half) * (share * p.x - 0.3 * share**2)
            p.x = (1 - share) * p.x
    return p.minimise(-catch - 0.5 * math.exp(-0.3) * p.x, -1)


@shooting("plans", 100, 4)
def stocking_density(n):
    p = Shooting([5, 0.05])
    fry, end = p.choose(0.1, 20, 5), p.choose(1, 30, 12)
    p.x = ca.vertcat(fry, 0.05)
    p.run(lambda t, x: [-0.1 * x[0], x[1] ** (2 / 3) / (1 + 0.2 * x[0]) - 0.3 * x[1]], end, n)
    return p.minimise(0.1 * fry - ca.exp(-0.1 * end) * p.x[0] * p.x[1], -1, n0=fry)


@shooting("corners", 240, 2)
def vaccine_supply(n):
    # Asking for more than the supply only costs, so the doses can be the control.
    p = Shooting([1000, 10, 0])
    for k in range(n):
        v = p.choose(0, 30, 30 if k < n / 4 else 0.5)
        p.step(lambda t, x: [-3e-4 * x[0] * x[1] - v, 3e-4 * x[0] * x[1] - 0.1 * x[1], x[1] + 100 * (v / x[0]) ** 2], 60 / n)
        p.opti.subject_to(p.x[0] >= v / 0.9)
    return p.minimise(p.x[2])


@shooting("corners", 400, 2)
def excess_deaths(n):
    p = Shooting([0.99, 0.01, 0])
    excess = 0
    for k in range(n):
        u, over = p.choose(0, 0.7, 0.3), p.choose(0, 1, 0.01)
        p.step(lambda t, x: [*sir(u, x), u**2 + x[1]], 80 / n)
        p.opti.subject_to(over >= p.x[1] - 0.05)
        excess += over * 80 / n * (0.5 if k == n - 1 else 1)
    return p.minimise(p.x[2] + 50 * excess)


@shooting("corners", 400, 2)
def limited_market(n):
    # Nothing is caught that cannot be sold, so the share of the demand that is met can be the control.
    p = Shooting([0.9, 0])
    for _ in range(n):
        share = p.choose(0, 1, 0.5)
        catch = lambda t: share * (0.22 + 0.1 * ca.sin(t))
        p.step(lambda t, x: [x[0] * (1 - x[0]) - catch(t), catch(t) - 0.1 * (catch(t) / x[0]) ** 2], 10 / n)
    return p.minimise(-p.x[1] - 0.3 * p.x[0], -1)


def shrunk(t):
    """The best control of the next two cases, up to its sign."""
    return max(abs(math.cos(t)) - 0.5, 0)


@case("corners", "closed form: the control is cos(t) shrunk towards 0 by a half, which just spends the budget")
def moving_budget():
    return {"objective": 2 * quad(lambda t: shrunk(t) * math.cos(t) - shrunk(t) ** 2 / 2, 0, math.pi / 3)[0]}


@case("corners", "closed form: the control is cos(t) shrunk towards 0 by a half")
def dead_zone():
    return {"objective": quad(lambda t: shrunk(t) ** 2, 0, math.pi / 3)[0]}


for name in sys.argv[1:] or ANSWERS:
    folder, method, answer = ANSWERS[name]
    values = answer()
    print(name, values)
    path = CASES / folder / "cases.json"
    cases = json.loads(path.read_text()) if path.exists() else {}
    # Twice the default accuracy. An optimum's place is known only to about the root of that.
    expect = {key: [float(f"{value:.9g}"), 2e-5 if key == "objective" else 5e-3] for key, value in values.items()}
    cases[name] = {"args": ["solve", f"{name}.yaml"], "expect": {"status": "converged", **expect}, "method": method}
    path.write_text(json.dumps(cases, indent=2) + "\n")
