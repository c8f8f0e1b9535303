"""Newton's step counts on random −Σlog(bᵢ − aᵢᵀx), against the bound for self-concordant f.

Backtracking with c₁ and shrink β needs at most (20 − 8c₁)/(c₁β(1 − 2c₁)²)·(f⁰ − p*) + log₂log₂(1/ε)
steps. For c₁ = 0.1, β = 0.8 and ε = 1e-10, that is below 375(f⁰ − p*) + 6.
"""

import numpy as np
from experiment import command_line, panels, save

import symopt

FORMULA = "-sum(log(b[i] - dot(A[i], x)), i=1..m)"
SIZES = ((100, 50), (1000, 500), (1000, 50))
OPTIONS = {"c1": 0.1, "shrink": 0.8, "stop_rule": "decrement", "tol": 1e-10}


def solve_one(rng, m, n):
    """f⁰ − p* and the step count, or None for a problem that is unbounded below."""
    A, b = rng.standard_normal((m, n)), rng.uniform(0.1, 1, m)
    unbounded = []

    def stop_on_a_ray(x):
        # If Ax ≤ 0, every slack grows along the ray through x, and f falls without bound.
        if (A @ x <= 0).all():
            unbounded.append(x)
            raise StopIteration

    solver = symopt.generate(FORMULA, "damped-newton", let={"A": A, "b": b, "m": m}, **OPTIONS)
    result = solver(np.zeros(n), callback=stop_on_a_ray)
    if unbounded:
        return None
    if result.status != "converged":
        raise RuntimeError(result.message)
    return solver.fun(np.zeros(n)) - result.fun, result.nit


def main():
    parser = command_line(__doc__.splitlines()[0])
    parser.add_argument("--count", type=int, default=50, help="problems of each size")
    parser.add_argument("--divide", type=int, default=1, help="make m and n this much smaller")
    arguments = parser.parse_args()
    rng, widest = np.random.default_rng(arguments.seed), 0
    figure, (counts, bound) = panels(2, "Newton's method on random barrier problems")
    for size, marker in zip(SIZES, "os^", strict=True):
        m, n = (each // arguments.divide for each in size)
        draws = []
        while sum(draw is not None for draw in draws) < arguments.count:
            draws.append(solve_one(rng, m, n))
        gaps, steps = np.array([draw for draw in draws if draw is not None]).T
        for panel in (counts, bound):
            panel.plot(gaps, steps, marker, fillstyle="none", label=f"$m$ = {m}, $n$ = {n}")
        widest = max(widest, gaps.max())
        print(
            f"m = {m}, n = {n}: {steps.min():.0f} to {steps.max():.0f} steps, "
            f"at most {(steps / (375 * gaps + 6)).max():.3%} of the bound; "
            f"{draws.count(None)} unbounded problems redrawn"
        )
    gaps = np.geomspace(1, 1.2 * widest)
    bound.loglog(gaps, 375 * gaps + 6, "k", label="$375(f^0 - p^*) + 6$")
    bound.loglog(gaps, gaps + 6, "k:", label="$(f^0 - p^*) + 6$")
    counts.set_ylim(bottom=0)
    for panel, title in ((counts, "Step counts"), (bound, "Against the bound")):
        panel.set(xlabel="$f^0 - p^*$", ylabel="Newton steps", title=title)
        panel.grid(alpha=0.3)
        panel.legend()
    save(figure, arguments.plot)


if __name__ == "__main__":
    main()
