"""The value of a SymPy expression in an arithmetic. Objectives and formulas both come here."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from functools import lru_cache, reduce
from typing import Any

import sympy

from symopt.arithmetic.arrays import Matrix, Vector
from symopt.arithmetic.number import Number
from symopt.arithmetic.system import Arithmetic

_TESTS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


@lru_cache(maxsize=8192)
def split_quotient(product: sympy.Mul) -> tuple[list[sympy.Expr], list[sympy.Expr]]:
    """The factors above and below the line, in their written order."""
    above, below = [], []
    for factor in product.args:
        if factor.is_Pow and factor.exp == -1:
            below.append(factor.base)
        else:
            above.append(factor)
    return above or [sympy.S.One], below


class Evaluation:
    """Evaluates expressions at one point. `known` keeps every subexpression's value."""

    def __init__(self, arithmetic: Arithmetic, values: Mapping[Any, Any] | None = None) -> None:
        self.arithmetic = arithmetic
        self.known: dict[Any, Any] = dict(values or {})

    def __call__(self, expression: Any) -> Any:
        value = self.known.get(expression)
        if value is None:
            value = self.known[expression] = self._compute(expression)
        return value

    def array(self, matrix: sympy.MatrixBase, *, vector: bool) -> Any:
        if vector:
            return Vector(map(self, matrix))
        return Matrix(map(self, row) for row in matrix.tolist())

    def _compute(self, node: Any) -> Any:
        if node.is_Add:
            return reduce(operator.add, map(self, node.args))
        if node.is_Mul:
            above, below = split_quotient(node)
            product = reduce(operator.mul, map(self, above))
            return reduce(operator.truediv, map(self, below), product)
        if node.is_Pow:
            if node.exp is sympy.S.Half:
                return self(node.base).apply("sqrt")
            return self(node.base) ** self(node.exp)
        if hasattr(node, "compute"):
            return node.compute(self.arithmetic, *map(self, node.args))
        if node.is_Float:
            return Number(
                self.arithmetic.rounded.convert(node._to_mpmath(node._prec)), self.arithmetic
            )
        if not node.args or isinstance(node, sympy.CRootOf):
            return self.arithmetic.number(node)
        if isinstance(node, sympy.Piecewise):
            return next(self(piece) for piece, condition in node.args if self.holds(condition))
        return self._function(type(node).__name__, [self(argument) for argument in node.args])

    def _function(self, name: str, arguments: list[Any]) -> Any:
        first = arguments[0]
        match name:
            case "Abs":
                return abs(first)
            case "Max":
                return max(arguments)
            case "Min":
                return min(arguments)
            case "sign":
                return self.arithmetic.number(bool(first > 0) - bool(first < 0))
            case "cot":
                return first.apply("cos") / first.apply("sin")
        return first.apply(name)

    def holds(self, condition: Any) -> bool:
        if condition.is_Relational:
            return bool(_TESTS[condition.rel_op](self(condition.lhs), self(condition.rhs)))
        if isinstance(condition, sympy.And | sympy.Or):
            combine = all if isinstance(condition, sympy.And) else any
            return combine(map(self.holds, condition.args))
        return bool(condition)
