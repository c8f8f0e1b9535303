"""Hold SciPy's line search, BFGS update and trust-region steps to the theory.

    python examples/verify_scipy.py
    symopt verify wolfe --against examples/verify_scipy.py:line_search

SciPy has no public call for one trust-region step, so these use its private subproblem classes.
"""

import numpy as np
import scipy
from scipy import optimize
from scipy.optimize._trustregion_dogleg import DoglegSubproblem
from scipy.optimize._trustregion_exact import IterativeSubproblem
from scipy.optimize._trustregion_ncg import CGSteihaugSubproblem

import symopt


def line_search(fun, jac, x, d):
    return optimize.line_search(fun, jac, x, d)[0]


def bfgs(H, s, y):
    update = optimize.BFGS(init_scale=(H + H.T) / 2)
    update.initialize(len(s), "inv_hess")
    update.update(s, y)
    return update.get_matrix()


def solve(kind, g, B, radius):
    model = kind(np.zeros_like(g), lambda x: 0.0, lambda x: g, lambda x: B)
    return model.solve(radius)[0]


def dogleg(g, B, radius):
    return solve(DoglegSubproblem, g, B, radius)


def steihaug(g, B, radius):
    return solve(CGSteihaugSubproblem, g, B, radius)


def nearly_exact(g, B, radius):
    return solve(IterativeSubproblem, g, B, radius)


CHECKS = [
    (line_search, "armijo", {}),
    (line_search, "wolfe", {}),
    (bfgs, "secant-equation", {}),
    (bfgs, "positive-definite-update", {}),
    (dogleg, "beats-cauchy", {"definite": True}),
    (steihaug, "cauchy-decrease", {}),
    (steihaug, "beats-cauchy", {}),
    (nearly_exact, "cauchy-decrease", {}),
    # By design its step may miss the boundary by a tenth, and the best model value by a fifth.
    (nearly_exact, "cauchy-decrease", {"tolerance": 0.2}),
    (nearly_exact, "trust-region-optimality", {"tolerance": 0.2, "definite": True}),
    (nearly_exact, "trust-region-optimality", {"tolerance": 0.2}),
]

if __name__ == "__main__":
    print(f"SciPy {scipy.__version__}")
    reports = [symopt.verify(name, function, **promises) for function, name, promises in CHECKS]
    for (function, name, promises), report in zip(CHECKS, reports, strict=True):
        print(f"{function.__name__:13}{name:26}{report.verdict:9}{promises or ''}")
    for report in reports:
        if report.counterexample:
            print(f"\n{report}")
