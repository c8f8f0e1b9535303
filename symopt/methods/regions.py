"""The ball or ellipse of a trust-region method, and the sources of its model matrix B."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from symopt.arithmetic.linear import cholesky
from symopt.formulas.formula import Matrix, Scalar, Vector
from symopt.formulas.quasi_newton import (
    gradient_change,
    point_change,
    secant_curvature,
    sr1_threshold,
)
from symopt.formulas.trust_region import (
    capped_radius,
    curvature_noise,
    direct_bfgs,
    direct_sr1,
    direct_sr1_denominator,
    first_model,
    larger_radius,
    least_eigenvalue,
    predicted_decrease,
    scaled_gradient,
    scaled_model,
    smaller_radius,
    unscaled_step,
)
from symopt.formulas.worksheet import decide, note, quietly, report
from symopt.methods.control import Point
from symopt.methods.subproblems import Step


def hessian_model(f: Any, here: Point, last: Point | None, B: Matrix, options: Any) -> Matrix:
    return f.hessian(here.x)


def product_model(f: Any, here: Point, last: Point | None, B: Matrix, options: Any) -> Matrix:
    """The Hessian, for a solver that only multiplies by it."""
    return f.curvature(here.x)


def given_model(f: Any, here: Point, last: Point | None, B: Matrix, options: Any) -> Matrix:
    if options.b0 is None:
        return first_model(here.g)
    note("given-model", value=options.b0)
    return options.b0


def bfgs_model(f: Any, here: Point, last: Point | None, B: Matrix, options: Any) -> Matrix:
    if last is None:
        return given_model(f, here, last, B, options)
    s, y = point_change(here.x, last.x), gradient_change(here.g, last.g)
    return direct_bfgs(B, y, s) if decide("secant-test", secant_curvature(s, y) > 0) else B


def sr1_model(f: Any, here: Point, last: Point | None, B: Matrix, options: Any) -> Matrix:
    if last is None:
        return given_model(f, here, last, B, options)
    s, y = point_change(here.x, last.x), gradient_change(here.g, last.g)
    denominator = direct_sr1_denominator(B, y, s)
    with quietly():
        threshold = sr1_threshold(s, y, denominator)
    return direct_sr1(B, y, s) if decide("sr1-test", denominator > threshold) else B


def solve_subproblem(g: Vector, B: Matrix, radius: Scalar, options: Any) -> Step:
    """With a scaling D the region is ‖Dd‖ ≤ Δ, which is a ball in u = Dd."""
    E = options.inverse_scaling
    solver: Callable[..., Step] = options.subproblem
    if E is None:
        return solver(g, B, radius, options)
    h, C = scaled_gradient(E, g), scaled_model(E, B)
    note("scaled-problem")
    step = solver(h, C, radius, options)
    note("scaled-problem-solved")
    if step.other is not None:
        with quietly():
            step.other = unscaled_step(E, step.other)
    step.d = unscaled_step(E, step.d)
    return step


class Ball:
    def __init__(self, f: Any, options: Any) -> None:
        self.f = f
        self.options = options
        self.radius = options.radius
        self.B: Matrix = None
        self.modelled: Point | None = None

    def arrive(self, here: Point) -> None:
        report(radius=self.radius)

    def matrix(self, here: Point) -> Matrix:
        if here is not self.modelled:
            self.B = self.options.model(self.f, here, self.modelled, self.B, self.options)
            self.modelled = here
        return self.B

    def may_stop(self, here: Point) -> bool:
        """A solver that can follow negative curvature stops only where there is none."""
        if not self.options.second_order:
            return True
        B = self.matrix(here)
        if cholesky(B) is not None:
            note("definite-stop")
            return True
        with quietly():
            least, noise = least_eigenvalue(B), curvature_noise(B)
        return decide("curvature-stop", least >= noise)

    def propose(self, here: Point) -> tuple[Vector, Scalar, bool]:
        """The step, the decrease that the model predicts, and whether the region held it back."""
        B = self.matrix(here)
        note("model", g=here.g, B=B, radius=self.radius)
        step = solve_subproblem(here.g, B, self.radius, self.options)
        report(model_matrix=B, multiplier=step.multiplier)
        return step.d, predicted_decrease(here.g, B, step.d), step.on_boundary

    def shrink(self) -> None:
        self.radius = smaller_radius(self.options.shrink, self.radius)

    def grow(self) -> None:
        if self.options.max_radius is None:
            self.radius = larger_radius(self.options.grow, self.radius)
        else:
            self.radius = capped_radius(self.options.grow, self.radius, self.options.max_radius)
