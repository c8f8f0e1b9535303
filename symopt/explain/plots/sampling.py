"""Values in machine floats, for drawing only: NaN wherever there is nothing to draw."""

from __future__ import annotations

from collections.abc import Mapping
from functools import reduce
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray

from symopt.arithmetic.number import RELATIONS
from symopt.calculus.function import Function

Array = NDArray[np.float64]

LARGEST = 1e100  # matplotlib's own arithmetic overflows well before a float does
_FOLDS = {"Add": np.add, "Mul": np.multiply, "Pow": np.power, "Max": np.maximum, "Min": np.minimum}
_LOGIC = {"And": np.logical_and, "Or": np.logical_or}
_SIGNS = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}


def floats(value: Any) -> Array:
    """A vector or a matrix of a run, or a SymPy column."""
    return np.array([floats(v) if hasattr(v, "__len__") else float(v) for v in value], dtype=float)


def _value(node: Any, values: Mapping[Any, Any]) -> Any:
    if node in values:
        return values[node]
    if node is sympy.true or node is sympy.false:
        return bool(node)
    if not node.free_symbols:
        return np.float64(float(node))
    if isinstance(node, sympy.Piecewise):
        pieces, tests = ([_value(pair[i], values) for pair in node.args] for i in (0, 1))
        return np.select(np.broadcast_arrays(*tests), pieces, np.nan)
    name, parts = type(node).__name__, (_value(argument, values) for argument in node.args)
    if name in _FOLDS | _LOGIC:
        return reduce((_FOLDS | _LOGIC)[name], parts)
    if node.is_Relational:
        return RELATIONS[_SIGNS.get(node.rel_op, node.rel_op)](*parts)
    if name == "cot":
        return 1 / np.tan(*parts)
    inverse = name.startswith("a")
    return getattr(np, "arc" + name[1:] if inverse else name.lower())(*parts)


def sampled(function: Function, points: Array) -> Array:
    """The function at each point; the last axis of `points` runs over the variables."""
    values = dict(zip(function.variables, np.moveaxis(points, -1, 0), strict=True))
    with np.errstate(all="ignore"):
        found = _value(function.expression, values) + np.zeros(points.shape[:-1])
        defined = np.abs(found) < LARGEST
        for expression, relation in function.domain:
            defined &= RELATIONS[relation](_value(expression, values), 0)
    return np.where(defined, found, np.nan)
