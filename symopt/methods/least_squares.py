"""Gauss–Newton, a direction for the line-search loop; and Levenberg–Marquardt, a region."""

from __future__ import annotations

from typing import Any

from symopt.errors import SingularMatrix
from symopt.formulas.formula import Jacobian, Residuals, Scalar, Vector
from symopt.formulas.least_squares import (
    column_weights,
    damped_step,
    gauss_newton_direction,
    largest_weights,
    less_damping,
    linearised_decrease,
    more_damping,
)
from symopt.formulas.worksheet import quietly, report
from symopt.methods.control import Point, Stop
from symopt.methods.directions import Rule


class GaussNewton(Rule):
    def direction(self, here: Point, size: Scalar) -> Vector:
        r, J = self.f.residuals(here.x), self.f.jacobian(here.x)
        try:
            return gauss_newton_direction(J, r)
        except SingularMatrix:
            raise Stop("singular-hessian", "dependent-columns") from None


class Damping:
    """The damping μ acts as the reciprocal of a radius: it rises when the region should shrink."""

    def __init__(self, f: Any, options: Any) -> None:
        self.f = f
        self.options = options
        self.damping = options.damping
        self.weights = options.weights
        self.r: Residuals = None
        self.J: Jacobian = None
        self.linearised: Point | None = None

    def arrive(self, here: Point) -> None:
        report(damping=self.damping)

    def may_stop(self, here: Point) -> bool:
        return True

    def propose(self, here: Point) -> tuple[Vector, Scalar, bool]:
        if here is not self.linearised:
            self.r, self.J = self.f.residuals(here.x), self.f.jacobian(here.x)
            if self.options.scaling == "largest" and self.linearised is not None:
                self.weights = largest_weights(self.weights, self.J)
            elif self.options.scaling != "fixed":
                self.weights = column_weights(self.J)
            self.linearised = here
        while True:
            try:
                d = damped_step(self.J, self.r, self.damping, self.weights)
            except SingularMatrix:
                # J is singular, and the damping has sunk below what rounding can see.
                if self.damping == 0:
                    raise Stop("singular-hessian", "dependent-columns") from None
                with quietly():
                    self.shrink()
            else:
                return d, linearised_decrease(here.g, self.J, d), True

    def shrink(self) -> None:
        self.damping = more_damping(self.damping, self.options.shrink)

    def grow(self) -> None:
        self.damping = less_damping(self.damping, self.options.grow)
