"""f and its derivatives in the form that `scipy.optimize.minimize` takes."""

from __future__ import annotations

from math import inf, nan
from typing import Any

import numpy as np

from symopt.codegen.runtime.arguments import read_vector
from symopt.codegen.runtime.dense import matrix_times, same_vector
from symopt.codegen.runtime.provided import (
    SIGN,
    SIZE,
    Objective,
)
from symopt.codegen.runtime.scalars import strict_floats


def evaluated(compute: Any, x: Any, shape: tuple[int, ...]) -> Any:
    """A derivative with the sign of the user's f, and NaNs where it is undefined."""
    point = read_vector(x)
    try:
        with strict_floats():
            value = compute(point)
    except (ArithmeticError, ValueError):
        return np.full(shape, nan)
    value = value.export() if hasattr(value, "export") else np.array(value)
    return value if SIGN > 0 else -value


def fun(x: Any) -> Any:
    """f(x). Outside the domain it is infinitely bad, so that a line search turns back."""
    point = read_vector(x)
    try:
        with strict_floats():
            return SIGN * Objective().value(point)
    except (ArithmeticError, ValueError):
        return SIGN * inf


def jac(x: Any) -> Any:
    """The gradient of f."""
    return evaluated(Objective().gradient, x, (SIZE,))


def hess(x: Any) -> Any:
    """The Hessian of f."""
    return evaluated(Objective().hessian, x, (SIZE, SIZE))


LATEST_CURVATURE: list[Any] = [None]


def hessp(x: Any, p: Any) -> Any:
    """The Hessian of f times p. Calls at one x share their work."""
    direction = read_vector(p)

    def product(point: Any) -> Any:
        latest = LATEST_CURVATURE[0]
        if latest is None or not same_vector(latest[0], point):
            latest = LATEST_CURVATURE[0] = point, Objective().curvature(point)
        return matrix_times(latest[1], direction)

    return evaluated(product, x, (SIZE,))
