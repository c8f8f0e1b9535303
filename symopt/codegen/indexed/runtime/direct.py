"""Hessians that are factorised as banded or as sparse matrices."""

from __future__ import annotations

from typing import Any

import numpy as np
import scipy.sparse as sparse
from scipy.linalg import LinAlgError, cho_solve_banded, cholesky_banded, solve_banded
from scipy.sparse.linalg import splu

from symopt.codegen.indexed.runtime.hessian import Hessian
from symopt.errors import SingularMatrix


def finite_solution(solution: Any) -> Any:
    if not np.isfinite(solution).all():
        raise SingularMatrix
    return solution


class BandedFactor:
    def __init__(self, bands: Any) -> None:
        self.factor = cholesky_banded(bands, lower=True, check_finite=False)

    def solve(self, b: Any) -> Any:
        return finite_solution(cho_solve_banded((self.factor, True), b, check_finite=False))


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
            widths = self.width, self.width
            return finite_solution(solve_banded(widths, np.vstack([*upper, lower]), b))
        except LinAlgError:
            raise SingularMatrix from None

    def export(self) -> Any:
        return self.tosparse()


class SparseHessian(Hessian):
    """`ordering` names SuperLU's way of keeping the factors sparse."""

    def __init__(self, n: int, ordering: str) -> None:
        super().__init__(n)
        self.ordering = ordering

    def largest(self) -> float:
        return float(abs(self.tosparse()).max())

    def _factors(self, threshold: float) -> Any:
        """LU factors whose pivots leave the diagonal only where it is below the threshold."""
        try:
            return splu(
                self.tosparse().tocsc(),
                permc_spec=self.ordering,
                diag_pivot_thresh=threshold,
                options={"SymmetricMode": True},
            )
        except RuntimeError:
            return None

    def cholesky(self) -> Any:
        # With every pivot on the diagonal, LU is LDLᵀ, and D tells the definiteness.
        factors = self._factors(0.0)
        if factors is None or (factors.perm_r != factors.perm_c).any():
            return None
        return factors if (factors.U.diagonal() > 0).all() else None

    def solve(self, b: Any) -> Any:
        factors = self._factors(0.001)
        if factors is None:
            raise SingularMatrix
        return finite_solution(factors.solve(b))

    def export(self) -> Any:
        return self.tosparse()
