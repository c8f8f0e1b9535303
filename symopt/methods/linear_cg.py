"""Conjugate gradients on Hz = −g, step by step, for the methods that cut it short."""

from __future__ import annotations

from symopt.formulas.conjugate import (
    first_inner_direction,
    inner_beta,
    inner_curvature,
    inner_direction,
    inner_point,
    inner_product,
    inner_residual,
    inner_step,
    origin,
    residual_norm,
)
from symopt.formulas.formula import Matrix, Scalar, Vector
from symopt.formulas.worksheet import decide, note, quietly


class LinearCG:
    """z is the iterate, r = Hz + g its residual, and p the direction."""

    def __init__(self, H: Matrix, g: Vector) -> None:
        self.H = H
        self.count = 0
        note("inner-start", j=0)
        with quietly():
            self.z = origin(g)
        self.r = g
        self.p = first_inner_direction(g)

    def curves_up(self) -> bool:
        note("inner-step", j=self.count)
        self.q = inner_product(self.H, self.p)
        self.curvature = inner_curvature(self.p, self.q)
        return decide("curvature-test", self.curvature > 0)

    def next_point(self) -> Vector:
        self.length = inner_step(self.r, self.curvature)
        return inner_point(self.z, self.length, self.p)

    def move(self, z: Vector) -> None:
        self.z = z
        self.last_r = self.r
        self.r = inner_residual(self.r, self.length, self.q)
        self.count += 1

    def is_within(self, tolerance: Scalar) -> bool:
        return decide("residual-test", residual_norm(self.r) <= tolerance)

    def turn(self) -> None:
        self.p = inner_direction(self.r, inner_beta(self.r, self.last_r), self.p)
