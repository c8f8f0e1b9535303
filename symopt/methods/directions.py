"""Steepest descent and conjugate gradients. A rule gives the direction at each point in turn."""

from __future__ import annotations

from typing import Any

from symopt.formulas.conjugate import conjugate_direction
from symopt.formulas.descent import (
    coordinate_direction,
    scaled_direction,
    slope_along,
    steepest_direction,
    unit_direction,
)
from symopt.formulas.formula import Scalar, Vector
from symopt.formulas.worksheet import note, quietly, report
from symopt.methods.control import Point, Stop


class Rule:
    def __init__(self, f: Any, options: Any) -> None:
        self.f = f
        self.options = options
        self.last: Any = None
        self.count = 0

    def direction(self, here: Point, size: Scalar) -> Vector:
        """`size` is the norm of the gradient."""
        raise NotImplementedError


def goes_downhill(g: Vector, d: Vector, options: Any) -> bool:
    """Whether the step rule can use d; one that searches the whole line needs only a slope."""
    with quietly():
        slope = slope_along(g, d)
    if slope != 0 if options.whole_line else slope < 0:
        return True
    note("restart-uphill", slope=slope)
    return False


class Steepest(Rule):
    def direction(self, here: Point, size: Scalar) -> Vector:
        if self.options.norm == "1":
            d = coordinate_direction(here.g)
        elif self.options.norm == "P":
            d = scaled_direction(here.g, self.options.P)
        else:
            d = steepest_direction(here.g)
        return unit_direction(d) if self.options.unit_direction else d


class ConjugateGradients(Rule):
    def direction(self, here: Point, size: Scalar) -> Vector:
        d = None
        if self.options.restart and self.count == self.options.restart:
            note("restart-cycle", count=self.count)
        elif self.last is not None:
            last_g, last_d = self.last
            beta = self.options.beta(here.g, last_g)
            report(beta=beta)
            d = conjugate_direction(here.g, beta, last_d)
        if d is None or not goes_downhill(here.g, d, self.options):
            d = steepest_direction(here.g)
            self.count = 0
        self.last = here.g, d
        self.count += 1
        return d


class GivenDirections(Rule):
    def direction(self, here: Point, size: Scalar) -> Vector:
        if self.count == len(self.options.directions):
            raise Stop("stalled", "no-more-directions")
        d = self.options.directions[self.count]
        self.count += 1
        note("given-direction", d=d)
        return d
