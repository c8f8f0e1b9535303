"""The large barrier problem, beside Newton's method with preconditioned CG written by hand."""

from beside import best_times  # isort: skip

import argparse
import resource
import sys

import numpy as np
from experiment import BOX_BARRIER, random_box_barrier
from scipy.optimize import OptimizeResult
from scipy.sparse import diags_array
from scipy.sparse.linalg import LinearOperator, cg

import symopt

TOL = 1e-6


def by_hand(A, b, inner_tolerance):
    """Backtracking as in symopt, and Jacobi's preconditioner."""
    n, transposed, squares = A.shape[1], A.T, (A * A).T

    def value(x):
        slack, room = b - A @ x, 1 - x * x
        inside = slack.min() > 0 and room.min() > 0
        return -np.log(slack).sum() - np.log(room).sum() if inside else np.inf

    x = np.zeros(n)
    f = value(x)
    for k in range(200):
        inverse, room = 1 / (b - A @ x), 1 - x * x
        g = transposed @ inverse + 2 * x / room
        if np.linalg.norm(g) <= TOL:
            return OptimizeResult(fun=f, jac=g, nit=k)
        w, own = inverse * inverse, 2 * (1 + x * x) / room**2
        H = LinearOperator((n, n), lambda v, w=w, own=own: transposed @ (w * (A @ v)) + own * v)
        d, _ = cg(H, -g, rtol=inner_tolerance, M=diags_array(1 / (squares @ w + own)))
        t = 1.0
        while (trial := value(x + t * d)) > f + 1e-4 * t * (g @ d) + 1e-14 * abs(f):
            t /= 2
        x, f = x + t * d, trial
    raise RuntimeError("the peer did not converge")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--n", type=int, default=10**4, help="m is 10 times this")
    parser.add_argument("--least-b", type=float, default=0.1, help="b is uniform from this to 1")
    arguments = parser.parse_args()
    n = arguments.n
    let = random_box_barrier(np.random.default_rng(0), 10 * n, n, arguments.least_b)
    A, b = let["A"], let["b"]
    build = {"": lambda: symopt.generate(BOX_BARRIER, "damped-newton", let=let)}
    building, solver = best_times(build, 3)[""]
    runs = {
        "damped-newton": lambda: solver(np.zeros(n), TOL),
        "by hand, CG to 1e-8": lambda: by_hand(A, b, 1e-8),
        "by hand, CG to 1e-4": lambda: by_hand(A, b, 1e-4),
    }
    for name, (seconds, result) in best_times(runs, 3).items():
        size = np.linalg.norm(result.jac)
        print(
            f"{name:<20} {seconds:.2f} s, {result.nit} steps, f = {result.fun:.6f}, "
            f"‖g‖ = {size:.0e}"
        )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )
    print(f"Built in {building:.2f} s. The whole process's peak memory: {peak:.0f} MB.")
