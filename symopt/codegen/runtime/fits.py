"""Linear least squares by QR, for Gauss–Newton and Levenberg–Marquardt steps.

A sparse Jacobian is no NumPy array, and brings its own methods.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from symopt.codegen.runtime.scalars import CANCELLATION
from symopt.errors import SingularMatrix


def fit_last_column(table: Any) -> Any:
    """The combination of the other columns that comes closest to the last."""
    size = table.shape[1] - 1
    if len(table) < size:
        raise SingularMatrix
    upper: Any = np.linalg.qr(table, mode="r")
    square = upper[:size, :size]
    if not (abs(square.diagonal()) > CANCELLATION * abs(square).sum(axis=0)).all():
        raise SingularMatrix
    return np.linalg.solve(square, upper[:size, size])


def fit(J: Any, r: Any) -> Any:
    if not isinstance(J, np.ndarray):
        return J.fit(r, 0.0)
    return fit_last_column(np.column_stack([J, r]))


def damped_fit(J: Any, r: Any, damping: float, weights: Any) -> Any:
    """The damping rows come first: reflections are accurate where heavy rows lead."""
    if not isinstance(J, np.ndarray):
        return J.fit(r, damping * weights)
    rows, size = J.shape
    table = np.zeros((size + rows, size + 1), order="F")
    np.fill_diagonal(table[:size], np.sqrt(damping * weights))
    table[size:, :size] = J
    table[size:, size] = r
    return fit_last_column(table)


def image_square(J: Any, d: Any) -> float:
    image = J @ d
    return float(image @ image)


def column_squares(J: Any) -> Any:
    squares = (J * J).sum(axis=0) if isinstance(J, np.ndarray) else J.column_squares()
    return np.where(squares == 0, 1.0, squares)


def entry_max(a: Any, b: Any) -> Any:
    return np.maximum(a, b)
