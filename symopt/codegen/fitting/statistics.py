"""The model linearised at a point: whether the fit is finished there, and how well it is known."""

from __future__ import annotations

from typing import Any

import numpy as np

from symopt.codegen.runtime.scalars import EPSILON

_DEPENDENT = 1e-13  # a singular value of the scaled Jacobian that rounding could have made
_INVOLVED = 1e-4  # a parameter's share in a direction that leaves the model unchanged
_CLEAR_FALL = 1e-3


class Linearisation:
    """Everything is measured with the Jacobian's columns at length 1, so units play no part."""

    def __init__(self, x: Any, r: Any, J: Any, response_size: float) -> None:
        self.x, self.residuals = x, r
        self.rows, self.size = J.shape
        self.length = float(np.linalg.norm(r))
        largest = abs(J).max(axis=0)
        self._scale = np.where(largest > 1e-150, largest, np.inf)
        self._scale *= np.maximum(np.linalg.norm(J / self._scale, axis=0), 1)
        left, self._values, self._right = np.linalg.svd(J / self._scale, full_matrices=False)
        self._clear = self._values > _DEPENDENT
        # The part of r that a change of the parameters could still remove.
        self.removable = float(np.linalg.norm(r @ left[:, self._clear]))
        self._noise = EPSILON * (float(np.linalg.norm(abs(J) @ abs(x))) + response_size)

    def is_stationary(self, share: float, roundings: float) -> bool:
        """Bates and Watts's relative offset, or rounding noise where the model fits exactly."""
        return self.removable <= max(share * self.length, roundings * self._noise)

    @property
    def undetermined(self) -> list[int]:
        """The parameters that can change without changing the model."""
        shares = abs(self._right[~self._clear]).max(axis=0, initial=0)
        return [int(index) for index in np.flatnonzero(shares > _INVOLVED)]

    @property
    def _whitening(self) -> Any:
        """W with WWᵀ = (JᵀJ)⁻¹."""
        return self._right[self._clear].T / self._values[self._clear] / self._scale[:, None]

    def standard_errors(self) -> list[float | None]:
        """The roots of the diagonal of s²(JᵀJ)⁻¹, with s² = rss/(rows − parameters)."""
        freedom = self.rows - self.size
        if freedom == 0 or self.undetermined:
            return [None] * self.size
        errors = np.linalg.norm(self._whitening, axis=1) * self.length / freedom**0.5
        return [float(error) for error in errors]

    def can_fall(self, hessian: Any) -> bool:
        """Whether the residual sum curves down in some direction."""
        scaled = self._whitening.T @ hessian @ self._whitening
        if not scaled.size or not np.isfinite(scaled).all():
            return False
        rounding = 100 * EPSILON * self._values[self._clear][-1] ** -2
        return bool(np.linalg.eigvalsh(scaled)[0] < -max(_CLEAR_FALL, rounding))
