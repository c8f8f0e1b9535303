"""What every loop shares: points, steps, and the way a run ends."""

from __future__ import annotations

from typing import Any

from symopt.formulas.descent import extent, horizon
from symopt.formulas.formula import Scalar, Vector
from symopt.formulas.searches import gap, small_share
from symopt.formulas.worksheet import quietly


class Stop(Exception):
    """The end of a run: its status, and the key of the sentence that explains it."""

    def __init__(self, status: str, reason: str) -> None:
        super().__init__(status, reason)
        self.status = status
        self.reason = reason


class Point:
    __slots__ = ("f", "g", "x")

    def __init__(self, x: Vector, f: Scalar, g: Vector) -> None:
        self.x = x
        self.f = f
        self.g = g


class Horizon:
    """Ends a run that is leaving for infinity. Its first move sets the scale."""

    def __init__(self, start: Point, options: Any) -> None:
        self.start = start
        self.watches = options.watches_distance
        self.far: Scalar = None

    def check(self, here: Point) -> None:
        if self.watches and here is not self.start:
            with quietly():
                if self.far is None:
                    self.far = horizon(self.start.x, here.x)
                elif extent(here.x) > self.far:
                    raise Stop("unbounded" if here.f < self.start.f else "diverged", "far-away")


def point_of(f: Any, x: Vector) -> Point:
    return Point(x, f.value(x), f.gradient(x))


def value_at(f: Any, x: Vector) -> Scalar | None:
    """f(x), or None where that is undefined or overflows."""
    try:
        return f.value(x)
    except (ArithmeticError, ValueError):
        return None


def gradient_at(f: Any, x: Vector) -> Vector | None:
    try:
        return f.gradient(x)
    except (ArithmeticError, ValueError):
        return None


def stop_for(error: Exception, values: list[Scalar]) -> Stop:
    """What an error from the arithmetic means for the run.

    `values` are values of f in the run's order, among them the first and the last two that differ.
    """
    if isinstance(error, OverflowError):
        if not values or values[-1] >= values[0]:
            return Stop("diverged", "overflow")
        # Near a kink the derivatives overflow while f settles, which is no sign of a fall to −∞.
        before = next(value for value in reversed(values) if value != values[-1])
        with quietly():
            still_falls = gap(values[-1], before) > small_share(gap(values[-1], values[0]))
        return Stop("unbounded" if still_falls else "stalled", "overflow")
    if isinstance(error, ValueError):
        return Stop("outside-domain", "undefined")
    return Stop("stalled", "division-by-zero")
