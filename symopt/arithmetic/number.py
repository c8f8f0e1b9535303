"""The scalar of a worked run. It knows whether it is exact; its comparisons keep both sides."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import sympy

if TYPE_CHECKING:
    from symopt.arithmetic.system import Arithmetic

RELATIONS = {
    "<": operator.lt,
    "≤": operator.le,
    ">": operator.gt,
    "≥": operator.ge,
    "=": operator.eq,
    "≠": operator.ne,
}
_OPPOSITES = {"<": "≥", "≤": ">", ">": "≤", "≥": "<", "=": "≠", "≠": "="}

_CONSTANTS = (int, sympy.Rational)
_factored = lru_cache(maxsize=4096)(sympy.factor)


@dataclass(eq=False, slots=True)
class Comparison:
    """The outcome of `left relation right`, with both sides kept for the record."""

    left: Number
    relation: str
    right: Number
    holds: bool

    def __bool__(self) -> bool:
        return self.holds

    @property
    def true_relation(self) -> str:
        return self.relation if self.holds else _OPPOSITES[self.relation]


def _binary(name: str, reflected: bool = False) -> Callable[[Number, Any], Any]:
    def method(self: Number, other: Any) -> Any:
        if not isinstance(other, Number):
            if not isinstance(other, _CONSTANTS):
                return NotImplemented
            other = self.arithmetic.number(other)
        if reflected:
            return self.arithmetic.apply(name, other, self)
        return self.arithmetic.apply(name, self, other)

    return method


def _comparison(relation: str) -> Callable[[Number, Any], Any]:
    def method(self: Number, other: Any) -> Any:
        right = self.arithmetic.number(other) if isinstance(other, _CONSTANTS) else other
        if not isinstance(right, Number):
            return NotImplemented
        order = self.arithmetic.order(self, right, signed=relation not in "=≠")
        return Comparison(self, relation, right, RELATIONS[relation](order, 0))

    return method


class Number:
    """A SymPy expression in normal form (exact), or an mpmath or machine float (rounded)."""

    __slots__ = ("arithmetic", "exact", "value")

    def __init__(self, value: Any, arithmetic: Arithmetic) -> None:
        self.value = value
        self.arithmetic = arithmetic
        self.exact = isinstance(value, sympy.Expr)

    __add__ = __radd__ = _binary("add")
    __mul__ = __rmul__ = _binary("multiply")
    __sub__ = _binary("subtract")
    __rsub__ = _binary("subtract", reflected=True)
    __truediv__ = _binary("divide")
    __rtruediv__ = _binary("divide", reflected=True)
    __pow__ = _binary("power")
    __lt__ = _comparison("<")
    __le__ = _comparison("≤")
    __gt__ = _comparison(">")
    __ge__ = _comparison("≥")
    __eq__ = _comparison("=")
    __ne__ = _comparison("≠")

    def __neg__(self) -> Number:
        return Number(-self.value, self.arithmetic)

    def __abs__(self) -> Number:
        if not self.exact:
            return Number(abs(self.value), self.arithmetic)
        return -self if self < 0 else self

    def __float__(self) -> float:
        return float(self.arithmetic.rounded.convert(self.value))

    def __repr__(self) -> str:
        return str(self.value)

    def apply(self, function: str) -> Number:
        """An elementary function, by its SymPy name: "sqrt", "exp", "log", "sin", ..."""
        return self.arithmetic.apply(function, self)

    @property
    def symbolic(self) -> bool:
        """Whether it depends on a free parameter."""
        return self.exact and bool(self.value.free_symbols)

    @property
    def vanishes(self) -> bool:
        """Whether it is written as 0. Unlike `== 0`, this never makes an assumption."""
        return bool(self.value == 0)

    @property
    def roundoff(self) -> Number:
        """The relative error of one operation on this number: 0 if it is exact."""
        return Number(sympy.S.Zero if self.exact else self.arithmetic.rounded.eps, self.arithmetic)

    def to_sympy(self) -> sympy.Expr:
        """The exact value, or a SymPy Float."""
        if self.exact:
            return _factored(self.value) if self.symbolic else self.value
        if isinstance(self.value, float):
            return sympy.Float(self.value)
        return sympy.Float._new(self.value._mpf_, self.value.context.prec, zero=False)


class Tolerance(Number):
    """A stopping tolerance. A size that depends on a parameter passes only by being 0."""

    __slots__ = ()

    # Python prefers a subclass's reflected method, so this decides `size <= tolerance`.
    def __ge__(self, size: Any) -> Any:
        return size <= (0 if size.symbolic else Number(self.value, self.arithmetic))
