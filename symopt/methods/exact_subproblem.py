"""The global solution of the trust-region subproblem, in the whole space or in a plane."""

from __future__ import annotations

from typing import Any

from symopt.arithmetic.linear import cholesky
from symopt.formulas.conjugate import origin
from symopt.formulas.descent import extent, hessian_scale, slope_along, steepest_direction
from symopt.formulas.formula import Matrix, Scalar, Vector
from symopt.formulas.searches import gap, grown_step, half_precision, rounding_noise
from symopt.formulas.trust_region import (
    across_gradient,
    boundary_slack,
    curvature_noise,
    doubled_shift,
    full_step,
    halved_shift,
    hard_point,
    hard_share,
    least_eigenvalue,
    least_eigenvector,
    multiplier_floor,
    multiplier_margin,
    onto_boundary,
    plane_model,
    plane_projector,
    rayleigh_quotient,
    second_direction,
    secular_newton,
    shifted_model,
    step_length,
    with_margin,
)
from symopt.formulas.worksheet import note, quietly
from symopt.methods.subproblems import Step, cauchy, newton_step

MOST_SECULAR_STEPS = 60
MOST_HALVINGS = 30


def exact(g: Vector, B: Matrix, radius: Scalar, options: Any) -> Step:
    factors = cholesky(B)
    note("model-not-definite" if factors is None else "model-definite")
    if factors is not None:
        _, inside = newton_step(g, factors, radius)
        if inside is not None:
            return inside
    step: Step | None = None
    if options.by_algebra is not None:
        step = options.by_algebra(g, B, radius)
    return more_sorensen(g, B, radius, factors) if step is None else step


def hard_case(p: Vector, z: Vector, radius: Scalar, multiplier: Scalar) -> Step:
    """Go from p along the eigenvector z to the boundary, the nearer way first."""
    with quietly():
        if slope_along(p, z) < 0:
            z = steepest_direction(z)
        away = steepest_direction(z)
        other = hard_point(p, hard_share(p, away, radius), away)
    note("hard-case", p=p, z=z)
    return Step(hard_point(p, hard_share(p, z, radius), z), True, multiplier, other)


def more_sorensen(g: Vector, B: Matrix, radius: Scalar, factors: Any) -> Step:
    """Newton's method on the secular equation, from a multiplier that is safely too small."""
    multiplier, z, least = 0, None, 0
    with quietly():
        if factors is None:
            z = least_eigenvector(B)
            least = rayleigh_quotient(B, z)
            floor = multiplier_floor(g, z, least, radius)
            margin = multiplier_margin(g, least, radius)
            if margin == 0:
                return Step(origin(g), False, 0)
            note("secular-start", least=least)
            while factors is None:
                multiplier = with_margin(floor, margin)
                factors = cholesky(shifted_model(B, multiplier))
                margin = grown_step(margin)
        for _ in range(MOST_SECULAR_STEPS):
            d = full_step(g, factors)
            length = step_length(d)
            note("secular-step", multiplier=multiplier, length=length)
            on_boundary = bool(gap(length, radius) <= boundary_slack(length))
            if on_boundary or length < radius:
                break
            multiplier = secular_newton(multiplier, d, factors, radius)
            if z is not None:
                # Beside the hard case, Newton's step can be too short to change the multiplier.
                multiplier = with_margin(multiplier, multiplier_margin(g, least, radius))
            factors = cholesky(shifted_model(B, multiplier))
            if factors is None:
                break
        if length > radius:
            d, on_boundary = onto_boundary(d, radius), True
        # Short of the boundary, only a multiplier that is more than noise calls for a longer step.
        is_hard = (
            not on_boundary and z is not None and multiplier > rounding_noise(hessian_scale(B))
        )
    if is_hard:
        return hard_case(d, z, radius, multiplier)
    note("secular-result", d=d)
    return Step(d, on_boundary or z is None, multiplier)


def definite_shift(B: Matrix) -> tuple[Scalar, Any]:
    """An α with −μ₁ < α ≤ −2μ₁, found by factorising alone, and the factors of B + αI."""
    shift = hessian_scale(B)
    factors = cholesky(shifted_model(B, shift))
    while factors is None:
        shift = doubled_shift(shift)
        factors = cholesky(shifted_model(B, shift))
    for _ in range(MOST_HALVINGS):
        smaller = cholesky(shifted_model(B, halved_shift(shift)))
        if smaller is None:
            break
        shift, factors = halved_shift(shift), smaller
    return shift, factors


def spans_a_plane(w: Vector, g: Vector) -> bool:
    with quietly():
        return bool(extent(across_gradient(w, g)) > half_precision(extent(w)))


def subspace(g: Vector, B: Matrix, radius: Scalar, options: Any) -> Step:
    with quietly():
        scale = hessian_scale(B)
        has_gradient = extent(g) > 0
    if scale == 0:
        return cauchy(g, B, radius, options)
    factors = cholesky(B)
    if factors is not None:
        note("model-definite")
        w, inside = newton_step(g, factors, radius)
        if inside is not None:
            return inside
        note("subspace-newton")
    elif has_gradient:
        with quietly():
            shift, shifted = definite_shift(B)
        note("subspace-shift", shift=shift)
        w = second_direction(g, shifted)
    else:
        note("subspace-no-gradient")
        return exact(g, B, radius, options)
    if factors is None and not spans_a_plane(w, g):
        with quietly():
            if least_eigenvalue(B) < curvature_noise(B):
                w = least_eigenvector(B)
                note("subspace-eigenvector", w=w)
    if not spans_a_plane(w, g):
        note("subspace-line")
        return cauchy(g, B, radius, options)
    if options.size == 2:
        note("subspace-whole")
        return exact(g, B, radius, options)
    reduced = plane_model(B, plane_projector(g, across_gradient(w, g)), scale)
    note("subspace-reduced")
    step = exact(g, reduced, radius, options)
    note("subspace-solved")
    return step
