"""Step rules that need no trials. A rule returns the step and the point that it reaches."""

from __future__ import annotations

from typing import Any

from symopt.formulas.derived import model_step
from symopt.formulas.descent import curvature_along, next_point
from symopt.formulas.formula import Scalar, Vector
from symopt.formulas.worksheet import decide, note, quietly
from symopt.methods.control import Point, Stop, point_of


class Search:
    """A search that fails keeps its best point, and leaves the reason in `trouble`."""

    def __init__(self, f: Any, options: Any) -> None:
        self.f = f
        self.options = options
        self.trouble: Stop | None = None
        self.last: Any = None

    def step(self, here: Point, d: Vector, slope: Scalar) -> tuple[Scalar, Point]:
        raise NotImplementedError

    def take(self, here: Point, t: Scalar, d: Vector) -> tuple[Scalar, Point]:
        if t == 0:
            return t, here
        try:
            return t, point_of(self.f, next_point(here.x, t, d))
        except (ZeroDivisionError, ValueError):
            raise Stop("outside-domain", "step-outside") from None


class Fixed(Search):
    def step(self, here: Point, d: Vector, slope: Scalar) -> tuple[Scalar, Point]:
        note("fixed-step", t=self.options.step)
        return self.take(here, self.options.step, d)


class Model(Search):
    """The minimiser of the quadratic model along d: the exact step on a quadratic."""

    def step(self, here: Point, d: Vector, slope: Scalar) -> tuple[Scalar, Point]:
        H = self.f.curvature(here.x)
        with quietly():
            curvature = curvature_along(d, H)
        if not decide("model-test", curvature > 0):
            if self.options.quadratic and (curvature < 0 or slope != 0):
                raise Stop("unbounded", "unbounded-ray")
            raise Stop("stalled", "model-unbounded")
        return self.take(here, model_step(here.g, H, d), d)
