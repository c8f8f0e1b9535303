"""Generated solvers beside SymPy and SciPy on the Moré–Garbow–Hillstrom problems.

    python benchmarks/mgh.py DATA_FOLDER build    formula to ready solver
    python benchmarks/mgh.py DATA_FOLDER solve    bfgs, trust-exact and trust-steihaug

Times are CPU seconds. `--cache FILE` keeps the peer's derivatives between runs of `solve`.
"""

import argparse
import inspect
import json
import os
import statistics
import time
import warnings
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
import sympy
from scipy.optimize import minimize
from sympy.core.cache import clear_cache

import symopt

PEERS = {"bfgs": "BFGS", "trust-exact": "trust-exact", "trust-steihaug": "trust-ncg"}
STEPS = 10_000


def ours(case, method="bfgs"):
    problem = symopt.Problem(residuals=case["residuals"], vars=case["variables"])
    return symopt.generate(problem, method)


def lambdified(case):
    """f, its gradient and its Hessian (the upper triangle derived), by `diff` and `lambdify`."""
    x = sympy.symbols(case["variables"], real=True)
    names = dict(zip(case["variables"], x, strict=True))
    f = sympy.Add(*(sympy.sympify(text, names) ** 2 for text in case["residuals"]))
    g = [f.diff(each) for each in x]
    size = range(len(x))
    upper = {(i, j): g[i].diff(x[j]) for i in size for j in size if i <= j}
    # |t| leaves DiracDelta in the second derivative, which lambdify cannot evaluate.
    upper = {k: h.replace(sympy.DiracDelta, lambda *_: sympy.S.Zero) for k, h in upper.items()}
    H = [[upper[min(i, j), max(i, j)] for j in size] for i in size]
    parts = (f, sympy.Matrix(g), sympy.Matrix(H))
    return [sympy.lambdify([x], part, "numpy", cse=True) for part in parts]


def peer_functions(case, cache):
    if case["name"] not in cache:
        cache[case["name"]] = [inspect.getsource(each) for each in lambdified(case)]
    functions = []
    for source in cache[case["name"]]:
        namespace = dict(vars(np))
        exec(source, namespace)
        functions.append(namespace["_lambdifygenerated"])
    f, g, H = functions
    return f, lambda x: g(x).ravel(), lambda x: np.asarray(H(x), dtype=float)


def is_solved(case, value):
    minima = [case["f_min"], *(other["f"] for other in case["other_minima"])]
    return any(abs(value - best) <= max(1e-5 * abs(best), 1e-10) for best in minima)


def timed(work, *arguments):
    started = time.process_time()
    result = work(*arguments)
    return time.process_time() - started, result


def best_time(work, *arguments):
    """The least of at least three runs, and of as many as fit in a tenth of a second."""
    times = []
    while len(times) < 3 or sum(times) < 0.1:
        seconds, result = timed(work, *arguments)
        times.append(seconds)
    return min(times), result


def build(cases, cache):
    totals = np.zeros(2)
    for case in cases:
        clear_cache()
        mine, _ = timed(ours, case)
        clear_cache()
        peer, functions = timed(lambdified, case)
        cache[case["name"]] = [inspect.getsource(each) for each in functions]
        totals += mine, peer
        print(f"{case['name']:32} symopt {mine:7.3f} s   SymPy {peer:7.3f} s", flush=True)
    print(f"total: symopt {totals[0]:.2f} s, SymPy {totals[1]:.1f} s, {totals[1] / totals[0]:.1f}×")


def run_peer(functions, method, x0, tol):
    f, g, H = functions
    options = {"gtol": tol, "maxiter": STEPS, **({"norm": 2} if method == "bfgs" else {})}
    hess = None if method == "bfgs" else H
    try:
        return minimize(f, x0, jac=g, hess=hess, method=PEERS[method], options=options)
    except (ValueError, np.linalg.LinAlgError):
        return None


def solve(cases, cache, methods, tol):
    for method in methods:
        ratios, solved = {}, np.zeros(2, dtype=int)
        for case in cases:
            x0 = np.array(case["x0"], dtype=float)
            mine, result = best_time(ours(case, method), x0, tol)
            peer, other = best_time(run_peer, peer_functions(case, cache), method, x0, tol)
            good = is_solved(case, result.fun), other is not None and is_solved(case, other.fun)
            solved += good
            ratios[case["name"]] = peer / mine
            print(
                f"{case['name']:30} {1e3 * mine:8.2f} ms {result.nit:5} steps {result.status:10}"
                f"{'' if good[0] else ' UNSOLVED'} | SciPy {1e3 * peer:8.2f} ms "
                f"{other.nit if other else 0:5} steps{'' if good[1] else ' UNSOLVED'} "
                f"| {peer / mine:5.1f}×",
                flush=True,
            )
        worst = min(ratios, key=ratios.get)
        print(
            f"{method}: {statistics.geometric_mean(ratios.values()):.1f}× in geometric mean, "
            f"least {ratios[worst]:.1f}× ({worst}); solved {solved[0]}, SciPy {solved[1]}\n"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("work", choices=["build", "solve"])
    parser.add_argument("--method", action="append", choices=PEERS)
    parser.add_argument("--tol", type=float, default=1e-8)
    parser.add_argument("--cache", type=Path)
    arguments = parser.parse_args()
    cases = json.loads((arguments.data / "mgh.json").read_text())
    path = arguments.cache
    cache = json.loads(path.read_text()) if path and path.exists() else {}
    warnings.simplefilter("ignore")
    if arguments.work == "build":
        build(cases, cache)
    else:
        solve(cases, cache, arguments.method or PEERS, arguments.tol)
    if path:
        path.write_text(json.dumps(cache))


if __name__ == "__main__":
    main()
