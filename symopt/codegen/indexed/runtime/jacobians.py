"""Jacobians of the intermediate values of a formula, kept as the products that they are made of.

Each can multiply a vector (`times`), add its transpose times a vector to `out` (`add_back`), and
be formed as a matrix with n columns (`formed`). SciPy is imported only where a matrix is sparse.
"""

from __future__ import annotations

from typing import Any

import numpy as np


def rows_scaled(weights: Any, matrix: Any) -> Any:
    """diag(weights)·matrix, where one weight may serve for all rows."""
    if np.ndim(weights) == 0:
        return matrix if weights == 1 else weights * matrix
    if isinstance(matrix, np.ndarray):
        return weights[:, None] * matrix
    matrix = matrix.tocsr()
    values = matrix.data * np.repeat(weights, np.diff(matrix.indptr))
    return type(matrix)((values, matrix.indices, matrix.indptr), shape=matrix.shape)


def picker(places: Any, size: int) -> Any:
    """The matrix P for which P @ v is v[places]."""
    from scipy.sparse import csr_array

    count = len(places)
    return csr_array((np.ones(count), places, np.arange(count + 1)), shape=(count, size))


def sparse_outer(u: Any, v: Any) -> Any:
    from scipy.sparse import csr_array

    return csr_array(u[:, None]) @ csr_array(v[None, :])


class Part:
    """The Jacobian of x[start:stop:step]."""

    is_shallow = True

    def __init__(self, start: int, stop: int, step: int = 1) -> None:
        self.where = slice(start, stop, step)
        self.rows = len(range(start, stop, step))

    def times(self, v: Any) -> Any:
        return v[self.where]

    def add_back(self, w: Any, out: Any) -> None:
        out[self.where] += w

    def formed(self, n: int) -> Any:
        return picker(np.arange(n)[self.where], n)


class Chain:
    """matrix·Σ diag(d)·J over the pairs (d, J) of `parts`."""

    def __init__(self, matrix: Any, *parts: tuple[Any, Any]) -> None:
        self.matrix, self.transposed, self.parts = matrix, matrix.T, parts
        self.rows, self.inner_rows = matrix.shape
        # A product of several matrices may be far denser than they are.
        self.is_shallow = all(isinstance(J, Part) for _, J in parts)
        self._formed: Any = None

    def times(self, v: Any) -> Any:
        inner = sum(d * J.times(v) for d, J in self.parts)
        return self.matrix @ (inner if np.ndim(inner) else np.full(self.inner_rows, inner))

    def add_back(self, w: Any, out: Any) -> None:
        inner = self.transposed @ (w if np.ndim(w) else np.full(self.rows, w))
        for d, J in self.parts:
            J.add_back(d * inner, out)

    def formed(self, n: int) -> Any:
        if self._formed is None:
            products = [self._product(d, J, n) for d, J in self.parts]
            self._formed = sum(products[1:], products[0])
        return self._formed

    def _product(self, d: Any, J: Any, n: int) -> Any:
        if isinstance(J, Gradient):
            column = self.matrix @ np.broadcast_to(d, self.inner_rows)
            if isinstance(self.matrix, np.ndarray):
                return np.outer(column, J.vector)
            return sparse_outer(column, J.vector)
        if isinstance(J, Part) and J.rows == n and np.ndim(d) == 0:
            return rows_scaled(d, self.matrix)
        if isinstance(J, Part) and isinstance(self.matrix, np.ndarray):
            product = np.zeros((self.rows, n))
            product[:, J.where] = self.matrix * d
            return product
        return self.matrix @ rows_scaled(d, J.formed(n))


class Gradient:
    """The Jacobian of a scalar: the column sums of Σ diag(d)·J, over `rows` rows."""

    def __init__(self, n: int, rows: int, *parts: tuple[Any, Any]) -> None:
        self.vector = np.zeros(n)
        for d, J in parts:
            J.add_back(np.broadcast_to(d, rows), self.vector)

    def times(self, v: Any) -> Any:
        return self.vector @ v

    def add_back(self, w: Any, out: Any) -> None:
        out += np.sum(w) * self.vector
