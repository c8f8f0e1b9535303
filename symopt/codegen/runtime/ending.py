"""What kind of point a run converged to.

The run is only near the stationary point, so curvature counts only if it survives a Newton step.
Where it does not, a probe can still show that f goes on falling.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from symopt.codegen.runtime.dense import (
    as_dense,
    cholesky,
    from_array,
    is_nearly_semidefinite,
    matrix_times,
)
from symopt.codegen.runtime.provided import IS_LARGE, IS_QUADRATIC
from symopt.codegen.runtime.scalars import EPSILON
from symopt.formulas.descent import (
    extent,
    hessian_scale,
    newton_direction,
    next_point,
    shifted_hessian,
    slope_along,
)
from symopt.formulas.quasi_newton import point_change
from symopt.formulas.searches import within_noise
from symopt.formulas.trust_region import least_eigenvector, rayleigh_quotient
from symopt.methods.control import gradient_at

CLEAR = EPSILON**0.5  # the share of the largest curvature that stands out from rounding
PROBES = 4  # enough to see −log x fall by four decrements
MOST_FLAT_DIRECTIONS = 12


def kind_of_point(f: Any, here: Any) -> str:
    """minimum, maximum, saddle or inconclusive, for the minimised function.

    A ridge is a point of unknown kind that is certainly no minimum.
    """
    try:
        H = f.hessian(here.x)
        factors = cholesky(H)
        if factors is None:
            return kind_without_factors(f, here, H)
        if not getattr(factors, "is_certain", True):
            return "inconclusive"
        d = newton_direction(here.g, factors)
        again = factors.solve(matrix_times(f.curvature(next_point(here.x, 1.0, d)), d))
        if 4 * extent(point_change(again, d)) <= extent(d):
            return "minimum"
        return "ridge" if falls_on(f, here, 16.0, d, -slope_along(here.g, d)) else "inconclusive"
    except (ArithmeticError, ValueError):
        return "inconclusive"


def falls_on(f: Any, here: Any, t: float, d: Any, decrement: float) -> bool:
    """Near a minimum f can fall by at most about Newton's squared decrement.

    The probe goes further only while f slopes down, so that it does not cross into another valley.
    """
    for _ in range(PROBES):
        x = next_point(here.x, t, d)
        if not t * slope_along(f.gradient(x), d) < -decrement / 4:
            return False
        if within_noise(f.value(x)) < here.f - 4 * decrement:
            return True
        t *= 4
    return False


def falls_where_flat(f: Any, here: Any, H: Any) -> bool:
    """Whether f falls along a direction without curvature, as x³ and −x⁴ do at 0."""
    values, vectors = np.linalg.eigh(H)
    flat = vectors[:, abs(values) <= CLEAR * abs(values).max()].T
    if len(flat) > 1:  # along the axes alone, x²y is level
        mixed = np.cos(np.outer([1, 2], np.arange(len(flat)) + 0.5)) @ flat
        flat = np.vstack([mixed, flat[:MOST_FLAT_DIRECTIONS]])
    return any(steepens(f, here, side * z) for z in flat for side in (1, -1))


def steepens(f: Any, here: Any, z: Any) -> bool:
    """Whether the fall gets ten times steeper at each of three distances; no convex f does that."""
    scale, d = max(1.0, float(np.abs(here.x) @ abs(z))), from_array(z)
    slope = -abs(slope_along(here.g, d))
    for share in (1e-4, 1e-3, 1e-2):
        x = next_point(here.x, share * scale, d)
        g = gradient_at(f, x)
        if g is None or not slope_along(g, d) < 10 * slope:
            return False
        slope = slope_along(g, d)
    return bool(within_noise(f.value(x)) < here.f)


def kind_without_factors(f: Any, here: Any, H: Any) -> str:
    if not IS_LARGE and type(H) is not tuple:
        H = as_dense(H)
    if is_nearly_semidefinite(H, CLEAR) or hessian_scale(H) == 0:
        falls = not IS_LARGE and not IS_QUADRATIC and falls_where_flat(f, here, as_dense(H))
        return "ridge" if falls else "inconclusive"
    if IS_LARGE:
        return kind_by_one_eigenvector(f, here, H)
    return kind_by_eigenvalues(f, here, as_dense(H))


def kind_by_one_eigenvector(f: Any, here: Any, H: Any) -> str:
    z = least_eigenvector(H)
    least = rayleigh_quotient(H, z)
    factors = cholesky(shifted_hessian(H, -2 * least))
    if least >= 0 or factors is None:
        return "inconclusive"
    there = f.curvature(next_point(here.x, 1.0, newton_direction(here.g, factors)))
    return "ridge" if 4 * abs(rayleigh_quotient(there, z) - least) <= -least else "inconclusive"


def kind_by_eigenvalues(f: Any, here: Any, H: Any) -> str:
    """A unit diagonal keeps the signs of the eigenvalues, and frees them from the units of x."""
    scale = np.maximum(abs(H.diagonal()), EPSILON * abs(H).max()) ** -0.5
    values, vectors = np.linalg.eigh(scale[:, None] * H * scale)
    clear = abs(values) > CLEAR * abs(values).max()
    values, vectors = values[clear], scale[:, None] * vectors[:, clear]
    if values[0] > 0:
        return "inconclusive"
    slopes = np.asarray(here.g) @ vectors
    there = as_dense(f.hessian(from_array(here.x - vectors @ (slopes / values))))
    lasting = values[4 * abs((vectors * (there @ vectors)).sum(axis=0) - values) <= abs(values)]
    if (lasting < 0).any():
        return "saddle" if lasting[-1] > 0 else "maximum" if len(lasting) == len(H) else "ridge"
    if len(values) == len(H) and values[-1] < 0:
        return "ridge"
    decrement = float(slopes @ (slopes / abs(values)))
    t = float(np.copysign((32 * decrement / -values[0]) ** 0.5, -slopes[0]))
    return "ridge" if falls_on(f, here, t, from_array(vectors[:, 0]), decrement) else "inconclusive"
