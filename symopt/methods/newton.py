"""Newton's direction: pure, with a shifted Hessian, and inexact."""

from __future__ import annotations

from symopt.arithmetic.linear import cholesky
from symopt.errors import SingularMatrix
from symopt.formulas.conjugate import inner_tolerance
from symopt.formulas.descent import (
    extent,
    first_shift,
    half_squared_decrement,
    hessian_scale,
    larger_shift,
    newton_direction,
    shifted_direction,
    shifted_hessian,
    steepest_direction,
)
from symopt.formulas.formula import Matrix, Scalar, Vector
from symopt.formulas.worksheet import decide, note, quietly, show
from symopt.methods.control import Point, Stop
from symopt.methods.directions import Rule
from symopt.methods.linear_cg import LinearCG


class Newton(Rule):
    def direction(self, here: Point, size: Scalar) -> Vector:
        H = self.f.hessian(here.x)
        d = self.solve(H, here.g)
        if self.options.stop_rule == "decrement":
            # Without H ≻ 0, gᵀH⁻¹g is no norm of g, and a small value means nothing.
            if cholesky(H) is None:
                note("no-decrement")
            elif decide("decrement-test", half_squared_decrement(here.g, d) <= self.options.tol):
                raise Stop("converged", "decrement")
        return d

    def solve(self, H: Matrix, g: Vector) -> Vector:
        try:
            return newton_direction(g, H)
        except SingularMatrix:
            raise Stop("singular-hessian", "singular") from None


class ModifiedNewton(Newton):
    def solve(self, H: Matrix, g: Vector) -> Vector:
        factors = cholesky(H)
        note("cholesky", factors=factors)
        if factors is not None:
            return newton_direction(g, factors)
        with quietly():
            shift = self.options.epsilon
            if shift is None:
                shift = first_shift(hessian_scale(H))
                shift = extent(g) if shift == 0 else shift
            # This ends: H + εI is diagonally dominant once ε passes n times the largest entry.
            while True:
                factors = cholesky(shifted_hessian(H, shift))
                note("shift", shift=shift, works=factors is not None)
                if factors is not None or self.options.epsilon is not None:
                    break
                shift = larger_shift(shift)
        show(shifted_hessian)
        if factors is None:
            raise Stop("not-descent", "shift-too-small")
        note("cholesky-shifted", factors=factors)
        return shifted_direction(g, factors)


class NewtonCG(Rule):
    def direction(self, here: Point, size: Scalar) -> Vector:
        H = self.f.curvature(here.x)
        tolerance = inner_tolerance(self.options.forcing(size, self.options.eta), size)
        inner = LinearCG(H, here.g)
        while inner.count < self.options.inner_steps:
            if not inner.curves_up():
                if inner.count == 0:
                    note("curvature-at-once")
                    return steepest_direction(here.g)
                break
            inner.move(inner.next_point())
            if inner.is_within(tolerance):
                break
            inner.turn()
        note("inner-result", d=inner.z, j=inner.count)
        return inner.z
