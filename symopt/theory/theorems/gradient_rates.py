"""How fast steepest descent converges."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from symopt.arithmetic.roots import eigenvalues
from symopt.formulas.rates import backtracking_bound, kantorovich_bound
from symopt.theory import bounds, running
from symopt.theory.entry import DIGITS, Cases, Example, Promises, built, theorem
from symopt.theory.objective import size
from symopt.theory.strategies import draws, functions, matrices
from symopt.theory.strategies.draws import Draw, pick, to_fractions
from symopt.theory.theorems.common import (
    constants,
    need_backtracking,
    quadratic_cases,
    root,
    square,
    start,
)
from symopt.theory.trial import Trial


def _worst_start(draw: Draw) -> Example:
    """The gradient is the sum of the unit eigenvectors for m and M."""
    count = pick(draw, 2, 3)
    values, axes = matrices.spectrum(draw, count, "definite"), draws.rotation(draw, count)
    f = functions.assembled(draw, draws.rotated(values, axes))
    return {"f": f, "x0": to_fractions(f.centre) + axes[0] / values[0] + axes[-1] / values[-1]}


def _kantorovich_cases(user: Promises | None) -> Cases:
    usual = {case: built(start, case, 3, digits) for case, digits in quadratic_cases(user)}
    return {**usual, "worst-start": built(_worst_start, attained=True)}


@theorem(_kantorovich_cases, 40, calls="run", proof="whole", lemmas=("spectrum-bounds",))
def kantorovich_rate(trial: Trial, f: Any, x0: Any, attained: bool = False) -> None:
    trial.assume(f.m > 0)
    rate = kantorovich_bound(f.m, f.M)
    for here, there in running.run(trial, f, x0, "steepest", 2).steps():
        bound, allow = rate * here.f, {"noise": here.noise.f, "scale": size(here.f)}
        trial.check("f^+ − p^* ≤ ((M − m)/(M + m))^2(f − p^*)", there.f, bound, **allow)
        if attained and (trial.exact or trial.shown["k"] == 0):
            trial.check("f^+ − p^* = ((M − m)/(M + m))^2(f − p^*)", there.f, bound, **allow)


def _near_the_minimum(draw: Draw, case: str) -> Example:
    f = functions.function(draw, 2, case)
    distance = to_fractions(f.m / f.L) / 10 ** pick(draw, 2, 3)
    return {"f": f, "x0": functions.point_at(draw, f, distance), "digits": DIGITS}


@theorem(
    lambda _: {case: built(_near_the_minimum, case) for case in ("rational", "square-root")},
    24,
    calls="run",
    limit=True,
)
def steepest_asymptotic_rate(trial: Trial, f: Any, x0: Any) -> None:
    least, *_, most = eigenvalues(f.hessian(f.centre))
    for here, there in running.run(trial, f, x0, "steepest", 2).steps():
        # The level set lies within r of x*, and the bound draws on the Hessian within 3r.
        drift = 3 * f.L * root(2 * here.f / f.m)
        trial.assume(drift < least)
        bound = kantorovich_bound(least - drift, most + drift) * here.f
        relation = "f^+ − p^* ≤ ((λ_n − λ_1 + 6Lr)/(λ_n + λ_1))^2(f − p^*)"
        trial.check(relation, there.f, bound, noise=here.noise.f, scale=size(here.f))


def _strongly_convex(_: Promises | None) -> Cases:
    exact = {case: built(start, case, 4) for case in (*matrices.DEFINITE, "rational")}
    return {**exact, "square-root": built(start, "square-root", 4, digits=DIGITS)}


@theorem(_strongly_convex, 60, proof="whole", lemmas=("taylor-lower", "cauchy-schwarz"))
def strong_convexity_bound(trial: Trial, f: Any, x0: Any) -> None:
    trial.assume(f.m > 0)
    bound = bounds.gap_bound(f.gradient(x0), f.m)
    trial.check("f − p^* ≤ ‖g‖^2/(2m)", f.value(x0), bound)


def _with_search(draw: Draw, shapes: tuple[str, ...], rule: str, user: Promises | None) -> Example:
    shape = pick(draw, *shapes)
    # Off a quadratic an exact step is a root of high degree, or of no polynomial at all.
    exact = shape == "definite" or (shape != "square-root" and rule == "backtracking")
    example = start(draw, shape, 2) | constants(draw, rule, user)
    return example | {"line_search": None if user else rule, "digits": None if exact else DIGITS}


def _linear_rate_cases(user: Promises | None) -> Cases:
    shapes = ("definite", "rational", "square-root")
    if user is None:
        return {rule: built(_with_search, shapes, rule, None) for rule in ("exact", "backtracking")}
    if user.shrink is None:
        return {shape: built(start, shape, 2) for shape in shapes}
    need_backtracking(user)
    return {shape: built(_with_search, (shape,), "backtracking", user) for shape in shapes}


@theorem(
    _linear_rate_cases,
    30,
    calls="run",
    proof="whole",
    lemmas=("taylor-upper", "taylor-lower", "cauchy-schwarz"),
)
def gradient_linear_rate(trial: Trial, f: Any, x0: Any, **search: Any) -> None:
    trial.assume(f.m > 0)
    if "shrink" in search:
        rate = backtracking_bound(f.m, f.M, search["c1"], search["shrink"])
        relation = "f − f^+ ≥ min(2mα, 2αβm/M)(f − p^*)"
    else:
        rate, relation = bounds.exact_search_rate(f.m, f.M), "f − f^+ ≥ (m/M)(f − p^*)"
    for here, there in running.run(trial, f, x0, "steepest", 2, **search).steps():
        trial.check(relation, here.f - there.f, (1 - rate) * here.f, noise=here.noise.f)


def _convergence_cases(user: Promises | None) -> Cases:
    shapes = ("well", "rational")
    if user is not None:
        return {shape: built(_with_search, (shape,), "any", user) for shape in shapes}
    rules = ("exact", "backtracking", "wolfe")
    return {rule: built(_with_search, shapes, rule, None) for rule in rules}


@theorem(_convergence_cases, 27, calls="run", limit=True)
def gradient_convergence(trial: Trial, f: Any, x0: Any, **search: Any) -> None:
    """Each step lowers f by c‖g‖², so the squares of the gradients have a finite sum."""
    if trial.against is not None:
        search.setdefault("shrink", trial.number(draws.to_sympy(Fraction(1, 10))))
    shares = [1 / (2 * f.M)]
    if "shrink" in search:
        c1 = search["c1"]
        shares.append(min(c1, 2 * c1 * search["shrink"] * (1 - c1) / f.M))
    if "c2" in search:
        shares.append(search["c1"] * (1 - search["c2"]) / f.M)
    share, squares = min(shares), 0
    path = running.run(trial, f, x0, "steepest", 2 if trial.exact else 3, **search)
    for here, there in path.steps():
        squares = square(here.g) + squares
        trial.check(
            "f − f^+ ≥ c‖g‖^2", here.f - there.f, share * square(here.g), noise=here.noise.f
        )
        relation = "‖g_0‖^2 + ⋯ + ‖g_k‖^2 ≤ (f_0 − p^*)/c"
        trial.check(relation, squares, path[0].f / share, aside=True)
