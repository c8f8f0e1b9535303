"""Steepest descent in the norm of P: it is fast where P has the shape of the level sets."""

import numpy as np
from experiment import command_line, errors, panels, plot_errors, save

import symopt

FORMULA = "exp(x1 + 3x2 - 0.1) + exp(x1 - 3x2 - 0.1) + exp(-x1 - 0.1)"
LEAST = 2 * np.sqrt(2) * np.exp(-0.1)
NORMS = {"diag(2, 8)": "C0", "diag(8, 2)": "C1", "diag(1, 1)": "C2"}


def main():
    arguments = command_line(__doc__, seeded=False).parse_args()
    figure, (plane, decay) = panels(2, "Steepest descent in the norm $(x^TPx)^{1/2}$")
    curves = {}
    for norm, colour in NORMS.items():
        options = {"line_search": "backtracking", "c1": 0.1, "shrink": 0.7}
        solver = symopt.generate(FORMULA, "steepest", norm=norm, **options)
        result = solver([-1, 1], tol=1e-6, history=True)
        curves[f"$P$ = {norm}"] = errors(result, LEAST)
        path = np.array([iterate.x for iterate in result.history])
        plane.plot(*path.T, "o-", color=colour, markersize=3, linewidth=1)
        print(f"P = {norm}: {result.status}, {result.nit} steps")
    x1, x2 = np.linspace(-2.5, 1.5, 80), np.linspace(-1.2, 1.2, 80)
    values = [[solver.fun([a, b]) for a in x1] for b in x2]
    plane.contour(x1, x2, values, LEAST + np.geomspace(0.05, 20, 8), colors="0.7", linewidths=0.7)
    plane.set(xlabel="$x_1$", ylabel="$x_2$", title="Iterates from (−1, 1)", aspect="equal")
    plot_errors(decay, curves, "$f(x^k) - p^*$", "Backtracking line search")
    save(figure, arguments.plot)


if __name__ == "__main__":
    main()
