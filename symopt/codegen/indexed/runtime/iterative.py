"""Hessians whose factors would not fit, solved by preconditioned conjugate gradients."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse.linalg import LinearOperator, minres

from symopt.codegen.indexed.runtime.direct import BandedHessian
from symopt.codegen.indexed.runtime.hessian import Hessian
from symopt.codegen.runtime.scalars import EPSILON
from symopt.errors import SingularMatrix

# Residuals, relative to the right-hand side. A Newton direction needs few digits, as the next
# step corrects it; a test of definiteness needs more.
DIRECTION_TOLERANCE = 1e-4
TEST_TOLERANCE = 1e-8
MOST_PRODUCTS = 5000  # in one solve
WIDEST_PRECONDITIONER = 8


class IterativeHessian(Hessian):
    is_certain = True  # false if the test of definiteness ran out of steps

    def _preconditioner(self) -> Callable[[Any], Any]:
        """The inverse of the band near the diagonal, or else of the diagonal's magnitudes."""
        diagonal = self.diagonal(with_crosses=False)
        near = {k: band for k, band in self.diagonals.items() if k <= WIDEST_PRECONDITIONER}
        if len(near) > 1:
            banded = BandedHessian(self.n, max(near))
            banded.diagonals = {**near, 0: diagonal * (1 + TEST_TOLERANCE)}
            factor = banded.cholesky()
            if factor is not None:
                return factor.solve
        if self.crosses:  # each costs two more steps, so they only fill gaps in the diagonal
            diagonal = np.where(diagonal == 0, self.diagonal(), diagonal)
        sizes = np.abs(diagonal)
        inverse = 1 / np.where(sizes > 0, sizes, sizes.max() or 1.0)
        return lambda r: inverse * r

    def _conjugate_gradients(self, b: Any, tolerance: float) -> tuple[Any, bool]:
        """H⁻¹b, or None on meeting a curvature that is not positive; and whether it finished."""
        precondition = self._preconditioner()
        solution, r = np.zeros(self.n), np.array(b)
        p = precondition(r)
        rz, enough = r @ p, tolerance**2 * (r @ r)
        for _ in range(MOST_PRODUCTS):
            if r @ r <= enough:
                return solution, True
            q = self @ p
            curvature = p @ q
            if not curvature > 0:
                return None, True
            solution += rz / curvature * p
            r -= rz / curvature * q
            z = precondition(r)
            last, rz = rz, r @ z
            p = z + rz / last * p
        return solution, False

    def largest(self) -> float:
        """An estimate: the root mean square of the eigenvalues."""
        return float(np.linalg.norm(self @ self.probe()) / np.sqrt(self.n))

    def cholesky(self) -> IterativeHessian | None:
        """Itself, if it is positive definite by its form or by a test.

        While every curvature is positive, conjugate gradients cannot reduce the part of a random
        residual that lies along an eigenvalue ≤ 0; so they converge only if there is none.
        """
        plain = len(self.diagonals) == 1 and not self.crosses and (self.diagonals[0] > 0).all()
        if plain and all(K is None and np.all(w >= 0) for w, _, K in self.products):
            return self
        solution, self.is_certain = self._conjugate_gradients(self.probe(), TEST_TOLERANCE)
        return None if solution is None else self

    def solve(self, b: Any) -> Any:
        solution, finished = self._conjugate_gradients(b, DIRECTION_TOLERANCE)
        if solution is None:
            solution, _ = minres(self.export(), b, rtol=TEST_TOLERANCE, maxiter=MOST_PRODUCTS)
        # An unfinished solution still leads downhill. Its residual may have grown, but by no more
        # than the root of the condition number.
        allowed = np.linalg.norm(b) * (0.01 if finished else EPSILON**-0.5)
        if not np.linalg.norm(self @ solution - b) <= allowed:
            raise SingularMatrix
        return solution

    def export(self) -> Any:
        def product(v: Any) -> Any:
            return self @ np.ravel(v)

        return LinearOperator((self.n, self.n), product, product, dtype=float)
