"""Linear algebra for a few variables: a vector is a tuple of floats, and a matrix one of rows."""

from __future__ import annotations

from operator import eq, mul
from typing import Any

import numpy as np

from symopt.codegen.runtime.dense import cholesky
from symopt.codegen.runtime.scalars import EPSILON, difference
from symopt.errors import SingularMatrix

same_vector = eq


def from_array(array: Any) -> Any:
    return tuple(array.tolist() if array.ndim == 1 else map(tuple, array.tolist()))


def coordinate(v: Any) -> Any:
    kept = max(range(len(v)), key=lambda i: abs(v[i]))
    return tuple(entry if i == kept else 0.0 for i, entry in enumerate(v))


def matrix_times(matrix: Any, v: Any) -> Any:
    return tuple([sum(map(mul, row, v)) for row in matrix])


def solve_linear(matrix: Any, right: Any) -> Any:
    """Uses the matrix's factors if it is given by them, and otherwise Gaussian elimination."""
    if type(matrix) is not tuple:
        return matrix.solve(right)
    rows = [[*row, value] for row, value in zip(matrix, right, strict=True)]
    pivot_rows = []
    while rows:
        sizes = [abs(row[0]) for row in rows]
        pivot, *rest = rows.pop(sizes.index(max(sizes)))
        if pivot == 0:
            raise SingularMatrix
        pivot_rows.append((pivot, rest))
        for index, (first, *others) in enumerate(rows):
            factor = first / pivot
            rows[index] = [difference(a, factor * b) for a, b in zip(others, rest, strict=True)]
    solved: list[float] = []
    for pivot, rest in reversed(pivot_rows):
        solved.insert(0, (rest[-1] - sum(map(mul, rest, solved))) / pivot)
    return tuple(solved)


def lowest_eigenvector(matrix: Any) -> Any:
    return from_array(np.linalg.eigh(matrix)[1][:, 0])


def is_nearly_semidefinite(matrix: Any, share: float) -> bool:
    rows = list(map(list, matrix))
    floor = EPSILON * max(map(max, rows))
    for k, row in enumerate(rows):
        row[k] += share * (abs(row[k]) + floor)
    return cholesky(rows) is not None
