"""LDLᵀ factors and their solves, written out for matrices of one small size."""

from __future__ import annotations

from functools import cache

from symopt.arithmetic.arrays import Matrix, Vector
from symopt.arithmetic.linear import Cholesky
from symopt.codegen.formula_code import Code, Unrolled
from symopt.codegen.terms import Value
from symopt.codegen.writer import Writer, indented, wrapped
from symopt.formulas.algebra import MATRIX, VECTOR


def _factorising(size: int) -> list[str]:
    notation = Unrolled(size)
    matrix = notation.spread(notation.graph.input("A"), MATRIX)
    rows = [list(row) for row in matrix]
    lower: dict[tuple[int, int], Value] = {}
    for k in range(size):
        for i in range(k + 1, size):
            lower[i, k] = rows[k][i] / rows[k][k]
            for j in range(i, size):
                rows[i][j] = rows[i][j] - lower[i, k] * rows[k][j]
    pivots = [rows[k][k] for k in range(size)]
    factors = [*pivots, *(lower[i, k] for i in range(size) for k in range(i))]
    writer = Writer([*pivots, *factors, *(matrix[k][k] for k in range(size))])
    for k, pivot in enumerate(pivots):
        test = f"{writer.show(pivot)} > CANCELLATION * {writer.show(matrix[k][k])}"
        writer.lines += [f"if not {test}:", "    return None"]
    items = [writer.show(factor) for factor in factors]
    return [*writer.lines, *wrapped("return Cholesky((", items, "))")]


def _solving(size: int) -> list[str]:
    notation = Unrolled(size)
    stored = iter(notation.graph.entries(notation.graph.input("self"), size * (size + 1) // 2))
    pivots = Vector([next(stored) for _ in range(size)])
    lower = Matrix([next(stored) if k < i else 0.0 for k in range(size)] for i in range(size))
    right = notation.spread(notation.graph.input("b"), VECTOR)
    return notation.returning(Cholesky(lower, lower, pivots).solve(right)).lines


@cache
def cholesky_code(size: int) -> Code:
    lines = [
        "class Cholesky(tuple):",
        '    """The pivots of LDLᵀ, and then L by rows."""',
        "",
        "    def solve(self, b):",
        *indented(_solving(size), 2),
        "",
        "",
        "def cholesky(A):",
        '    """The factors, or None unless A is positive definite beyond rounding noise."""',
        *indented(_factorising(size)),
    ]
    return Code("\n".join(lines), frozenset({"CANCELLATION"}))
