"""Trust-region subproblems. Most are built backwards from their solution, which is rational."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NamedTuple

import sympy
from hypothesis import strategies as st

from symopt.arithmetic.arrays import Vector, total
from symopt.theory.strategies import draws, matrices
from symopt.theory.strategies.draws import Draw, Strategy, pick, to_sympy, whole

DEFINITE = (
    *("interior", "boundary", "newton-on-boundary", "cauchy-on-boundary", "second-leg"),
    *("repeated-eigenvalues", "ill-conditioned", "bad-scaling", "zero-gradient", "generic"),
)
ANY = (
    *DEFINITE,
    *("indefinite", "negative-curvature", "zero-curvature", "singular", "zero-matrix"),
    *("hard-case", "nearly-hard-case"),
)
_NEEDS_TWO = (
    *("second-leg", "repeated-eigenvalues", "ill-conditioned", "indefinite", "zero-curvature"),
    *("hard-case", "nearly-hard-case"),
)
_MATRIX_CASES = {
    "negative-curvature": "negative-definite",
    "hard-case": "indefinite",
    "nearly-hard-case": "indefinite",
}


class Subproblem(NamedTuple):
    """Minimise gᵀd + ½dᵀBd subject to ‖d‖ ≤ radius."""

    g: sympy.ImmutableMatrix
    B: sympy.ImmutableMatrix
    radius: sympy.Rational


def _in_eigenvectors(draw: Draw, size: int, case: str, definite: bool) -> tuple[Any, Any, Any]:
    """g, the eigenvalues and the radius, where B is diagonal."""
    kind = _MATRIX_CASES.get(case, case)
    if case == "zero-gradient" and not definite:
        kind = pick(draw, "negative-definite", "definite", "singular", "zero-matrix")
    if case == "generic" and not definite and size > 1:
        kind = pick(draw, "definite", "indefinite", "singular")
    values = matrices.spectrum(draw, size, kind)
    radius, unit = draws.positive(draw), draws.unit_vector(draw, size)
    if case == "bad-scaling":
        radius *= draws.power_of_ten(draw, 0, 2)
    if case == "generic":
        g = draws.vector(draw, size, nonzero=True)
        return g, values, radius * draws.power_of_ten(draw, 0, 2)
    if case == "zero-gradient":
        return unit * 0, values, radius
    if case == "cauchy-on-boundary":
        return unit * (radius * unit.dot(draws.diagonal(values) * unit)), values, radius
    if case == "zero-curvature":
        values[0] = -total(v * u * u for v, u in zip(values[1:], unit.items[1:], strict=True))
        values[0] /= unit[0] ** 2
        return unit * draws.positive(draw), values, radius
    if case in matrices.DEFINITE and pick(draw, False, True):
        case = "interior"
    floor = max(Fraction(0), -values[0])
    if case in ("interior", "newton-on-boundary", "hard-case"):
        multiplier = floor
    elif case == "nearly-hard-case":
        multiplier = floor + Fraction(1, 10 ** int(whole(draw, 2, 6)))
    else:
        # A small excess makes the region wide beside the step along −g.
        excess = draws.positive(draw) / pick(draw, 1, 20)
        multiplier = floor + excess * (abs(values[0]) or 1)
    if case == "second-leg":
        return _second_leg(unit * radius, values)
    g = Vector(-(v + multiplier) * radius * u for v, u in zip(values, unit, strict=True))
    return g, values, radius * (1 + draws.positive(draw) * (case == "interior"))


def _second_leg(newton: Vector, values: list[Fraction]) -> tuple[Any, Any, Any]:
    """The boundary lies between the model's minimum along −g and the Newton step."""
    g = -(draws.diagonal(values) * newton)
    along = g * (g.dot(g) / g.dot(draws.diagonal(values) * g))
    near, far = (Fraction(float(v.dot(v)) ** 0.5) for v in (along, newton))
    middle = (near + far) / 2
    return g, values, middle.limit_denominator(int(4 / (far - near)) + 1)


def subproblem(draw: Draw, size: int, case: str, definite: bool = False) -> Subproblem:
    g, values, radius = _in_eigenvectors(draw, size, case, definite)
    axes, order = draws.rotation(draw, size), pick(draw, 1, -1)
    B = draws.rotated(values[::order], axes)
    return Subproblem(to_sympy(axes * Vector(g.items[::order])), to_sympy(B), to_sympy(radius))


@st.composite
def _subproblems(draw: Draw, kinds: Strategy, definite: bool) -> Subproblem:
    size, case = draw(kinds)
    return subproblem(draw, size, case, definite)


def subproblems(
    size: int | None = None, *, case: str | None = None, definite: bool = False
) -> Strategy:
    """Rational trust-region subproblems (g, B, radius); with `definite`, only B ≻ 0.

    Cases with B ≻ 0: interior, boundary, newton-on-boundary, cauchy-on-boundary, second-leg,
    repeated-eigenvalues, ill-conditioned, bad-scaling. With any B: zero-gradient, generic.
    Others: indefinite, negative-curvature, zero-curvature, singular, zero-matrix, hard-case,
    nearly-hard-case.
    """
    known = DEFINITE if definite else ANY
    return _subproblems(matrices.sizes_and_cases(size, case, known, _NEEDS_TWO), definite)
