"""Chained Rosenbrock as an indexed sum: build, then evaluate f, g and H, beside CasADi."""

from beside import best_times, peak_megabytes  # isort: skip

import argparse

import casadi
import numpy as np

import symopt

FORMULA = "sum(100(x[i+1] - x[i]^2)^2 + (1 - x[i])^2, i=1..n-1)"


def with_symopt(n):
    solver = symopt.generate(FORMULA, "damped-newton", let={"n": n})
    return lambda x: (solver.fun(x), solver.jac(x), solver.hess(x))


def with_casadi(n, symbols):
    """Written on whole slices, and called through a buffer: CasADi's fastest ways."""
    x = symbols.sym("x", n)
    f = casadi.sum1(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2)
    H, g = casadi.hessian(f, x)
    function = casadi.Function("rosenbrock", [x], [f, g, H])
    buffer, run = function.buffer()
    results = [np.zeros(function.nnz_out(k)) for k in range(3)]
    for k, result in enumerate(results):
        buffer.set_res(k, memoryview(result))

    def evaluate(point):
        buffer.set_arg(0, memoryview(point))
        run()
        return results

    return evaluate


def compare(n):
    builds = {
        "symopt": lambda: with_symopt(n),
        "CasADi SX": lambda: with_casadi(n, casadi.SX),
        "CasADi MX": lambda: with_casadi(n, casadi.MX),
    }
    built = best_times(builds, 3)
    x = np.random.default_rng(0).uniform(-1, 1, n)
    evaluated = best_times({name: lambda f=f: f(x) for name, (_, f) in built.items()}, 30)
    f, g, H = evaluated["symopt"][1]
    for name in builds:
        if name != "symopt":
            for ours, theirs in zip((f, g, H.data), evaluated[name][1], strict=True):
                np.testing.assert_allclose(ours, theirs, rtol=1e-9, atol=1e-9)
        print(f"{n:>8} {name:<10} {1e3 * built[name][0]:10.1f} {1e3 * evaluated[name][0]:13.2f}")
    print(f"{n:>8} symopt's peak memory: {peak_megabytes(lambda: with_symopt(n)(x)):.1f} MB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[10**4, 10**5])
    sizes = parser.parse_args().sizes
    first, _ = best_times({"": lambda: with_symopt(sizes[0])}, 1)[""]
    print(f"symopt's first build, which imports SymPy and SciPy, takes {first:.2f} s.")
    print(f"{'n':>8} {'':<10} {'build, ms':>10} {'evaluate, ms':>13}")
    for size in sizes:
        compare(size)
