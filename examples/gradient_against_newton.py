"""cᵀx − Σlog(bᵢ − aᵢᵀx): gradient descent against Newton, exact search against backtracking."""

import numpy as np
from experiment import BARRIER, command_line, errors, panels, plot_errors, random_barrier, save

import symopt

SEARCHES = {"exact": {}, "backtracking": {"c1": 0.1, "shrink": 0.5}}


def main():
    parser = command_line(__doc__)
    parser.add_argument("--n", type=int, default=100, help="the number of variables; m is 5n")
    arguments = parser.parse_args()
    n, m = arguments.n, 5 * arguments.n
    data = random_barrier(np.random.default_rng(arguments.seed), m, n)
    problem, x0 = symopt.Problem(BARRIER, let=data), np.zeros(n)
    least = symopt.generate(problem, "damped-newton")(x0, tol=1e-9).fun
    figure, axes = panels(2, rf"$c^Tx - \sum\,\log(b_i - a_i^Tx)$, $n$ = {n}, $m$ = {m}")
    titles = {"steepest": "Gradient descent", "damped-newton": "Newton's method"}
    for panel, (method, title) in zip(axes, titles.items(), strict=True):
        curves = {}
        for search, options in SEARCHES.items():
            solver = symopt.generate(problem, method, line_search=search, **options)
            result = solver(x0, tol=1e-4, steps=5000, history=True)
            curves[f"{search} line search"] = errors(result, least)
            print(
                f"{title}, {search}: {result.status}, {result.nit} steps, {result.nfev} values of f"
            )
        plot_errors(panel, curves, "$f(x^k) - p^*$", title)
    save(figure, arguments.plot)


if __name__ == "__main__":
    main()
