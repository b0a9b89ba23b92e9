"""Times CVXPY on a problem of the benchmark, read as JSON from standard input: cvxpy_peer.py NAME SOLVER [first]."""
import json
import resource
import sys
import time

import cvxpy as cp
import numpy as np


def dense(data):
    x = cp.Variable(len(data["c"]))
    cap = quadratic(x, data["Q"]) + data["q"] @ x <= float(data["b3"])
    return cp.Problem(cp.Maximize(data["c"] @ x), [data["A1"] @ x == data["b1"], data["A2"] @ x <= data["b2"], cap]), None


def quadratic(x, matrix):
    return cp.quad_form(x, cp.psd_wrap(matrix))


def ellipsoid(data):
    x = cp.Variable(len(data["c"]))
    return cp.Problem(cp.Maximize(data["c"] @ x), [quadratic(x, data["Q"]) + data["q"] @ x <= float(data["b3"])]), None


def ellipsoids(data):
    x = cp.Variable(len(data["c"]))
    sides = [quadratic(x, data["Q1"]) + data["q"] @ x, quadratic(x, data["Q2"]), quadratic(x, data["Q3"])]
    return cp.Problem(cp.Maximize(data["c"] @ x), [side <= 10 for side in sides]), None


def portfolio(data):
    w = cp.Variable(len(data["mu"]))
    return cp.Problem(cp.Maximize(data["mu"] @ w - 2 * quadratic(w, data["S"])), [cp.sum(w) == 1, w >= 0]), None


def risk_cap(data):
    w = cp.Variable(len(data["mu"]))
    return cp.Problem(cp.Maximize(data["mu"] @ w), [cp.sum(w) == 1, w >= 0, quadratic(w, data["S"]) <= 0.0002]), None


def lasso(data):
    x = cp.Variable(data["A"].shape[1])
    return cp.Problem(cp.Minimize(cp.sum_squares(data["A"] @ x - data["b"]) + 20 * cp.norm1(x))), None


def discs(data):
    n = int(data["n"])
    x, y = cp.Variable(n), cp.Variable(n)
    return cp.Problem(cp.Maximize(cp.sum(3 * x + 4 * y)), [x[i] ** 2 + y[i] ** 2 <= 1 for i in range(n)]), None


def frontier(data):
    w, risk = cp.Variable(len(data["mu"])), cp.Parameter(nonneg=True)
    constraints = [cp.sum(w) == 1, w >= 0, quadratic(w, data["Sigma"]) <= risk]
    return cp.Problem(cp.Maximize(data["mu"] @ w), constraints), risk


def run(build, runs, solver):
    start = time.perf_counter()
    problem, risk = build(runs[0])
    optima = []
    for data in runs:
        if risk is not None:
            risk.value = float(data["risk"])
        try:
            problem.solve(solver=solver)
            optima.append(float(problem.value) if problem.status == cp.OPTIMAL else None)
        except cp.SolverError:
            optima.append(None)
    return 1000 * (time.perf_counter() - start) / len(runs), optima


def controller(data, solver):
    """Times each solve by itself, from the states that are given."""
    A, B, T = np.array(data["A"]), np.array(data["B"]), data["T"]
    x, u, x0 = cp.Variable((len(A), T + 1)), cp.Variable((B.shape[1], T)), cp.Parameter(len(A))
    constraints = [x[:, 0] == x0, x[:, 1:] == A @ x[:, :-1] + B @ u, cp.norm(u, axis=0) <= 1]
    problem = cp.Problem(cp.Minimize(cp.sum_squares(x) + 0.1 * cp.sum_squares(u)), constraints)
    milliseconds, optima = [], []
    for state in data["states"]:
        start = time.perf_counter()
        x0.value = np.array(state)
        problem.solve(solver=solver)
        milliseconds.append(1000 * (time.perf_counter() - start))
        optima.append(float(problem.value) if problem.status == cp.OPTIMAL else None)
    return {"milliseconds": milliseconds, "optima": optima}


def main(name, solver, mode=None):
    if name == "controller":
        return print(json.dumps(controller(json.load(sys.stdin), solver)))
    runs = [{key: np.array(value) for key, value in data.items()} for data in json.load(sys.stdin)]
    models = [dense, ellipsoid, ellipsoids, portfolio, risk_cap, lasso, discs, frontier]
    build = {model.__name__: model for model in models}[name]
    if mode == "first":
        calls = [run(build, runs, solver) for _ in range(2)]
        return print(json.dumps([{"milliseconds": spent, "optimum": optima[0]} for spent, optima in calls]))
    repeats = [run(build, runs, solver) for _ in range(3)]
    milliseconds, optima = sorted(repeats, key=lambda pair: pair[0])[1]
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    times = {"milliseconds": milliseconds, "firstMilliseconds": repeats[0][0]}
    print(json.dumps({"name": name, **times, "optima": optima, "megabytes": megabytes}))


if __name__ == "__main__":
    main(*sys.argv[1:])
