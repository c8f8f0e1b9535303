"""Cholesky's factors by SciPy, for matrices large enough that triangular solves pay."""

from __future__ import annotations

from typing import Any

import numpy as np

from symopt.codegen.runtime.dense import has_clear_pivots


class Cholesky:
    def __init__(self, lower: Any) -> None:
        self.lower = lower

    def solve(self, right: Any) -> Any:
        from scipy.linalg.lapack import dpotrs

        return dpotrs(self.lower, right, lower=True)[0]


def cholesky(matrix: Any) -> Any:
    """The factors, or None unless the matrix is positive definite."""
    if not isinstance(matrix, np.ndarray):
        return matrix.cholesky()
    from scipy.linalg.lapack import dpotrf

    # The transpose is the same matrix, in the column order that LAPACK works in.
    lower, failed = dpotrf(matrix.T, lower=True, clean=False)
    return Cholesky(lower) if not failed and has_clear_pivots(matrix, lower) else None
