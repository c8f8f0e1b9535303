"""Quadratic, strongly convex, nonconvex and self-concordant functions, and points for them."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from hypothesis import strategies as st

from symopt.arithmetic.arrays import Vector
from symopt.theory.smooth import SmoothFunction
from symopt.theory.strategies import draws, matrices
from symopt.theory.strategies.draws import Draw, Strategy, pick, to_fractions, to_sympy, whole

STRONGLY_CONVEX = ("rational", "square-root", "quadratic")
SELF_CONCORDANT = ("log-barrier", "entropy", "quadratic")
_HALF = Fraction(1, 2)


def assembled(
    draw: Draw, Q: Any, shape: str | None = None, rows: Any = (), weights: Any = ()
) -> SmoothFunction:
    centre = draws.vector(draw, len(Q), reach=3)
    parts = [to_sympy(row) for row in rows], [to_sympy(Fraction(w)) for w in weights]
    return SmoothFunction(to_sympy(Q), to_sympy(centre), shape, *parts)


def function(draw: Draw, size: int, case: str, digits: int = 6) -> SmoothFunction:
    """`case` is a shape, or a case of the matrix of a quadratic."""
    if case == "quadratic" or case in matrices.SYMMETRIC:
        return assembled(draw, matrices.symmetric(draw, size, case, digits))
    axes = draws.rotation(draw, size)
    if case in SELF_CONCORDANT:
        # The axes span the space, so f is strictly convex; weights of 1 or more keep the property.
        others = [draws.vector(draw, size, nonzero=True, reach=2) for _ in range(pick(draw, 0, 1))]
        rows = [*axes, *others]
        Q = draws.diagonal([Fraction(pick(draw, 0, 1))] * size)
        return assembled(draw, Q, case, rows, [pick(draw, 1, 2, 5) for _ in rows])
    values = matrices.spectrum(draw, size, "definite")
    # A ridge along the flattest axis is where the bounds in m and L come closest.
    row = axes[0] if pick(draw, True, False) else draws.unit_vector(draw, size)
    # A well deeper than twice the largest eigenvalue makes f nonconvex on its flanks.
    weight = values[-1] * whole(draw, 3, 6) if case == "well" else pick(draw, 1, _HALF**3, 4, 20)
    length = 1 if case == "well" else pick(draw, 1, 2, _HALF)
    return assembled(draw, draws.rotated(values, axes), case, [row * length], [weight])


def point(draw: Draw, f: SmoothFunction) -> Vector:
    """A point of the domain other than the centre, often close to the domain's edge."""
    move = draws.vector(draw, f.size, nonzero=True)
    side = {"log-barrier": 1, "entropy": -1}.get(f.shape or "", 0)
    pressure = max([0, *(side * to_fractions(row).dot(move) for row in f.rows)])
    if pressure > 0:
        move = move * (pick(draw, _HALF, Fraction(9, 10), Fraction(99, 100)) / pressure)
    return Vector(to_fractions(f.centre) + move * pick(draw, 1, _HALF, _HALF**3))


def point_at(draw: Draw, f: SmoothFunction, distance: Any) -> Vector:
    """A point at exactly this distance from the centre, along a ridge or anywhere."""
    way = draws.unit_vector(draw, f.size)
    if f.rows and pick(draw, False, True):
        length = f.rows[0].norm()
        way = to_fractions(f.rows[0] / length) * pick(draw, 1, -1) if length.is_Rational else way
    return Vector(to_fractions(f.centre) + way * to_fractions(to_sympy(distance)))


@st.composite
def _functions(draw: Draw, kinds: Strategy) -> SmoothFunction:
    return function(draw, *draw(kinds))


def quadratics(size: int | None = None, *, case: str | None = None) -> Strategy:
    """Strictly convex quadratics, or those whose Hessian is any case of `symmetric_matrices`."""
    known = matrices.DEFINITE if case is None else matrices.SYMMETRIC
    return _functions(matrices.sizes_and_cases(size, case, known))


def strongly_convex_functions(size: int | None = None, *, case: str | None = None) -> Strategy:
    """Functions with known m > 0, M and L. Cases: rational, square-root, quadratic."""
    return _functions(matrices.sizes_and_cases(size, case, STRONGLY_CONVEX))


def nonconvex_functions(size: int | None = None) -> Strategy:
    """Rational functions with compact level sets, negative curvature, and known m < 0, M and L."""
    return _functions(matrices.sizes_and_cases(size, None, ["well"]))


def self_concordant_functions(size: int | None = None, *, case: str | None = None) -> Strategy:
    """Strictly convex and self-concordant. Cases: log-barrier, entropy, quadratic."""
    return _functions(matrices.sizes_and_cases(size, case, SELF_CONCORDANT))


@st.composite
def points(draw: Draw, f: SmoothFunction) -> Any:
    """Rational points of the domain of f, other than its centre."""
    return to_sympy(point(draw, f))
