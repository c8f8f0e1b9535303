"""Linear algebra on NumPy arrays. A matrix of another type brings its own methods."""

from __future__ import annotations

from math import isfinite, sqrt
from typing import Any

import numpy as np

from symopt.codegen.runtime.scalars import CANCELLATION, EPSILON
from symopt.errors import SingularMatrix


def from_array(array: Any) -> Any:
    return array


def same_vector(a: Any, b: Any) -> bool:
    return bool((a == b).all())


def largest(array: Any) -> float:
    return float(abs(array).max() if isinstance(array, np.ndarray) else array.largest())


def norm(v: Any) -> float:
    square = float(np.vdot(v, v))
    if square > 1e-280 and isfinite(square):
        return sqrt(square)
    scale = largest(v)
    return scale and scale * sqrt(float(np.vdot(v / scale, v / scale)))


def coordinate(v: Any) -> Any:
    kept = np.zeros_like(v)
    index = abs(v).argmax()
    kept[index] = v[index]
    return kept


def identity(like: Any) -> Any:
    return np.eye(len(like))


def matrix_times(matrix: Any, v: Any) -> Any:
    return matrix @ v


def shifted(matrix: Any, shift: Any) -> Any:
    if not isinstance(matrix, np.ndarray):
        return matrix.shifted(shift)
    result = matrix.copy()
    result.flat[:: len(matrix) + 1] += shift
    return result


def solve_linear(matrix: Any, right: Any) -> Any:
    if not isinstance(matrix, np.ndarray):
        return matrix.solve(right)
    try:
        solved = np.linalg.solve(matrix, right)
    except np.linalg.LinAlgError:
        raise SingularMatrix from None
    # Where the solution's terms cancel to the last digit, a pivot was only rounding noise.
    if not CANCELLATION * (abs(matrix) @ abs(solved)).max() <= abs(right).max():
        raise SingularMatrix
    return solved


def has_clear_pivots(matrix: Any, lower: Any) -> bool:
    """Whether no pivot of Cholesky's factor is rounding noise."""
    return bool((lower.diagonal() ** 2 > CANCELLATION * matrix.diagonal()).all())


class Cholesky:
    """matrix = LLᵀ. NumPy has no triangular solver, so L is inverted."""

    def __init__(self, lower: Any) -> None:
        self.inverse = np.linalg.inv(lower)

    def solve(self, right: Any) -> Any:
        return (self.inverse @ right) @ self.inverse


def cholesky(matrix: Any) -> Any:
    """The factors, or None unless the matrix is positive definite."""
    if not isinstance(matrix, np.ndarray):
        return matrix.cholesky()
    try:
        lower = np.linalg.cholesky(matrix)
    except np.linalg.LinAlgError:
        return None
    return Cholesky(lower) if has_clear_pivots(matrix, lower) else None


def as_dense(matrix: Any) -> Any:
    return matrix.toarray() if hasattr(matrix, "toarray") else np.asarray(matrix)


def lowest_eigenvalue(matrix: Any) -> float:
    if hasattr(matrix, "lowest_eigenvector"):
        z = matrix.lowest_eigenvector()
        return float(z @ (matrix @ z))
    return float(np.linalg.eigvalsh(matrix)[0])


def lowest_eigenvector(matrix: Any) -> Any:
    if hasattr(matrix, "lowest_eigenvector"):
        return matrix.lowest_eigenvector()
    return np.linalg.eigh(matrix)[1][:, 0]


def is_nearly_semidefinite(matrix: Any, share: float) -> bool:
    """Whether raising the diagonal by this share of its size makes the matrix positive definite."""
    scale = largest(matrix)
    if not isinstance(matrix, np.ndarray):
        return cholesky(matrix.shifted(share * scale)) is not None
    return cholesky(shifted(matrix, share * (abs(matrix.diagonal()) + EPSILON * scale))) is not None
