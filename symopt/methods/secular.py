"""The subproblem's multiplier as an exact algebraic number. Only exact arithmetic comes here."""

from __future__ import annotations

from typing import Any

from symopt.arithmetic.arrays import Matrix, Vector, all_exact, total
from symopt.arithmetic.linear import largest
from symopt.arithmetic.number import Number
from symopt.arithmetic.roots import eigenvalues, least_eigenvector, real_roots
from symopt.arithmetic.sign_changes import horner
from symopt.calculus.ratio import Polynomial, multiplied, subtracted
from symopt.formulas.trust_region import shifted_step
from symopt.formulas.worksheet import note
from symopt.methods.exact_subproblem import hard_case
from symopt.methods.subproblems import Step


def _annihilator(g: Vector, B: Matrix) -> Polynomial | None:
    """The monic polynomial m of least degree with m(B)g = 0, by the Lanczos recurrence."""
    arithmetic = g[0].arithmetic
    zero, one = arithmetic.number(0), arithmetic.number(1)
    v, last_v, last_square = g, g, one
    m, last_m = [one], [zero]
    while not all(entry.vanishes for entry in v):
        if not arithmetic.is_exact or 2 * len(m) > arithmetic.budget.degree:
            arithmetic.hand_over("degree")
            return None
        image, square = B * v, v.dot(v)
        a, b = v.dot(image) / square, zero if v is g else square / last_square
        v, last_v, last_square = image - v * a - last_v * b, v, square
        m, last_m = subtracted(multiplied([-a, one], m), [b * c for c in last_m]), m
    return m


def _step_as_quotient(g: Vector, B: Matrix, m: Polynomial) -> tuple[list[Polynomial], Polynomial]:
    """Polynomials wᵢ and q in λ with −(B + λI)⁻¹g = w/q, in lowest terms."""
    powers = [g]
    while len(powers) < len(m) - 1:
        powers.append(B * powers[-1])
    sign = (-1) ** (len(m) - 1)
    coefficients = [
        total(powers[j - 1 - i] * m[j] for j in range(i + 1, len(m))) * (sign * (-1) ** i)
        for i in range(len(m) - 1)
    ]
    above = [list(entry) for entry in zip(*(coefficients or [g]), strict=True)]
    return above, [c * (sign * (-1) ** j) for j, c in enumerate(m)]


def by_secular_equation(g: Vector, B: Matrix, radius: Number) -> Step | None:
    """The solution, or None as soon as exactness is lost."""
    arithmetic = radius.arithmetic
    m = _annihilator(g, B) if arithmetic.is_exact and all_exact(g, B, radius) else None
    if m is None:
        return None
    above, below = _step_as_quotient(g, B, m)
    equation = [c * radius * radius for c in multiplied(below, below)]
    for entry in above:
        equation = subtracted(equation, multiplied(entry, entry))
    roots = real_roots(equation)
    # The roots of det(λI + B), so that a multiplier equal to one of them is written the same.
    least = -eigenvalues(-B)[-1]
    floor: Any = max(-least, arithmetic.number(0))
    is_regular = bool(roots and roots[-1] > floor)
    if not arithmetic.is_exact:
        return None
    if is_regular:
        # Asked first, so that a step too large to keep does not leave half an answer on record.
        arithmetic.admit(
            Vector(horner(entry, roots[-1]) for entry in above) / horner(below, roots[-1])
        )
        if not arithmetic.is_exact:
            return None
    note("secular-floor", least=least, floor=floor)
    if largest(g) > 0:
        note("secular-equation", above=above, below=below, equation=equation)
    if is_regular:
        note("secular-root", multiplier=roots[-1])
        return Step(shifted_step(g, B, roots[-1]), True, roots[-1])
    p = Vector(horner(entry, floor) for entry in above) / horner(below, floor)
    note("secular-no-root", multiplier=floor)
    on_boundary = bool(p.dot(p) == radius * radius)
    if on_boundary or floor == 0:
        note("secular-result", d=p)
        return Step(p, on_boundary, floor)
    return hard_case(p, least_eigenvector(B), radius, floor)
