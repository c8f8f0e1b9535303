"""Whether a constrained run ended where f only flattens out, and goes on falling."""

from __future__ import annotations

from typing import Any

import numpy as np

from symopt.codegen.runtime.dense import as_dense, from_array
from symopt.codegen.runtime.ending import CLEAR, falls_on
from symopt.methods.control import point_of
from symopt.methods.penalty import Merit


class FeasibleMerit:
    """The merit function, which has values only where the constraints hold."""

    def __init__(self, merit: Any, tol: float) -> None:
        self.merit, self.tol, self.gradient = merit, tol, merit.gradient

    def value(self, x: Any) -> Any:
        for constraint, is_equality, _ in self.merit.terms:
            c = constraint.value(x)
            if (abs(c) if is_equality else -c) > self.tol:
                raise ValueError("infeasible")
        return self.merit.value(x)


def falls_within_constraints(f: Any, x: Any, multipliers: Any, options: Any) -> bool:
    """The probe of an unconstrained run, on Newton's step along the active constraints."""
    merit = Merit(f, options.weight, multipliers, options)
    try:
        here, tangents = point_of(merit, x), np.eye(len(x))
        if active := merit.active(x):
            _, sizes, axes = np.linalg.svd([constraint.gradient(x) for constraint, _ in active])
            tangents = axes[np.count_nonzero(sizes > CLEAR * sizes[0]) :]
        g = tangents @ here.g
        step = -np.linalg.solve(tangents @ as_dense(merit.hessian(x)) @ tangents.T, g)
        d, decrement = from_array(step @ tangents), -float(g @ step)
        return decrement > 0 and falls_on(
            FeasibleMerit(merit, options.tol), here, 16.0, d, decrement
        )
    except (ArithmeticError, ValueError):
        return False
