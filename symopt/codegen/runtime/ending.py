"""What kind of point a run converged to.

The run is only near the stationary point, so curvature counts only if it survives a Newton step.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from symopt.codegen.runtime.dense import as_dense, cholesky, matrix_times
from symopt.codegen.runtime.scalars import EPSILON
from symopt.formulas.descent import extent, newton_direction, next_point
from symopt.formulas.quasi_newton import point_change

CLEAR = EPSILON**0.5  # the share of the largest curvature that stands out from rounding
LARGEST_DIAGONALISED = 1000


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
            large = len(x) > LARGEST_DIAGONALISED
            return kind_by_shifts(H) if large else kind_by_eigenvalues(f, x, g, as_dense(H))
        d = newton_direction(g, factors)
        again = factors.solve(matrix_times(f.curvature(next_point(x, 1.0, d)), d))
        return "minimum" if 4 * extent(point_change(again, d)) <= extent(d) else "inconclusive"
    except (ArithmeticError, ValueError):
        return "inconclusive"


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


def kind_by_shifts(H: Any) -> str:
    if isinstance(H, np.ndarray):
        raised = H + CLEAR * abs(H).max() * np.eye(len(H))
    else:
        raised = H.shifted(CLEAR * H.largest())
    return "inconclusive" if cholesky(raised) is not None else "ridge"
