"""Regularised logistic regression: the forcing sequence sets the rate of inexact Newton methods."""

import numpy as np
from experiment import command_line, panels, plot_errors, save
from libsvm import read_libsvm

import symopt

LOGISTIC = "sum(log(1 + exp(-b[i]*dot(A[i], x))), i=1..m)/m + lam*dot(x, x)"


def random_samples(rng, m=2000, n=60):
    A = rng.standard_normal((m, n)) * np.geomspace(1, 0.05, n)
    return A, np.sign(A @ rng.standard_normal(n) + rng.logistic(size=m))


def main():
    parser = command_line(__doc__)
    parser.add_argument("file", nargs="?", help="data in LIBSVM's format (default: random data)")
    arguments = parser.parse_args()
    rng = np.random.default_rng(arguments.seed)
    try:
        A, b = read_libsvm(arguments.file) if arguments.file else random_samples(rng)
    except (OSError, ValueError) as error:
        parser.error(f"{arguments.file}: {error}")
    m, n = A.shape
    problem = symopt.Problem(LOGISTIC, let={"A": A, "b": b, "m": m, "lam": "1/(100m)"})
    figure, axes = panels(2, rf"Logistic regression, $m$ = {m}, $n$ = {n}, $\lambda = 1/(100m)$")
    for panel, method in zip(axes, ("newton-cg", "trust-steihaug"), strict=True):
        curves = {}
        for forcing in ("linear", "superlinear", "quadratic"):
            solver = symopt.generate(problem, method, forcing=forcing)
            result = solver(np.zeros(n), tol=1e-8, history=True)
            curves[f"{forcing} forcing"] = [np.linalg.norm(each.jac) for each in result.history]
            print(
                f"{method}, {forcing}: {result.status}, {result.nit} steps, f = {result.fun:.10f}"
            )
        plot_errors(panel, curves, r"$\|\nabla f(x^k)\|$", method)
    print(f"{np.mean(np.sign(A @ result.x) == b):.1%} of the samples are classified correctly.")
    save(figure, arguments.plot)


if __name__ == "__main__":
    main()
