"""Hessians whose factors would not fit, solved by preconditioned conjugate gradients."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

import numpy as np
import scipy.sparse as sparse
from scipy.sparse.linalg import LinearOperator, minres

from symopt.codegen.indexed.runtime.direct import BandedHessian, sparse_factors
from symopt.codegen.indexed.runtime.hessian import Hessian
from symopt.codegen.indexed.runtime.jacobians import rows_scaled
from symopt.codegen.runtime.scalars import EPSILON
from symopt.errors import SingularMatrix

# Residuals, relative to the right-hand side. A Newton direction needs few digits, as the next
# step corrects it; a test of definiteness needs more.
DIRECTION_TOLERANCE = 1e-4
TEST_TOLERANCE = 1e-8
MOST_PRODUCTS = 5000  # in one solve
PRODUCTS_IN_A_ROUND = 100  # after the first round a costlier preconditioner is worth its price
WIDEST_PRECONDITIONER = 8
HEAVY = 30  # times the median row's weight
MOST_HEAVY_ROWS = 1500
LEAST_REST = 1e-12  # of a diagonal entry, which keeps Woodbury's identity above rounding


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

    def _heavy_rows(self) -> tuple[Any, Any] | None:
        """U, whose rows make the largest terms uuᵀ of H; and the diagonal of H − UᵀU."""
        terms = [
            rows_scaled(np.sqrt(np.maximum(w, 0)), J.formed(self.n))
            for w, J, K in self.products
            if K is None and J.is_shallow
        ]
        terms = [term for term in terms if sparse.issparse(term)]
        if not terms:
            return None
        rows = sparse.vstack(terms, format="csr")
        sizes = (rows * rows).sum(axis=1)
        largest = np.argsort(sizes)[-MOST_HEAVY_ROWS:]
        heavy = largest[sizes[largest] > HEAVY * np.median(sizes)]
        if not len(heavy):
            return None
        U, diagonal = rows[heavy], np.abs(self.diagonal())
        rest = np.maximum(diagonal - (U * U).sum(axis=0), LEAST_REST * diagonal)
        return U, np.where(rest > 0, rest, rest.max())

    def _heavy_preconditioner(self) -> Callable[[Any], Any] | None:
        """The inverse of a diagonal plus UᵀU, by Woodbury's identity.

        Near the wall of a barrier a few rows outweigh the others, which no diagonal can undo.
        """
        found = self._heavy_rows()
        if found is None:
            return None
        U, diagonal = found
        V = U @ sparse.diags_array(1 / diagonal)
        factors = sparse_factors(sparse.eye_array(U.shape[0]) + V @ U.T, "MMD_AT_PLUS_A", 0.0)
        if factors is None:
            return None
        back = V.T
        return lambda r: r / diagonal - back @ factors.solve(V @ r)

    def _conjugate_gradients(self, b: Any, tolerance: float) -> tuple[Any, bool]:
        """H⁻¹b, or None on meeting a curvature that is not positive; and whether it finished."""
        run = self._iterates(b, tolerance, self._preconditioner())
        solution, finished = next(run)
        if not finished and (stronger := self._heavy_preconditioner()) is not None:
            run = self._iterates(b, tolerance, stronger)
        for _ in range(MOST_PRODUCTS // PRODUCTS_IN_A_ROUND - 1):
            if not finished:
                solution, finished = next(run)
        return solution, finished

    def _iterates(
        self, b: Any, tolerance: float, precondition: Callable[[Any], Any]
    ) -> Iterator[tuple[Any, bool]]:
        """The solution so far, after each round of products and at the end."""
        solution, r = np.zeros(self.n), np.array(b)
        p = precondition(r)
        rz, enough = r @ p, tolerance**2 * (r @ r)
        for k in count(1):
            if r @ r <= enough:
                break
            q = self @ p
            curvature = p @ q
            if not curvature > 0:
                yield None, True
                return
            solution += rz / curvature * p
            r -= rz / curvature * q
            z = precondition(r)
            last, rz = rz, r @ z
            p = z + rz / last * p
            if k % PRODUCTS_IN_A_ROUND == 0 or k == MOST_PRODUCTS:
                yield solution, False
        yield solution, True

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
