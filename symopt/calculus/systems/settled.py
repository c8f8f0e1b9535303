"""Evaluation at a computed solution."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import sympy

from symopt.arithmetic.arrays import Vector
from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.number import RELATIONS
from symopt.arithmetic.rows import settled_sum
from symopt.notation.scalars import Condition


class Settled(Evaluation):
    """Evaluates at a computed solution, where sums are expected to cancel."""

    def __init__(self, symbols: Iterable[sympy.Symbol], point: Vector) -> None:
        super().__init__(point[0].arithmetic, dict(zip(symbols, point, strict=False)))

    def _compute(self, node: Any) -> Any:
        if node.is_Add:
            return settled_sum([self(term) for term in node.args])
        return super()._compute(node)

    def meets(self, conditions: Iterable[Condition]) -> bool:
        try:
            return all(RELATIONS[relation](self(value), 0) for value, relation in conditions)
        except (ArithmeticError, ValueError):
            return False
