"""The sign of a quadratic form dᵀHd on a subspace or a polyhedral cone."""

from __future__ import annotations

from itertools import combinations
from typing import Any, NamedTuple

from symopt.arithmetic.arrays import Matrix, Vector
from symopt.arithmetic.rows import echelon, null_space, settled_sum
from symopt.calculus.classify import certain_inertia


def dot(a: Vector, b: Vector) -> Any:
    products = [u * v for u, v in zip(a, b, strict=True) if not (u.vanishes or v.vanishes)]
    return settled_sum(products or [a[0].arithmetic.number(0)])


def times(matrix: Matrix, d: Vector) -> Vector:
    return Vector(dot(row, d) for row in matrix)


def restricted(matrix: Matrix, basis: list[Vector]) -> Matrix:
    """ZᵀHZ, where the columns of Z are the basis."""
    return Matrix(times(Matrix(basis), times(matrix, z)) for z in basis)


def negative_direction(matrix: Matrix, basis: list[Vector]) -> Vector | None:
    """A combination d of the basis with dᵀHd < 0, by Gram–Schmidt in the product of H."""
    while basis:
        images = [times(matrix, z) for z in basis]
        squares = list(map(dot, basis, images))
        for z, square in zip(basis, squares, strict=True):
            if square < 0:
                return z
        k = next((k for k, square in enumerate(squares) if square > 0), None)
        if k is None:
            for (a, _), (b, image) in combinations(zip(basis, images, strict=True), 2):
                if (mixed := dot(a, image)) != 0:
                    return a - b if mixed > 0 else a + b
            break
        shares = [dot(z, images[k]) / squares[k] for z in basis]
        basis = [z - basis[k] * shares[i] for i, z in enumerate(basis) if i != k]
    return None


class OnCone(NamedTuple):
    """`sign` is 1 if dᵀHd > 0 for all d ≠ 0, −1 if it is negative at `direction`, else 0."""

    sign: int
    direction: Vector | None = None
    value: Any = None


def _stationary_on_face(matrix: Matrix, face: list[Vector], normal: Vector) -> Vector | None:
    """The only stationary point of the form on the face, with normalᵀd = 1."""
    border = times(Matrix(face), normal)
    zero, one = (normal[0].arithmetic.number(k) for k in (0, 1))
    rows = [[*row, b, zero] for row, b in zip(restricted(matrix, face), border, strict=True)]
    solved, pivots = echelon([*rows, [*border, zero, one]])
    if pivots != list(range(len(face) + 1)):
        return None
    return times(Matrix(face).transpose(), Vector(row[-1] for row in solved[:-1]))


def sign_on_cone(
    matrix: Matrix, equal: list[Vector], at_least: list[Vector], noise: Any = 0
) -> OnCone:
    """The cone is aᵀd = 0 for each a of `equal`, and aᵀd ≥ 0 for each of `at_least`.

    Scale d so that those aᵀd add up to 1. If H is positive definite on the lines that the cone
    holds, the least value is the only stationary value on some face.
    """
    size, arithmetic = len(matrix), matrix[0][0].arithmetic
    lines = null_space([*equal, *at_least], size, arithmetic)
    sign, directions = 1, [negative_direction(matrix, lines)]
    if lines and certain_inertia(restricted(matrix, lines), noise).positive < len(lines):
        sign = 0
    normal = Vector(settled_sum(column) for column in zip(*at_least, strict=True))
    for count in reversed(range(len(at_least))):
        for held in combinations(at_least, count):
            if face := null_space([*equal, *held], size, arithmetic):
                directions.append(_stationary_on_face(matrix, face, normal))
                if sign == 0 and (down := negative_direction(matrix, face)):
                    directions += [down, -down]
    for d in directions:
        if d is not None and all(dot(a, d) >= 0 for a in at_least):
            value = dot(d, times(matrix, d))
            margin = 0 if value.exact else noise * dot(d, d)
            if value < -margin:
                return OnCone(-1, d, value)
            sign = sign if value > margin else 0
    return OnCone(sign)
