"""An arithmetic: exact with a size budget, or rounded from the start."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import sympy

from symopt.arithmetic import exact
from symopt.arithmetic.arrays import Matrix, Vector, entries
from symopt.arithmetic.budget import Budget
from symopt.arithmetic.number import Number
from symopt.arithmetic.rounded import Digits, Floats, Rounded
from symopt.arithmetic.signs import Signs
from symopt.errors import TooLarge

HAND_OVER_DIGITS = 50


class Arithmetic:
    """Gives meaning to operations on `Number`s.

    An exact arithmetic hands over to mpmath, for good, at the first value that passes its
    budget. Where that cannot be (free parameters) or must not be (`hands_over=False`), it
    raises `TooLarge` instead.
    """

    def __init__(
        self,
        kind: str | int = "exact",
        *,
        budget: Budget | None = None,
        parameters: Sequence[sympy.Symbol] = (),
        hands_over: bool = True,
    ) -> None:
        self.kind = kind
        self.is_exact = kind == "exact"
        self.budget = budget or Budget()
        self.parameters = tuple(parameters)
        self.hands_over = hands_over and not parameters
        self.signs = Signs(self.parameters)
        self.on_hand_over: Callable[[str], None] = lambda reason: None
        digits = kind if isinstance(kind, int) else HAND_OVER_DIGITS
        self.rounded: Rounded = Floats() if kind == "float" else Digits(digits)
        self._working_budget = self.budget.widened()

    def aside(self) -> Arithmetic:
        """A fresh arithmetic of this kind, for side work that must not end a run's exactness."""
        return Arithmetic(self.kind, budget=self._working_budget, parameters=self.parameters)

    def number(self, value: Any) -> Number:
        """A constant: an int, a SymPy rational or atom, or another arithmetic's Number."""
        if isinstance(value, Number):
            value = value.value
        elif isinstance(value, int):
            value = sympy.Integer(value)
        if self.kind == "exact" and isinstance(value, sympy.Expr):
            return Number(value, self)
        return Number(self.rounded.convert(value), self)

    def adopt(self, value: Any) -> Any:
        """Another arithmetic's number, vector or matrix, to compute with in this one."""
        return value.map(self.number) if isinstance(value, Vector | Matrix) else self.number(value)

    def round(self, number: Number) -> Number:
        return Number(self.rounded.convert(number.value), self)

    def apply(self, operation: str, *operands: Number) -> Number:
        first, last = operands[0], operands[-1]
        if self.is_exact and first.exact and last.exact:
            try:
                value = exact.apply(operation, [each.value for each in operands], self)
                self._working_budget.check(value)
                return Number(value, self)
            except TooLarge as excess:
                self.hand_over(excess.reason)
        rounded = self.rounded
        a, b = rounded.convert(first.value), rounded.convert(last.value)
        return Number(rounded.apply(operation, a, b), self)

    def admit(self, value: Any) -> Any:
        """A result as the run keeps it: rounded if it, or anything before it, was too large."""
        if not isinstance(value, Number | Vector | Matrix):
            return value
        if self.is_exact:
            try:
                for number in entries(value):
                    if number.exact:
                        self.budget.check(number.value)
                return value
            except TooLarge as excess:
                self.hand_over(excess.reason)
        return self.round(value) if isinstance(value, Number) else value.map(self.round)

    def hand_over(self, reason: str) -> None:
        if not self.is_exact:
            return
        if not self.hands_over:
            raise TooLarge(reason)
        self.is_exact = False
        self.on_hand_over(reason)

    def order(self, left: Number, right: Number, *, signed: bool = True) -> int:
        """The sign of left − right; unless `signed`, only whether it is 0 counts."""
        if left.exact and right.exact:
            try:
                gap = exact.add(left.value, -right.value)
                return self.signs.of(gap) if signed else int(not self.signs.is_zero(gap))
            except TooLarge as excess:
                self.hand_over(excess.reason)
        a, b = self.rounded.convert(left.value), self.rounded.convert(right.value)
        return 1 if a > b else 0 if a == b else -1
