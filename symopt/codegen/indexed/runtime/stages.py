"""An objective whose value, gradient and Hessian at a point share their intermediate values."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from symopt.codegen.runtime.scalars import strict_floats


def checked(values: Any) -> Any:
    """Sparse products and cases do not raise floating-point errors by themselves."""
    if not np.isfinite(values).all():
        raise OverflowError if np.isinf(values).any() else ValueError("undefined at this point")
    return values


def require(holds: bool) -> None:
    if not holds:
        raise ValueError("undefined at this point")


class Staged:
    """`stages` yields each result under its name, and runs only as far as is asked."""

    x: Any = None

    def stages(self, x: Any) -> Iterator[tuple[str, Any]]:
        raise NotImplementedError

    def stage(self, x: Any, name: str) -> Any:
        if x is not self.x:
            self.found: dict[str, Any] = {}
            self.pending = self.stages(x)
        self.x = None  # after an error, start afresh
        try:
            with strict_floats():
                while name not in self.found:
                    self.found.update([next(self.pending)])
        except ZeroDivisionError:
            raise ValueError("undefined at this point") from None
        self.x = x
        return self.found[name]

    def value(self, x: Any) -> float:
        return float(self.stage(x, "value"))

    def gradient(self, x: Any) -> Any:
        return self.stage(x, "gradient")

    def curvature(self, x: Any) -> Any:
        return self.stage(x, "hessian")

    def hessian(self, x: Any) -> Any:
        return self.stage(x, "hessian").to_factorise()

    def residuals(self, x: Any) -> Any:
        return self.stage(x, "residuals")

    def jacobian(self, x: Any) -> Any:
        return self.stage(x, "jacobian")

    def along(self, x: Any, d: Any, whole: bool) -> None:
        """No closed form is known on a line."""
