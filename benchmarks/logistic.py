"""Logistic regression on a9a to ‖g‖ ≤ 1e-8, beside SciPy's trust-ncg with derivatives by hand."""

from beside import best_times  # isort: skip

import argparse
from pathlib import Path

import numpy as np
from libsvm import read_libsvm
from logistic_regression import LOGISTIC
from scipy.optimize import minimize
from scipy.special import expit

import symopt

TOL = 1e-8


def with_scipy(A, b, lam):
    """The weights of the Hessian are computed once a point, and f and g share their product."""
    m, transposed, latest = len(b), A.T, {}

    def value_and_gradient(x):
        t = -b * (A @ x)
        gradient = transposed @ (-b * expit(t)) / m + 2 * lam * x
        return np.logaddexp(0, t).mean() + lam * (x @ x), gradient

    def product(x, v):
        if not np.array_equal(x, latest.get("x")):
            p = expit(A @ x)
            latest.update(x=x.copy(), weights=p * (1 - p) / m)
        return transposed @ (latest["weights"] * (A @ v)) + 2 * lam * v

    x0, options = np.zeros(A.shape[1]), {"gtol": TOL}
    return minimize(
        value_and_gradient, x0, jac=True, hessp=product, method="trust-ncg", options=options
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds libsvm/a9a")
    A, b = read_libsvm(parser.parse_args().data / "libsvm" / "a9a")
    let = {"A": A, "b": b, "m": len(b), "lam": "1/(100m)"}
    methods, x0 = ("newton-cg", "trust-steihaug"), np.zeros(A.shape[1])
    built = best_times({m: lambda m=m: symopt.generate(LOGISTIC, m, let=let) for m in methods}, 3)
    runs = {m: lambda s=solver: s(x0, TOL, history=True) for m, (_, solver) in built.items()}
    runs["SciPy trust-ncg"] = lambda: with_scipy(A, b, 1 / (100 * len(b)))
    for name, (seconds, result) in best_times(runs, 5).items():
        size = np.linalg.norm(result.jac)
        print(
            f"{name:<16} {seconds:.3f} s, {result.nit} steps, f = {result.fun:.12f}, "
            f"‖g‖ = {size:.0e}"
        )
        if name in built:
            sizes = np.array([np.linalg.norm(iterate.jac) for iterate in result.history])
            ratios = ", ".join(f"{ratio:.2g}" for ratio in (sizes[1:] / sizes[:-1])[-5:])
            print(f"{'':<16} built in {built[name][0]:.3f} s; the last ratios of ‖g‖: {ratios}")
