"""The boarding-school epidemic, fitted by SciPy's least_squares with LSODA: estimates only, from one start."""

import numpy
from scipy.integrate import odeint, solve_ivp
from scipy.optimize import least_squares
from serve import clock, serve

INITIAL = [762.0, 1.0]
GUESS = [1.5, 0.5]


def rates(_, y, beta, gamma):
    # Python's own floats are quicker than NumPy's scalars.
    susceptible, infected = y.tolist()
    infections = beta * susceptible * infected / 763
    return -infections, infections - gamma * infected


def fit(job):
    times, observed = numpy.array([0.0, *job["time"]]), numpy.array(job["observed"])
    tolerances = {"rtol": job["tolerance"], "atol": job["tolerance"]}

    def by_odeint(p):
        return odeint(rates, INITIAL, times, tuple(p.tolist()), tfirst=True, **tolerances)[1:, 1] - observed

    def by_solve_ivp(p):
        run = solve_ivp(rates, (0, times[-1]), INITIAL, "LSODA", times[1:], args=tuple(p.tolist()), **tolerances)
        return run.y[1] - observed

    residuals = by_odeint if job["interface"] == "odeint" else by_solve_ivp
    answers = []
    began = clock()
    for _ in range(job["rows"]):
        answers.extend(least_squares(residuals, GUESS, method=job["method"], ftol=job["ftol"]).x.tolist())
    return {"seconds": clock() - began, "answers": answers}


serve(fit)
