"""Directions from an approximation W of the inverse Hessian."""

from __future__ import annotations

from typing import Any

from symopt.formulas.descent import steepest_direction
from symopt.formulas.formula import Matrix, Scalar, Vector
from symopt.formulas.quasi_newton import (
    backward_vector,
    backward_weight,
    forward_vector,
    gradient_change,
    identity_like,
    point_change,
    quasi_newton_direction,
    scaled_start,
    secant_curvature,
    sr1_denominator,
    sr1_threshold,
    sr1_update,
    two_loop_direction,
)
from symopt.formulas.worksheet import decide, note, quietly, report
from symopt.methods.control import Point
from symopt.methods.directions import Rule, goes_downhill


class QuasiNewton(Rule):
    """DFP and BFGS, which differ only in `options.update`."""

    W: Matrix

    def direction(self, here: Point, size: Scalar) -> Vector:
        if self.last is None:
            self.W = self.first_matrix(here)
        else:
            s, y = point_change(here.x, self.last.x), gradient_change(here.g, self.last.g)
            self.W = self.updated(s, y)
        self.last = here
        d = quasi_newton_direction(self.W, here.g)
        if not goes_downhill(here.g, d, self.options):
            self.W = self.first_matrix(here)
            d = quasi_newton_direction(self.W, here.g)
        report(H=self.W)
        return d

    def first_matrix(self, here: Point) -> Matrix:
        if self.options.h0 is None:
            return identity_like(here.g)
        note("given-matrix", value=self.options.h0)
        return self.options.h0

    def updated(self, s: Vector, y: Vector) -> Matrix:
        if decide("secant-test", secant_curvature(s, y) > 0):
            return self.options.update(self.W, s, y)
        return self.W


class SymmetricRankOne(QuasiNewton):
    def updated(self, s: Vector, y: Vector) -> Matrix:
        denominator = sr1_denominator(self.W, s, y)
        with quietly():
            threshold = sr1_threshold(s, y, denominator)
        if decide("sr1-test", denominator > threshold):
            return sr1_update(self.W, s, y)
        return self.W


class LimitedMemory(Rule):
    def __init__(self, f: Any, options: Any) -> None:
        super().__init__(f, options)
        self.pairs: list[tuple[int, Vector, Vector]] = []

    def direction(self, here: Point, size: Scalar) -> Vector:
        if self.last is not None:
            s, y = point_change(here.x, self.last.x), gradient_change(here.g, self.last.g)
            if decide("secant-test", secant_curvature(s, y) > 0):
                self.pairs = [*self.pairs, (self.count - 1, s, y)][-self.options.memory :]
        self.last = here
        self.count += 1
        if not self.pairs:
            return steepest_direction(here.g)
        note("backward-pass")
        q, weights = here.g, []
        for j, s, y in reversed(self.pairs):
            note("pair", j=j)
            weights.append(backward_weight(s, y, q))
            q = backward_vector(q, weights[-1], y)
        note("forward-pass", j=self.pairs[-1][0])
        r = scaled_start(self.pairs[-1][1], self.pairs[-1][2], q)
        for j, s, y in self.pairs:
            note("pair", j=j)
            r = forward_vector(r, weights.pop(), s, y)
        return two_loop_direction(r)
