"""A Hessian as the sum that the chain rule makes of it, so that a product costs what f does."""

from __future__ import annotations

import copy
from typing import Any, Self

import numpy as np

from symopt.codegen.indexed.runtime.jacobians import (
    Chain,
    Gradient,
    Part,
    rows_scaled,
    sparse_outer,
)
from symopt.codegen.indexed.runtime.stages import checked
from symopt.codegen.runtime.dense import as_dense

MOST_DENSE_ROWS = 8000
MOST_SHIFTS = 30
EIGENVALUE_TOLERANCE = 1e-6


class Hessian:
    """The sum of three kinds of symmetric matrix.

    `diagonals[k][j]` is entry (j + k, j). A product (w, J, K) is Jᵀdiag(w)K plus its transpose,
    or Jᵀdiag(w)J where K is None. A cross (u, v) is uvᵀ + vuᵀ.
    """

    def __init__(self, n: int) -> None:
        self.n, self.shape = n, (n, n)
        self.diagonals = {0: np.zeros(n)}
        self.products: list[tuple[Any, Any, Any]] = []
        self.crosses: list[tuple[Any, Any]] = []

    def add(self, w: Any, J: Any, K: Any = None) -> None:
        """The term of a second derivative w in the values whose Jacobians are J and K."""
        other = J if K is None else K
        checked(w)
        if isinstance(J, Gradient):
            v = np.zeros(self.n)
            other.add_back(w / 2 if K is None else w, v)
            self.crosses.append((J.vector, v))
        elif isinstance(J, Part) and isinstance(other, Part) and J.where.step == other.where.step:
            offset = other.where.start - J.where.start
            if abs(offset) not in self.diagonals:
                self.diagonals[abs(offset)] = np.zeros(self.n)
            twice = offset == 0 and K is not None
            (other if offset < 0 else J).add_back(
                2 * w if twice else w, self.diagonals[abs(offset)]
            )
        else:
            self.products.append((w, J, K))

    def __matmul__(self, v: Any) -> Any:
        out = self.diagonals[0] * v
        for k, diagonal in self.diagonals.items():
            if k:
                out[k:] += diagonal[:-k] * v[:-k]
                out[:-k] += diagonal[:-k] * v[k:]
        ahead: dict[Any, Any] = {}
        back: dict[Any, Any] = {}
        for w, J, K in self.products:
            for left, right in [(J, J)] if K is None else [(J, K), (K, J)]:
                if right not in ahead:
                    ahead[right] = right.times(v)
                back[left] = back[left] + w * ahead[right] if left in back else w * ahead[right]
        for J, w in back.items():
            J.add_back(w, out)
        for a, b in self.crosses:
            out += a * (b @ v) + b * (a @ v)
        return out

    def shifted(self, shift: Any) -> Self:
        moved = copy.copy(self)
        moved.diagonals = {**self.diagonals, 0: self.diagonals[0] + shift}
        return moved

    def diagonal(self, with_crosses: bool = True) -> Any:
        """For scaling only: it leaves out the products that would be costly to form."""
        diagonal = self.diagonals[0].copy()
        for w, J, K in self.products:
            other = J if K is None else K
            if J.is_shallow and other.is_shallow:
                left, right = J.formed(self.n), other.formed(self.n)
                both = right * left if isinstance(left, np.ndarray) else left * right
                diagonal += both.T @ np.broadcast_to(w if K is None else 2 * w, J.rows)
        for u, v in self.crosses if with_crosses else ():
            diagonal += 2 * u * v
        return diagonal

    def probe(self) -> Any:
        """A vector with a part along every eigenvector, the same in each run."""
        return np.random.default_rng(0).standard_normal(self.n)

    def largest(self) -> float:
        raise NotImplementedError

    def cholesky(self) -> Any:
        raise NotImplementedError

    def lowest_eigenvector(self) -> Any:
        """Inverse iteration, whose shift is moved as near to the eigenvalue as stays definite."""
        z, scale = self.probe(), self.largest() or 1.0
        low, high = 0.0, scale
        while (factors := self.shifted(high).cholesky()) is None:
            low, high = high, 2 * high
        for _ in range(MOST_SHIFTS):
            z = factors.solve(factors.solve(z) * high)
            z /= np.linalg.norm(z)
            low = max(low, -float(z @ (self @ z)))
            if high - low <= EIGENVALUE_TOLERANCE * high:
                break
            middle = low + (high - low) / 8
            if (nearer := self.shifted(middle).cholesky()) is None:
                low = middle
            else:
                high, factors = middle, nearer
        return z

    def _formed_products(self) -> list[Any]:
        found = []
        for w, J, K in self.products:
            left, right = (K, J) if isinstance(K, Part) else (J, J if K is None else K)
            scaled = rows_scaled(w, right.formed(self.n))
            if isinstance(left, Part) and isinstance(scaled, np.ndarray):
                product = np.zeros((self.n, self.n))
                product[left.where] = scaled
            else:
                product = left.formed(self.n).T @ scaled
            found += [product] if K is None else [product, product.T]
        return found

    def toarray(self) -> Any:
        if self.n > MOST_DENSE_ROWS:
            raise MemoryError("this Hessian is too large to store as a dense matrix")
        matrix = np.zeros((self.n, self.n))
        for k, diagonal in self.diagonals.items():
            places = np.arange(self.n - k)
            matrix[places + k, places] = matrix[places, places + k] = diagonal[: self.n - k]
        for product in self._formed_products():
            matrix += as_dense(product)
        for u, v in self.crosses:
            matrix += np.outer(u, v) + np.outer(v, u)
        return matrix

    def tosparse(self) -> Any:
        from scipy.sparse import csr_array, dia_array

        offsets = sorted({*self.diagonals, *(-k for k in self.diagonals)})
        bands = np.zeros((len(offsets), self.n))  # by columns, so the upper ones start late
        for band, k in zip(bands, offsets, strict=True):
            band[max(k, 0) :] = self.diagonals[abs(k)][: self.n - max(k, 0)]
        matrix = dia_array((bands, offsets), shape=self.shape).tocsr()
        for product in self._formed_products():
            matrix = matrix + csr_array(product)
        for u, v in self.crosses:
            outer = sparse_outer(u, v)
            matrix = matrix + outer + outer.T
        return matrix

    def to_factorise(self) -> Any:
        return self


class DenseHessian(Hessian):
    """With more data than entries it is formed, once its products have cost as much as that."""

    count = 0
    matrix: Any = None

    def to_factorise(self) -> Any:
        if self.matrix is None:
            self.matrix = self.toarray()
        return self.matrix

    def shifted(self, shift: Any) -> Self:
        moved = super().shifted(shift)
        moved.matrix = None
        return moved

    def __matmul__(self, v: Any) -> Any:
        self.count += 1
        if self.count == 4 + self.n // 6:
            chains = {J for term in self.products for J in term[1:] if isinstance(J, Chain)}
            if sum(J.matrix.size for J in chains) > self.n**2:
                self.to_factorise()
        return super().__matmul__(v) if self.matrix is None else self.matrix @ v
