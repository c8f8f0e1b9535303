"""Small rational numbers, vectors and rotations, as fractions, from which examples are built.

Only integers under 100 are drawn. Hypothesis mixes larger ones from the source of whatever
modules are loaded into its draws, and then the same seed would not give the same examples.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import sympy
from hypothesis import strategies as st

from symopt.arithmetic.arrays import Matrix, Vector
from symopt.errors import InputError, choose

Draw = st.DrawFn
Strategy = st.SearchStrategy[Any]
LARGEST_SIZE = 12

_integers = cache(st.integers)


def whole(draw: Draw, least: int, most: int) -> Fraction:
    return Fraction(draw(_integers(least, most)))


def pick(draw: Draw, *choices: Any) -> Any:
    """One of the choices; a failure shrinks to the first."""
    return choices[draw(_integers(0, len(choices) - 1))]


def positive(draw: Draw) -> Fraction:
    return whole(draw, 1, 9) / int(pick(draw, 1, 2, 4))


def power_of_ten(draw: Draw, least: int, most: int) -> Fraction:
    """10ᵏ or 10⁻ᵏ, for k from least to most."""
    return Fraction(10) ** (int(whole(draw, least, most)) * int(pick(draw, 1, -1)))


def vector(draw: Draw, size: int, *, nonzero: bool = False, reach: int = 5) -> Vector:
    found = [whole(draw, -reach, reach) for _ in range(size)]
    return Vector([Fraction(1), *found[1:]] if nonzero and not any(found) else found)


def unit_vector(draw: Draw, size: int) -> Vector:
    """Of length exactly 1 and with no entry 0, by stereographic projection."""
    sign = Fraction(pick(draw, 1, -1))
    plane = [Fraction(pick(draw, 1, -1, 2, -2, 3, -3)) for _ in range(size - 1)]
    square, height = sum(t * t for t in plane), whole(draw, 1, 3)
    height += square == height**2
    point = Vector([height**2 - square, *(2 * height * t for t in plane)])
    return point * (sign / (square + height**2))


def diagonal(values: Sequence[Any]) -> Matrix:
    return Matrix([v * (i == j) for j in range(len(values))] for i, v in enumerate(values))


def rotation(draw: Draw, size: int) -> Matrix:
    """A rational orthogonal matrix that is its own inverse; it shrinks to the identity."""
    unit, normal = diagonal([Fraction(1)] * size), vector(draw, size, reach=2)
    return unit - normal.outer(normal) * (2 / normal.dot(normal)) if any(normal) else unit


def rotated(values: Sequence[Any], axes: Matrix) -> Any:
    """The symmetric matrix with these eigenvalues, whose eigenvectors are the rows of `axes`."""
    return axes.transpose() * Matrix(row * v for row, v in zip(axes, values, strict=True))


def invertible(draw: Draw, size: int) -> Any:
    lower, upper = (
        Matrix(
            [whole(draw, -2, 2) if j < i else Fraction(i == j) for j in range(size)]
            for i in range(size)
        )
        for _ in range(2)
    )
    stretch = diagonal([Fraction(pick(draw, 1, 2, -1, 3)) for _ in range(size)])
    return lower * stretch * upper.transpose()


def to_sympy(value: Any) -> Any:
    """Fractions, and vectors and matrices of them, as SymPy's; anything else as it is."""
    if isinstance(value, Fraction):
        return sympy.Rational(value.numerator, value.denominator)
    if not isinstance(value, Vector | Matrix):
        return value
    rows = [list(row) if isinstance(row, Vector) else [row] for row in value]
    flat = [to_sympy(Fraction(entry)) for row in rows for entry in row]
    return sympy.ImmutableMatrix(len(rows), len(rows[0]), flat)


def to_fractions(value: Any) -> Any:
    """The inverse of `to_sympy`, for a rational or a column."""
    if isinstance(value, sympy.MatrixBase):
        return Vector(map(to_fractions, value.flat()))
    return Fraction(value.p, value.q)


def sizes(size: int | None, least: int = 1) -> Strategy:
    if size is None:
        return st.integers(2, 4)
    if type(size) is not int or not least <= size <= LARGEST_SIZE:
        raise InputError(
            "a whole number from {least} to {most} is needed", least=least, most=LARGEST_SIZE
        ).about("size")
    return st.just(size)


def cases(case: str | None, known: Iterable[str]) -> Strategy:
    return st.sampled_from(list(known)) if case is None else st.just(choose(case, known))
