"""Approximate solutions of the trust-region subproblem. Each solver returns a Step."""

from __future__ import annotations

from typing import Any

from symopt.arithmetic.linear import cholesky
from symopt.formulas.conjugate import inner_tolerance, origin
from symopt.formulas.descent import extent, gradient_norm
from symopt.formulas.formula import Matrix, Scalar, Vector
from symopt.formulas.searches import rounding_noise
from symopt.formulas.trust_region import (
    cauchy_fraction,
    cauchy_point,
    corner_length,
    dogleg_corner,
    dogleg_leg,
    dogleg_point,
    dogleg_share,
    full_length,
    full_step,
    gradient_curvature,
    inner_exit,
    inner_length,
    inner_share,
    shortened_corner,
)
from symopt.formulas.worksheet import decide, note, quietly
from symopt.methods.linear_cg import LinearCG


class Step:
    """`other` is the second solution of the hard case."""

    __slots__ = ("d", "multiplier", "on_boundary", "other")

    def __init__(
        self, d: Vector, on_boundary: bool, multiplier: Scalar = None, other: Vector = None
    ) -> None:
        self.d = d
        self.on_boundary = on_boundary
        self.multiplier = multiplier
        self.other = other


def no_step(g: Vector) -> Step | None:
    """The zero step, if g = 0 gives a method that starts along −g nowhere to go."""
    with quietly():
        if extent(g) > 0:
            return None
        note("zero-gradient")
        return Step(origin(g), False)


def cauchy(g: Vector, B: Matrix, radius: Scalar, options: Any) -> Step:
    still = no_step(g)
    if still is not None:
        return still
    fraction = 1
    if decide("cauchy-curvature", gradient_curvature(g, B) > 0):
        fraction = cauchy_fraction(g, B, radius)
    on_boundary = bool(fraction >= 1)
    note("cauchy-boundary" if on_boundary else "cauchy-inside")
    return Step(cauchy_point(g, fraction, radius), on_boundary)


def newton_step(g: Vector, factors: Any, radius: Scalar) -> tuple[Vector, Step | None]:
    """The model's own minimiser, and a Step as well if it lies within the region."""
    full = full_step(g, factors)
    length = full_length(full)
    if decide("full-step-test", length <= radius):
        return full, Step(full, bool(length >= radius), 0)
    return full, None


def dogleg(g: Vector, B: Matrix, radius: Scalar, options: Any) -> Step:
    factors = cholesky(B)
    if factors is None:
        note("dogleg-indefinite")
        return cauchy(g, B, radius, options)
    full, inside = newton_step(g, factors, radius)
    if inside is not None:
        return Step(full, inside.on_boundary)
    corner = dogleg_corner(g, B)
    if decide("corner-test", corner_length(corner) >= radius):
        return Step(shortened_corner(corner, radius), True)
    leg = dogleg_leg(full, corner)
    return Step(dogleg_point(corner, dogleg_share(corner, leg, radius), leg), True)


def steihaug(g: Vector, B: Matrix, radius: Scalar, options: Any) -> Step:
    still = no_step(g)
    if still is not None:
        return still
    with quietly():
        size = gradient_norm(g)
        noise = rounding_noise(size)
    if options.residual is None:
        tolerance = inner_tolerance(options.forcing(size, options.eta), size)
    else:
        tolerance = noise if noise > options.residual else options.residual
    inner = LinearCG(B, g)
    while inner.count < options.inner_steps:
        z = inner.next_point() if inner.curves_up() else None
        if z is None or decide("inner-boundary-test", inner_length(z) >= radius):
            return Step(inner_exit(inner.z, inner_share(inner.z, inner.p, radius), inner.p), True)
        inner.move(z)
        if inner.is_within(tolerance):
            break
        inner.turn()
    note("inner-result", d=inner.z, j=inner.count)
    return Step(inner.z, False)
