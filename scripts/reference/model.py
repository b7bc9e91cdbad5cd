"""A model's data as CasADi expressions. It shares no code with ecosweep, so that its answers can check ours.

It reads what the test problems use: ASCII formulas, constant histories, and no inputs, events or indices.
"""

import ast
import functools
import math
import operator
import re

import casadi

OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
FUNCTIONS = {
    **{name: getattr(casadi, name) for name in ("exp", "log", "sqrt", "sin", "cos", "tan", "tanh")},
    "abs": casadi.fabs,
    "if": casadi.if_else,
    "max": lambda *values: functools.reduce(casadi.fmax, values),
    "min": lambda *values: functools.reduce(casadi.fmin, values),
}
LIMITS = {"<=": (-math.inf, 0), ">=": (0, math.inf), "=": (0, 0)}


class Model:
    """Symbols `x`, `u`, `t` and `p`, the varied parameter; `delays` maps a name and a lag to a further symbol."""

    def __init__(self, data, varied=None):
        self.states, self.controls = list(data["states"]), list(data.get("controls", {}))
        self.x, self.u = casadi.SX.sym("x", len(self.states)), casadi.SX.sym("u", len(self.controls))
        self.t, self.p = casadi.SX.sym("t"), casadi.SX.sym("p")
        self.delays = {}
        self.formulas = {**data.get("parameters", {}), **data.get("definitions", {})}
        self.known = {"pi": math.pi, "t": self.t, varied: self.p}
        self.known.update(zip(self.states + self.controls, casadi.vertsplit(casadi.vertcat(self.x, self.u))))

        limits = list(data.get("controls", {}).values())
        self.initial = [self.number(value) for value in data["states"].values()]
        self.floors = [-math.inf if name in data.get("signed", []) else 0 for name in self.states]
        self.lower = [self.number(limit["min"]) if "min" in limit else -math.inf for limit in limits]
        self.upper = [self.number(limit["max"]) if "max" in limit else math.inf for limit in limits]
        idle = [self.number(limit.get("idle", 0)) for limit in limits]
        self.idle = [min(max(value, low), high) for value, low, high in zip(idle, self.lower, self.upper)]
        self.history = dict(zip(self.states + self.controls, self.initial + self.idle))
        self.history.update({name: self.number(value) for name, value in data.get("history", {}).items()})

        self.start, end = self.number(data["time"].get("start", 0)), data["time"]["end"]
        ends = (end["min"], end["max"]) if isinstance(end, dict) else (end, end)
        self.spans = [self.number(end) - self.start for end in ends]

        objective, constraints = data["objective"], data.get("constraints", {})
        self.sign = -1 if objective["sense"] == "maximize" else 1
        weight = casadi.exp(-self.number(objective.get("discount", 0)) * (self.t - self.start))
        self.rates = casadi.vertcat(*(self.evaluate(data["equations"][name]) for name in self.states))
        self.running, self.terminal = (weight * self.evaluate(objective.get(key, 0)) for key in ("running", "terminal"))
        self.path, self.final = ([self.constraint(text) for text in constraints.get(key, [])] for key in ("path", "final"))

    def number(self, formula):
        return float(self.evaluate(formula))

    def evaluate(self, formula):
        # A prefix keeps names such as `if` and `lambda` clear of Python's keywords.
        text = re.sub(r"(?<![\w.])(?=[A-Za-z_])", "_", str(formula)).replace("^", "**")
        return casadi.SX(self.walk(ast.parse(" ".join(text.split()), mode="eval").body))

    def walk(self, node):
        if isinstance(node, ast.Constant):
            return float(node.value)
        if isinstance(node, ast.Name):
            name = node.id[1:]
            if name not in self.known:
                self.known[name] = self.evaluate(self.formulas[name])
            return self.known[name]
        if isinstance(node, ast.UnaryOp):
            return OPERATORS[type(node.op)](self.walk(node.operand))
        if isinstance(node, ast.BinOp):
            return OPERATORS[type(node.op)](self.walk(node.left), self.walk(node.right))
        if isinstance(node, ast.Compare):
            return OPERATORS[type(node.ops[0])](self.walk(node.left), self.walk(node.comparators[0]))
        if node.func.id == "_delay":
            return self.delays.setdefault((node.args[0].id[1:], float(self.walk(node.args[1]))), casadi.SX.sym("z"))
        return FUNCTIONS[node.func.id[1:]](*map(self.walk, node.args))

    def constraint(self, text):
        """The left side less the right, and the limits of that difference."""
        left, relation, right = re.split(r"(<=|>=|=)", text, maxsplit=1)
        return self.evaluate(left) - self.evaluate(right), *LIMITS[relation]
