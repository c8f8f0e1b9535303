"""Signs of exact values. One that depends on a parameter is assumed openly, never guessed."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import sympy

from symopt.arithmetic.enclosure import sign_of_constant
from symopt.errors import TooLarge


class Assumption(NamedTuple):
    """`expression relation 0`, where the relation is <, > or ≠."""

    expression: sympy.Expr
    relation: str


class Signs:
    """Follows one sample value of the parameters, so its assumptions can all hold at once."""

    def __init__(self, parameters: Sequence[sympy.Symbol]) -> None:
        self.assumptions: list[Assumption] = []
        self.on_assumption: Callable[[Assumption], None] = lambda assumption: None
        self.sample = {
            parameter: sympy.Rational(1009 + 211 * index**2, 397 + 2 * index)
            for index, parameter in enumerate(parameters)
        }

    def stated(self) -> list[sympy.Rel]:
        """The assumptions in plain symbols, without an ≠ that a later < or > implies."""
        found: dict[sympy.Expr, str] = {}
        for value, relation in self.assumptions:
            value = value.xreplace({s: sympy.Symbol(s.name) for s in value.free_symbols})
            if value.as_coeff_Add()[1].could_extract_minus_sign():
                value, relation = -value, {"<": ">", ">": "<"}.get(relation, relation)
            if found.get(value, "!=") == "!=":
                found[value] = relation.replace("≠", "!=")
        return [sympy.Rel(value, 0, relation, evaluate=False) for value, relation in found.items()]

    def of(self, value: sympy.Expr) -> int:
        if value.is_Rational or not value.free_symbols:
            return self._at_sample(value)
        sign = self._at_sample(value)
        changing, vanishing = _doubtful_factors(value)
        for factor in vanishing:
            self._assume(factor, "≠")
        if changing:
            product = sympy.Mul(*changing)
            self._assume(product, ">" if self._at_sample(product) > 0 else "<")
        return sign

    def is_zero(self, value: sympy.Expr) -> bool:
        if value.is_Rational or not value.free_symbols:
            return self._at_sample(value) == 0
        self._at_sample(value)
        changing, vanishing = _doubtful_factors(value)
        for factor in (*changing, *vanishing):
            self._assume(factor, "≠")
        return False

    def _at_sample(self, value: sympy.Expr) -> int:
        constant = value.xreplace(self.sample) if self.sample else value
        sign = None if constant.has(sympy.zoo, sympy.nan, sympy.I) else sign_of_constant(constant)
        if sign is None or (sign == 0 and value != 0):
            raise TooLarge("sign")
        return sign

    def _assume(self, expression: sympy.Expr, relation: str) -> None:
        known = {each.relation for each in self.assumptions if each.expression == expression}
        if relation not in known and not (relation == "≠" and known):
            self.assumptions.append(Assumption(expression, relation))
            self.on_assumption(self.assumptions[-1])


@lru_cache(maxsize=1024)
def _doubtful_factors(value: sympy.Expr) -> tuple[list[sympy.Expr], list[sympy.Expr]]:
    """The factors that may change sign, and those that may only vanish, for positive parameters."""
    changing: list[sympy.Expr] = []
    vanishing: list[sympy.Expr] = []
    for factor in sympy.Mul.make_args(sympy.factor(value)):
        base, exponent = factor.args if factor.is_Pow else (factor, sympy.S.One)
        if isinstance(base, sympy.Abs):
            base, exponent = base.args[0], sympy.Integer(2)
        if not _keeps_its_sign(base):
            (changing if exponent.is_odd else vanishing).append(base)
    return changing, vanishing


def _keeps_its_sign(factor: sympy.Expr) -> bool:
    if not factor.free_symbols or factor.is_positive or factor.is_negative:
        return True
    if len(factor.free_symbols) > 1:
        return False
    polynomial = factor.as_poly(*factor.free_symbols)
    if polynomial is None or polynomial.domain not in (sympy.ZZ, sympy.QQ):
        return False
    return bool(polynomial.count_roots(0, None) == 0)
