"""−Σlog(1 − xᵢ²) − Σlog(bᵢ − aᵢᵀx) with sparse aᵢ: Newton's step count hardly grows with n."""

import time

import numpy as np
from experiment import (
    BOX_BARRIER,
    command_line,
    errors,
    panels,
    plot_errors,
    random_box_barrier,
    save,
)

import symopt


def main():
    parser = command_line(__doc__)
    parser.add_argument("--n", type=int, default=10**4, help="the number of variables; m is 10n")
    arguments = parser.parse_args()
    rng, curves = np.random.default_rng(arguments.seed), {}
    for n in (max(5, arguments.n // share) for share in (100, 10, 1)):
        data = random_box_barrier(rng, 10 * n, n)
        solver = symopt.generate(BOX_BARRIER, "damped-newton", let=data, c1=0.01)
        start = time.perf_counter()
        result = solver(np.zeros(n), tol=1e-7, history=True)
        seconds = time.perf_counter() - start
        curves[f"$n$ = {n}, $m$ = {10 * n}"] = errors(result, result.fun)
        print(
            f"n = {n}: {result.status}, {result.nit} steps, {seconds:.2f} s, f = {result.fun:.6f}"
        )
    figure, (panel,) = panels(1, r"$-\sum\,\log(1 - x_i^2) - \sum\,\log(b_i - a_i^Tx)$")
    plot_errors(panel, curves, "$f(x^k) - p^*$", "Newton's method with backtracking")
    save(figure, arguments.plot)


if __name__ == "__main__":
    main()
