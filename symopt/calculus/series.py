"""Taylor series in several small quantities, cut off above one total degree."""

from __future__ import annotations

import operator
from functools import lru_cache
from typing import Any

import sympy

from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.number import Number
from symopt.calculus.function import Function
from symopt.calculus.systems.effort import Effort

Monomial = tuple[int, ...]
_T = sympy.Dummy("t", real=True)


@lru_cache(maxsize=256)
def _coefficient(function: sympy.Expr, order: int) -> sympy.Expr:
    if not order:
        return function
    return Function(_coefficient(function, order - 1), (_T,)).gradient[0] / order


class Series:
    """`Evaluation` computes with these as it does with numbers."""

    def __init__(self, constant: Number, terms: dict[Monomial, Number], order: int, effort: Effort):
        self.constant, self.order, self.effort = constant, order, effort
        self.terms = {monomial: c for monomial, c in terms.items() if not c.vanishes}

    def _like(self, constant: Number, terms: dict[Monomial, Number]) -> Series:
        return Series(constant, terms, self.order, self.effort)

    def _spend(self, values: Any) -> None:
        self.effort.spend(sum(1 if c.value.is_Rational else 20 for c in values))

    def __add__(self, other: Any) -> Series:
        if not isinstance(other, Series):
            return self._like(self.constant + other, self.terms)
        self._spend(other.terms.values())
        terms = dict(self.terms)
        for monomial, c in other.terms.items():
            terms[monomial] = terms[monomial] + c if monomial in terms else c
        return self._like(self.constant + other.constant, terms)

    def __mul__(self, other: Any) -> Series:
        if not isinstance(other, Series):
            kept = {} if other.vanishes else self.terms
            self._spend(kept.values())
            return self._like(self.constant * other, {m: c * other for m, c in kept.items()})
        zero = self.constant.arithmetic.number(0)
        terms: dict[Monomial, Number] = {}
        for first, a in self.terms.items():
            for second, b in other.terms.items():
                if sum(first) + sum(second) <= self.order:
                    self._spend((a, b))
                    monomial = tuple(map(operator.add, first, second))
                    terms[monomial] = terms.get(monomial, zero) + a * b
        rest = self._like(zero, other.terms) * self.constant + self._like(zero, terms)
        return self * other.constant + rest

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Series:
        return self._like(-self.constant, {m: -c for m, c in self.terms.items()})

    def __truediv__(self, other: Any) -> Series:
        inverse: Series | Number = (
            other._through(1 / _T) if isinstance(other, Series) else 1 / other
        )
        return self * inverse

    def __rtruediv__(self, other: Number) -> Series:
        return self._through(1 / _T) * other

    def __pow__(self, exponent: Any) -> Series:
        if isinstance(exponent, Series):
            return (self.apply("log") * exponent).apply("exp")
        if not (exponent.value.is_Integer and exponent.value > 0):
            return self._through(_T**exponent.value)
        result = self
        for bit in bin(int(exponent.value))[3:]:
            result = result * result * self if bit == "1" else result * result
        return result

    def apply(self, name: str) -> Series:
        return self._through(getattr(sympy, name)(_T))

    def _through(self, function: sympy.Expr) -> Series:
        at = Evaluation(self.constant.arithmetic, {_T: self.constant})
        small = power = self._like(self.constant * 0, self.terms)
        result = self._like(at(function), {})
        for order in range(1, self.order + 1):
            if not power.terms:
                break
            self.effort.spend(2**order)  # a derivative can double in length each time
            result, power = result + power * at(_coefficient(function, order)), power * small
        return result

    # Away from a kink, the constant term decides which piece of a formula applies.
    def __lt__(self, other: Any) -> Any:
        return self.constant < getattr(other, "constant", other)

    def __gt__(self, other: Any) -> Any:
        return self.constant > getattr(other, "constant", other)

    __le__, __ge__ = __lt__, __gt__

    def __abs__(self) -> Series:
        return -self if self < 0 else self


class SeriesEvaluation(Evaluation):
    def _compute(self, node: Any) -> Any:
        if node.is_Pow and isinstance(self(node.exp), Series):
            return (self(node.exp) * self(node.base).apply("log")).apply("exp")
        return super()._compute(node)


def as_polynomial(terms: dict[Monomial, Number], letters: list[sympy.Symbol]) -> sympy.Expr:
    return sympy.Add(
        *(c.value * sympy.Mul(*map(operator.pow, letters, m)) for m, c in terms.items())
    )
