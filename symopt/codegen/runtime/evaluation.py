"""f and its derivatives in the form that `scipy.optimize.minimize` takes."""

from __future__ import annotations

from collections.abc import Callable
from math import inf, nan, prod
from typing import Any

import numpy as np

from symopt.codegen.runtime.arguments import read_vector
from symopt.codegen.runtime.dense import matrix_times, same_vector
from symopt.codegen.runtime.provided import SIGN, SIZE, Objective
from symopt.codegen.runtime.scalars import strict_floats


class Place:
    """An objective that is only ever evaluated at one point, so that calls there share work."""

    latest: Any = None

    def __init__(self, x: Any) -> None:
        self.x, self.f = x, Objective()
        self.curvature: Any = None

    def times(self, p: Any) -> Any:
        if self.curvature is None:
            self.curvature = self.f.curvature(self.x)
        return matrix_times(self.curvature, p)


def evaluated(compute: Callable[[Place], Any], x: Any) -> Any:
    """None where the value is undefined."""
    point, place = read_vector(x), Place.latest
    if place is None or not same_vector(place.x, point):
        place = Place.latest = Place(point)
    try:
        with strict_floats():
            return compute(place)
    except (ArithmeticError, ValueError):
        return None


def exported(value: Any, shape: tuple[int, ...]) -> Any:
    """A derivative with the sign of the user's f, and NaNs where it is undefined."""
    if value is None:
        return np.broadcast_to(nan, shape)
    value = value.export() if hasattr(value, "export") else np.array(value)
    return value if SIGN > 0 else -value


def is_grid(x: Any) -> bool:
    """Whether x holds an array for each variable, as `np.meshgrid` makes them."""
    try:
        shape = np.shape(x)
    except ValueError:
        return False
    return len(shape) > 1 and shape[0] == SIZE and prod(shape[1:]) > 1


def on_grid(compute: Callable[[Any], Any], x: Any) -> Any:
    """The value at each point, with the grid's axes last."""
    grid = np.asarray(x)
    values = np.stack([compute(point) for point in grid.reshape(SIZE, -1).T], axis=-1)
    return values.reshape(values.shape[:-1] + grid.shape[1:])


def fun(x: Any) -> Any:
    """f(x). Outside the domain it is infinitely bad, so that a line search turns back."""
    if is_grid(x):
        return on_grid(fun, x)
    value = evaluated(lambda at: at.f.value(at.x), x)
    return SIGN * (inf if value is None else value)


def jac(x: Any) -> Any:
    """The gradient of f."""
    if is_grid(x):
        return on_grid(jac, x)
    return exported(evaluated(lambda at: at.f.gradient(at.x), x), (SIZE,))


def hess(x: Any) -> Any:
    """The Hessian of f."""
    if is_grid(x):
        return on_grid(lambda point: hess(point) @ np.eye(SIZE), x)
    return exported(evaluated(lambda at: at.f.hessian(at.x), x), (SIZE, SIZE))


def hessp(x: Any, p: Any) -> Any:
    """The Hessian of f times p."""
    if is_grid(x):
        return on_grid(lambda point: hessp(point, p), x)
    direction = read_vector(p)
    return exported(evaluated(lambda at: at.times(direction), x), (SIZE,))
