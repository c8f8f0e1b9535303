"""The Jacobian of residuals. Each block is a count of rows, then pairs (d, J) to be summed."""

from __future__ import annotations

from typing import Any

import numpy as np

from symopt.codegen.indexed.runtime.jacobians import Chain, Gradient, Part
from symopt.codegen.indexed.runtime.stages import checked
from symopt.codegen.runtime.dense import as_dense, cholesky
from symopt.errors import SingularMatrix


def dense_jacobian(n: int, *blocks: Any) -> Any:
    formed = [np.zeros((rows, n)) for rows, *_ in blocks]
    for block, (rows, *parts) in zip(formed, blocks, strict=True):
        for d, J in parts:
            if isinstance(J, Part):
                block[np.arange(rows), np.arange(n)[J.where]] += d
            else:
                inner = J.vector if isinstance(J, Gradient) else as_dense(J.formed(n))
                block += np.reshape(d, (-1, 1)) * inner
    return checked(np.vstack(formed))


class LargeJacobian:
    """Too large for QR, so fits solve the normal equations. `normal` is an empty Hessian."""

    def __init__(self, normal: Any, *blocks: Any) -> None:
        from scipy.sparse import eye_array

        self.normal = normal
        self.blocks = [Chain(eye_array(rows, format="csr"), *parts) for rows, *parts in blocks]
        for block in self.blocks:
            for index, (d, J) in enumerate(block.parts):
                for e, K in block.parts[index:]:
                    weight = np.broadcast_to(d * e, block.rows)
                    first, second = (K, J) if isinstance(K, Gradient) else (J, K)
                    normal.add(weight, first, None if J is K else second)

    def __matmul__(self, v: Any) -> Any:
        return np.concatenate([block.times(v) for block in self.blocks])

    def back(self, r: Any) -> Any:
        """Jᵀr."""
        out = np.zeros(self.normal.n)
        ends = np.cumsum([block.rows for block in self.blocks])
        for block, part in zip(self.blocks, np.split(r, ends[:-1]), strict=True):
            block.add_back(part, out)
        return out

    def column_squares(self) -> Any:
        return np.abs(self.normal.diagonal())

    def fit(self, r: Any, damping: Any) -> Any:
        """The d that minimises ‖Jd − r‖² + Σ damping·d²."""
        factors = cholesky(self.normal.shifted(damping).to_factorise())
        if factors is None:
            raise SingularMatrix
        d = factors.solve(self.back(r))
        # JᵀJ squares the condition number; a correction from the true residual regains digits.
        return d + factors.solve(self.back(r - self @ d) - damping * d)
