"""Linear algebra on `Number`s: the same steps whether they are exact or rounded."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from symopt.arithmetic.arrays import Matrix, Vector, entries, total
from symopt.arithmetic.number import Number
from symopt.arithmetic.system import Arithmetic
from symopt.errors import SingularMatrix

_CANCELLATION = 16  # roundoffs within which a difference has no correct digit


def difference(a: Number, b: Number) -> Number:
    """a − b, and 0 where that is only rounding noise. The test is relative, so scale-free."""
    result: Number = a - b
    if result.exact:
        return result
    rounded = result.arithmetic.rounded
    is_noise = abs(result.value) <= _CANCELLATION * rounded.eps * abs(rounded.convert(a.value))
    return Number(rounded.convert(0), result.arithmetic) if is_noise else result


def identity(size: int, arithmetic: Arithmetic) -> Matrix:
    return Matrix([arithmetic.number(int(i == j)) for j in range(size)] for i in range(size))


def norm(vector: Vector) -> Any:
    present = [entry for entry in vector if not entry.vanishes]
    if len(present) == 1 and not present[0].symbolic:
        return abs(present[0])
    return vector.dot(vector).apply("sqrt")


def largest(array: Vector | Matrix) -> Any:
    return max(map(abs, entries(array)))


def _eliminate(row: list[Number], pivot_row: list[Number], factor: Number) -> list[Number]:
    if factor.vanishes:
        return row
    pairs = zip(row, pivot_row, strict=True)
    return [a if b.vanishes else difference(a, factor * b) for a, b in pairs]


def solve(matrix: Matrix, right: Vector) -> Vector:
    """Gauss–Jordan elimination, with partial pivoting where numbers are rounded."""
    rows = [[*row, value] for row, value in zip(matrix, right, strict=True)]
    for k in range(len(rows)):
        usable = [i for i in range(k, len(rows)) if not rows[i][k].vanishes]
        if not usable:
            raise SingularMatrix
        best = usable[0]
        if not all(rows[i][k].exact for i in usable):
            best = max(usable, key=lambda i: abs(rows[i][k]))
        rows[k], rows[best] = rows[best], rows[k]
        for i, row in enumerate(rows):
            if i != k and not row[k].vanishes:
                rows[i] = _eliminate(row, rows[k], row[k] / rows[k][k])
    return Vector(row[-1] / row[k] for k, row in enumerate(rows))


@dataclass(frozen=True, eq=False)
class Cholesky:
    """matrix = LDLᵀ with L unit lower triangular. Roots are left out, so solves stay rational."""

    matrix: Matrix
    lower: Matrix
    pivots: Vector

    def forward(self, right: Vector) -> Vector:
        """L⁻¹·right."""
        solved: list[Number] = []
        for row, value in zip(self.lower, right, strict=True):
            solved.append(total([value, *(-a * b for a, b in zip(row, solved, strict=False))]))
        return Vector(solved)

    def solve(self, right: Vector) -> Vector:
        solved = [a / pivot for a, pivot in zip(self.forward(right), self.pivots, strict=True)]
        for k in reversed(range(len(solved))):
            for i in range(k):
                solved[i] = solved[i] - self.lower[k][i] * solved[k]
        return Vector(solved)

    def triangle(self) -> Matrix:
        """The usual factor L√D, for show: its roots must not end a run's exactness."""
        aside = self.pivots[0].arithmetic.aside()
        roots = [pivot.apply("sqrt") for pivot in aside.adopt(self.pivots)]
        rows = aside.adopt(self.lower)
        return Matrix([a * r for a, r in zip(row, roots, strict=True)] for row in rows)


def cholesky(matrix: Matrix) -> Cholesky | None:
    """The factors, or None unless the symmetric matrix is positive definite."""
    rows = [list(row) for row in matrix]
    lower = [list(row) for row in identity(len(rows), rows[0][0].arithmetic)]
    for k in range(len(rows)):
        if rows[k][k] <= 0:
            return None
        for i in range(k + 1, len(rows)):
            if not rows[i][k].vanishes:
                lower[i][k] = rows[i][k] / rows[k][k]
                rows[i] = _eliminate(rows[i], rows[k], lower[i][k])
    return Cholesky(matrix, Matrix(lower), Vector(row[k] for k, row in enumerate(rows)))


class Inertia(NamedTuple):
    """How many eigenvalues are positive, negative and zero."""

    positive: int
    negative: int
    zero: int

    @property
    def kind(self) -> str:
        if self.positive and self.negative:
            return "indefinite"
        if not (self.positive or self.negative):
            return "zero"
        side = "positive" if self.positive else "negative"
        return f"{side}-semidefinite" if self.zero else f"{side}-definite"


def inertia(matrix: Matrix) -> Inertia:
    """By congruence (Sylvester's law), which also decides where leading minors vanish."""
    rows = [list(row) for row in matrix]
    signs: list[bool] = []
    while rows:
        size = len(rows)
        usable = [k for k in range(size) if not rows[k][k].vanishes]
        if not usable:
            pairs = [(i, j) for i in range(size) for j in range(i) if not rows[i][j].vanishes]
            if not pairs:
                break
            # Adding row and column j to row and column i puts 2·a_ij on the diagonal.
            i, j = pairs[0]
            rows[i] = [a + b for a, b in zip(rows[i], rows[j], strict=True)]
            for row in rows:
                row[i] = row[i] + row[j]
            continue
        k = (
            usable[0]
            if rows[usable[0]][usable[0]].exact
            else max(usable, key=lambda i: abs(rows[i][i]))
        )
        pivot_row = rows.pop(k)
        signs.append(bool(pivot_row[k] > 0))
        rows = [_eliminate(row, pivot_row, row[k] / pivot_row[k]) for row in rows]
        rows = [row[:k] + row[k + 1 :] for row in rows]
    return Inertia(sum(signs), len(signs) - sum(signs), len(rows))


def characteristic(matrix: Matrix) -> list[Number]:
    """The coefficients of det(tI − matrix), constant term first (Faddeev–LeVerrier)."""
    size = len(matrix)
    unit = identity(size, matrix[0][0].arithmetic)
    coefficients, power = [unit[0][0]], unit
    for k in range(1, size + 1):
        product = matrix * power
        coefficients.append(-total(product[i][i] for i in range(size)) / k)
        power = product + unit * coefficients[-1]
    return coefficients[::-1]


def leading_minors(matrix: Matrix) -> Vector:
    blocks = (Matrix(row.items[:k] for row in matrix.items[:k]) for k in range(1, len(matrix) + 1))
    return Vector(characteristic(block)[0] * (-1) ** len(block) for block in blocks)


def least_squares(matrix: Matrix, right: Vector, weights: Vector | None = None) -> Vector:
    """The d that minimises ‖matrix·d − right‖² + Σ weightsᵢ·dᵢ².

    This is QR by modified Gram–Schmidt, with columns left at their own lengths so that exact
    values stay rational. The weights enter as extra rows, through the inner product.
    """
    size, count = len(matrix[0]), len(matrix)
    unit = identity(size, right[0].arithmetic)
    extra = list(unit) if weights is not None else []
    zeros = [unit[0][0] - unit[0][0]] * len(extra)
    columns = [*Matrix([*matrix, *extra]).transpose(), Vector([*right, *zeros])]

    def inner(u: Vector, v: Vector) -> Any:
        products = [a * b for a, b in zip(u, v, strict=True)]
        return total(
            [
                *products[:count],
                *(p * w for p, w in zip(products[count:], weights or (), strict=True)),
            ]
        )

    lengths = [inner(column, column) for column in columns[:size]]
    upper = []
    for k in range(size):
        square = inner(columns[k], columns[k])
        if square.vanishes or square <= (_CANCELLATION * square.roundoff) ** 2 * lengths[k]:
            raise SingularMatrix
        upper.append({j: inner(columns[k], columns[j]) / square for j in range(k + 1, size + 1)})
        for j, share in upper[k].items():
            columns[j] = columns[j] - columns[k] * share
    solved: dict[int, Number] = {}
    for k in reversed(range(size)):
        solved[k] = total([upper[k][size], *(-upper[k][j] * value for j, value in solved.items())])
    return Vector(solved[k] for k in range(size))
