"""A model's optimal control problem as a nonlinear program for Ipopt (Betts 2010, chapter 4).

The mesh runs from 0 to 1 and is stretched over the horizon, whose length is a variable too. A lag must be a whole
number of intervals of an even mesh.
"""

from dataclasses import dataclass

import casadi
import numpy

QUIET = {"print_time": False, "show_eval_warnings": False, "calc_lam_p": False, "no_nlp_grad": True}
# With its own scaling, MUMPS pivots away the band of these systems: it is slower, and on fine meshes runs out of memory.
IPOPT = {"print_level": 0, "sb": "yes", "mumps_permuting_scaling": 0, "mumps_scaling": 0}


@dataclass
class Plan:
    """States at the mesh's nodes, and controls at the left and the right end of each interval, one row a name."""

    mesh: numpy.ndarray
    span: float
    states: numpy.ndarray
    left: numpy.ndarray
    right: numpy.ndarray

    def states_at(self, places):
        return numpy.array([numpy.interp(places, self.mesh, row) for row in self.states])

    def on(self, mesh):
        """The same plan on a mesh that holds every node of this one."""
        k = numpy.searchsorted(self.mesh, (mesh[:-1] + mesh[1:]) / 2) - 1
        slopes = (self.right - self.left)[:, k] / numpy.diff(self.mesh)[k]
        left, right = (self.left[:, k] + slopes * (ends - self.mesh[k]) for ends in (mesh[:-1], mesh[1:]))
        return Plan(mesh, self.span, self.states_at(mesh), left, right)


def held_plan(model, intervals, controls, value=0, simulated=True):
    """A first guess: constant controls, and states that follow them (lags read the history) or else stay put."""
    mesh, span = numpy.linspace(0, 1, intervals + 1), numpy.sqrt(model.spans[0] * model.spans[1])
    states = numpy.tile(numpy.array(model.initial)[:, None], intervals + 1)
    if simulated:
        rates = casadi.Function("rates", [model.x, model.u, model.t, model.p, delayed_symbols(model)], [model.rates])
        past = [model.history[name] for name, _ in model.delays]
        h = span / intervals
        end, _ = rk4_step(lambda x, at, _: (rates(x, controls, model.t + at * h, value, past), 0), model.x, h)
        run = casadi.Function("step", [model.x, model.t], [end]).mapaccum(intervals)
        states[:, 1:] = run(model.initial, model.start + span * mesh[None, :-1]).full()
    held = numpy.tile(numpy.array(controls, dtype=float)[:, None], intervals)
    return Plan(mesh, span, states, held, held)


def delayed_symbols(model):
    return casadi.vertcat(casadi.SX(0, 1), *model.delays.values())


def rk4_step(field, x, h):
    """`field` takes a state, a place in the step, and that place's number among 0, 1/2 and 1."""
    rate, end, cost = 0, x, 0
    for place, weight in ((0, 1), (0.5, 2), (0.5, 2), (1, 1)):
        rate, running = field(x + place * h * rate, place, int(2 * place))
        end, cost = end + weight * h / 6 * rate, cost + weight * h / 6 * running
    return end, cost


class Transcription:
    """`stages` Gauss points on each interval, or multiple shooting with one step of RK4 if that is 0.

    `pieces` shapes the controls: "constant", "linear", or "broken", which is linear and may jump at the nodes.
    Variables are divided by their sizes in `guess`. `floored` keeps populations from going negative on the way.
    """

    def __init__(self, model, guess, stages, pieces, weight=1, floored=False):
        self.model, self.mesh, self.stages, self.pieces, self.weight = model, guess.mesh, stages, pieces, weight
        self.places = casadi.collocation_points(stages, "legendre") if stages else [0, 0.5, 1]
        count, n = len(self.mesh) - 1, len(model.states)
        self.x_size = sizes(guess.states, numpy.abs(guess.states).max(axis=1) > 0)
        bounds = numpy.nan_to_num([model.lower, model.upper], posinf=0, neginf=0).T
        self.u_size = sizes(numpy.hstack([guess.left, bounds]), numpy.isfinite(model.upper))

        columns = {"constant": count, "linear": count + 1, "broken": 2 * count}[pieces]
        later, inner = casadi.MX.sym("x", n, count), casadi.MX.sym("y", n * stages, count)
        u, p = casadi.MX.sym("u", len(model.controls), columns), casadi.MX.sym("p")
        free = casadi.MX.sym("span", int(model.spans[0] < model.spans[1]))
        span = free * model.spans[1] if free.numel() else model.spans[1]
        x = casadi.horzcat(casadi.DM(numpy.array(model.initial) / self.x_size), later)
        left, right = u[:, :count], u[:, columns - count :]

        interval, limits = self.interval_function()
        times = model.start + span * casadi.DM(self.mesh).T
        past = self.delayed_values(x, inner, left, right)
        defects, costs = interval.map(count)(x[:, :-1], later, inner, left, right, past, times[:-1], times[1:], p)
        closing = casadi.vertcat(model.terminal, *(gap for gap, _, _ in model.final))
        ending = casadi.Function("ending", [model.x, model.t, model.p], [closing])(x[:, -1] * self.x_size, times[-1], p)
        limits = limits * count + [(low, high) for _, low, high in model.final]

        variables = casadi.veccat(later, inner, u, free)
        objective = model.sign * weight * (casadi.sum2(costs) + ending[0])
        self.nlp = {"x": variables, "p": p, "f": objective, "g": casadi.veccat(defects, ending[1:, 0])}
        self.unpack = casadi.Function("unpack", [variables], [casadi.MX(span), x, left, right])
        self.bounds = {"lbg": casadi.DM([low for low, _ in limits]), "ubg": casadi.DM([high for _, high in limits])}
        floors, ceilings = model.floors if floored else [-numpy.inf] * n, [numpy.inf] * n
        for key, extremes, controls, longest in (("lbx", floors, model.lower, 0), ("ubx", ceilings, model.upper, 1)):
            states = numpy.tile(extremes, count * (stages + 1))
            spans = [model.spans[longest] / model.spans[1]] * free.numel()
            self.bounds[key] = casadi.DM(numpy.hstack([states, numpy.tile(controls / self.u_size, columns), spans]))

    def delayed_values(self, x, inner, left, right):
        """One row for each delayed term at each place. Shooting takes a state as linear between its nodes."""
        model, count, rows = self.model, len(self.mesh) - 1, [casadi.MX(0, len(self.mesh) - 1)]
        for j, place in enumerate(self.places):
            for name, lag in model.delays:
                shift = lag / model.spans[1] * count
                if abs(shift - round(shift)) > 1e-9 or model.spans[0] < model.spans[1]:
                    raise RuntimeError(f"a lag of {lag} is not a whole number of intervals")
                if name in model.controls:
                    i = model.controls.index(name)
                    row = self.u_size[i] * ((1 - place) * left[i, :] + place * right[i, :])
                else:
                    i = model.states.index(name)
                    line = (1 - place) * x[i, :-1] + place * x[i, 1:]
                    row = self.x_size[i] * (inner[j * len(model.states) + i, :] if self.stages else line)
                rows.append(casadi.horzcat(casadi.DM.ones(1, round(shift)) * model.history[name], row)[:count])
        return casadi.vertcat(*rows)

    def interval_function(self):
        """One interval's defects and path constraints, and its cost. Also the limits of the former."""
        model, n, lags = self.model, len(self.model.states), len(self.model.delays)
        x0, x1, inner = casadi.SX.sym("x0", n), casadi.SX.sym("x1", n), casadi.SX.sym("y", n * self.stages)
        u0, u1 = (casadi.SX.sym(name, len(model.controls)) for name in ("u0", "u1"))
        past, t0, t1 = casadi.SX.sym("z", lags * len(self.places)), casadi.SX.sym("t0"), casadi.SX.sym("t1")
        h, arguments = t1 - t0, [model.x, model.u, model.t, model.p]
        outputs = [model.rates / self.x_size, model.running]
        slopes = casadi.Function("slopes", [*arguments, delayed_symbols(model)], outputs)

        def point(x, place):
            u = u0 if self.pieces == "constant" else (1 - place) * u0 + place * u1
            return x * self.x_size, u * self.u_size, (1 - place) * t0 + place * t1, model.p

        def field(x, place, j):
            return slopes(*point(x, place), past[j * lags : (j + 1) * lags, 0])

        ys = casadi.vertsplit(inner, n) if self.stages else []
        if self.stages:
            slope_weights, end_weights, cost_weights = casadi.collocation_coeff(self.places)
            rates, costs = zip(*(field(y, place, j) for j, (y, place) in enumerate(zip(ys, self.places))))
            values = casadi.horzcat(x0, *ys)
            rows = [casadi.vec(values @ slope_weights - h * casadi.horzcat(*rates)), values @ end_weights - x1]
            cost = h * casadi.horzcat(*costs) @ cost_weights
        else:
            end, cost = rk4_step(field, x0, h)
            rows = [end - x1]
        limits = [(0, 0)] * (n * (self.stages + 1))

        for gap, low, high in model.path:
            on_states, on_controls = (casadi.depends_on(gap, symbols) for symbols in (model.x, model.u))
            points = [(x1, 1)]
            if on_controls and (on_states or self.pieces != "constant"):
                points.append((x0, 0))
            if on_states and self.pieces == "broken" and low < high:
                points.extend(zip(ys, self.places))
            rows.extend(casadi.Function("gap", arguments, [gap])(*point(x, place)) for x, place in points)
            limits.extend([(low, high)] * len(points))
        inputs = [x0, x1, inner, u0, u1, past, t0, t1, model.p]
        return casadi.Function("interval", inputs, [casadi.vertcat(*rows), cost], {"cse": True}), limits

    def solver(self, expand, **ipopt):
        options = {**QUIET, "expand": expand, "ipopt": {**IPOPT, **ipopt}}
        return casadi.nlpsol("solver", "ipopt", self.nlp, options)

    def pack(self, plan):
        starts, widths = self.mesh[:-1], numpy.diff(self.mesh)
        inner = [plan.states_at(starts + place * widths).T / self.x_size for place in self.places[: self.stages]]
        extra = {"constant": plan.right[:, :0], "linear": plan.right[:, -1:], "broken": plan.right}[self.pieces]
        controls = numpy.hstack([plan.left, extra]).T / self.u_size
        span = [plan.span / self.model.spans[1]] * (self.model.spans[0] < self.model.spans[1])
        parts = [plan.states[:, 1:].T / self.x_size, numpy.hstack(inner) if inner else [], controls, span]
        return numpy.hstack([numpy.ravel(part) for part in parts])

    def solve(self, solver, value=0, **start):
        """The objective in the model's own sense, and Ipopt's result. Raises RuntimeError if Ipopt fails."""
        result = solver(p=value, **self.bounds, **start)
        if not solver.stats()["success"]:
            raise RuntimeError(solver.stats()["return_status"])
        return self.model.sign * float(result["f"]) / self.weight, result

    def plan_of(self, result):
        span, states, left, right = (part.full() for part in self.unpack(result["x"]))
        u_size = self.u_size[:, None]
        return Plan(self.mesh, span.item(), states * self.x_size[:, None], left * u_size, right * u_size)


def sizes(rows, is_informative):
    """Each row's largest size, or 1 where that says nothing or is small: a guess may leave a state near zero."""
    return numpy.where(is_informative, numpy.maximum(numpy.abs(rows).max(axis=1), 1), 1)
