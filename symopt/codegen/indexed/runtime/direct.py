"""Hessians that are factorised as banded or as sparse matrices."""

from __future__ import annotations

from typing import Any

import numpy as np
import scipy.sparse as sparse
from scipy.linalg import LinAlgError, cho_solve_banded, cholesky_banded, solve_banded
from scipy.sparse.linalg import splu

from symopt.codegen.indexed.runtime.hessian import Hessian
from symopt.codegen.runtime.scalars import CANCELLATION
from symopt.errors import SingularMatrix


def regular(matrix: Any, solution: Any, b: Any) -> Any:
    """Where the solution's terms cancel to the last digit, a pivot was only rounding noise."""
    if not CANCELLATION * (abs(matrix) @ abs(solution)).max() <= abs(b).max():
        raise SingularMatrix
    return solution


class BandedFactor:
    def __init__(self, bands: Any) -> None:
        self.factor = cholesky_banded(bands, lower=True, check_finite=False)
        if not (self.factor[0] ** 2 > CANCELLATION * bands[0]).all():
            raise LinAlgError("a pivot is rounding noise")

    def solve(self, b: Any) -> Any:
        return cho_solve_banded((self.factor, True), b, check_finite=False)


class BandedHessian(Hessian):
    """No entry lies more than `width` places from the diagonal."""

    def __init__(self, n: int, width: int) -> None:
        super().__init__(n)
        self.width = width

    def bands(self) -> Any:
        """Row k holds the entries (j + k, j), as LAPACK stores a lower band."""
        bands = np.zeros((self.width + 1, self.n))
        if self.products or self.crosses:
            lower = sparse.tril(self.tosparse(), format="coo")
            bands[lower.row - lower.col, lower.col] = lower.data
        else:
            for k, diagonal in self.diagonals.items():
                bands[k] = diagonal
        return bands

    def largest(self) -> float:
        return float(np.abs(self.bands()).max())

    def cholesky(self) -> BandedFactor | None:
        try:
            return BandedFactor(self.bands())
        except LinAlgError:
            return None

    def solve(self, b: Any) -> Any:
        lower = self.bands()
        upper = [np.roll(lower[k], k) for k in range(self.width, 0, -1)]
        try:
            solution = solve_banded((self.width, self.width), np.vstack([*upper, lower]), b)
        except LinAlgError:
            raise SingularMatrix from None
        return regular(self.tosparse(), solution, b)

    def export(self) -> Any:
        return self.tosparse()


def sparse_factors(matrix: Any, ordering: str, threshold: float) -> Any:
    """LU factors whose pivots leave the diagonal only where it is below the threshold."""
    try:
        return splu(
            matrix.tocsc(),
            permc_spec=ordering,
            diag_pivot_thresh=threshold,
            options={"SymmetricMode": True},
        )
    except RuntimeError:
        return None


class SparseHessian(Hessian):
    """`ordering` names SuperLU's way of keeping the factors sparse."""

    def __init__(self, n: int, ordering: str) -> None:
        super().__init__(n)
        self.ordering = ordering

    def largest(self) -> float:
        return float(abs(self.tosparse()).max())

    def cholesky(self) -> Any:
        # With every pivot on the diagonal, LU is LDLᵀ, and D tells the definiteness.
        matrix = self.tosparse()
        factors = sparse_factors(matrix, self.ordering, 0.0)
        if factors is None or (factors.perm_r != factors.perm_c).any():
            return None
        pivots = factors.U.diagonal()[factors.perm_c]
        return factors if (pivots > CANCELLATION * abs(matrix.diagonal())).all() else None

    def solve(self, b: Any) -> Any:
        matrix = self.tosparse()
        factors = sparse_factors(matrix, self.ordering, 0.001)
        if factors is None:
            raise SingularMatrix
        return regular(matrix, factors.solve(b), b)

    def export(self) -> Any:
        return self.tosparse()
