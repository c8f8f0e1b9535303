"""What kind of point a run converged to.

The run is only near the stationary point, so curvature counts only if it survives a Newton step.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from symopt.codegen.runtime.dense import as_dense, cholesky, is_nearly_semidefinite, matrix_times
from symopt.codegen.runtime.provided import IS_LARGE
from symopt.codegen.runtime.scalars import EPSILON
from symopt.formulas.descent import (
    extent,
    hessian_scale,
    newton_direction,
    next_point,
    shifted_hessian,
)
from symopt.formulas.quasi_newton import point_change
from symopt.formulas.trust_region import least_eigenvector, rayleigh_quotient

CLEAR = EPSILON**0.5  # the share of the largest curvature that stands out from rounding


def kind_of_point(f: Any, x: Any, g: Any) -> str:
    """minimum, maximum, saddle or inconclusive, for the minimised function.

    A ridge is a point from which f certainly falls, though no direction is known to rise.
    """
    if getattr(f, "convex", False):
        return "minimum"
    try:
        H = f.hessian(x)
        factors = cholesky(H)
        if factors is None:
            return kind_without_factors(f, x, g, H)
        if not getattr(factors, "is_certain", True):
            return "inconclusive"
        d = newton_direction(g, factors)
        again = factors.solve(matrix_times(f.curvature(next_point(x, 1.0, d)), d))
        return "minimum" if 4 * extent(point_change(again, d)) <= extent(d) else "inconclusive"
    except (ArithmeticError, ValueError):
        return "inconclusive"


def kind_without_factors(f: Any, x: Any, g: Any, H: Any) -> str:
    if not IS_LARGE and type(H) is not tuple:
        H = as_dense(H)
    if is_nearly_semidefinite(H, CLEAR) or hessian_scale(H) == 0:
        return "inconclusive"
    if not IS_LARGE:
        return kind_by_eigenvalues(f, x, g, as_dense(H))
    return kind_by_one_eigenvector(f, x, g, H)


def kind_by_one_eigenvector(f: Any, x: Any, g: Any, H: Any) -> str:
    z = least_eigenvector(H)
    least = rayleigh_quotient(H, z)
    factors = cholesky(shifted_hessian(H, -2 * least))
    if least >= 0 or factors is None:
        return "inconclusive"
    there = f.curvature(next_point(x, 1.0, newton_direction(g, factors)))
    return "ridge" if 4 * abs(rayleigh_quotient(there, z) - least) <= -least else "inconclusive"


def kind_by_eigenvalues(f: Any, x: Any, g: Any, H: Any) -> str:
    """A unit diagonal keeps the signs of the eigenvalues, and frees them from the units of x."""
    if not H.any():
        return "inconclusive"
    scale = np.maximum(abs(H.diagonal()), EPSILON * abs(H).max()) ** -0.5
    values, vectors = np.linalg.eigh(scale[:, None] * H * scale)
    clear = abs(values) > CLEAR * abs(values).max()
    values, vectors = values[clear], scale[:, None] * vectors[:, clear]
    nearer = x - vectors @ (np.asarray(g) @ vectors / values)
    there = as_dense(f.hessian(tuple(nearer.tolist()) if type(x) is tuple else nearer))
    values = values[4 * abs((vectors * (there @ vectors)).sum(axis=0) - values) <= abs(values)]
    if (values < 0).any():
        return "saddle" if (values > 0).any() else "maximum" if len(values) == len(x) else "ridge"
    return "inconclusive"
