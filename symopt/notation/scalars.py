"""Builds scalar SymPy expressions safely: within size limits, real, and with their domain kept."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NamedTuple

import sympy

from symopt.arithmetic.budget import digits_of, size_of
from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.system import Arithmetic
from symopt.errors import InputError, OutsideDomain

MOST_DIGITS = 1000


class Condition(NamedTuple):
    """`expression relation 0`, where the relation is >, ≥ or ≠: part of a formula's domain."""

    expression: sympy.Expr
    relation: str


_RELATIONS = {
    "<": sympy.Lt,
    "<=": sympy.Le,
    ">": sympy.Gt,
    ">=": sympy.Ge,
    "=": sympy.Eq,
    "!=": sympy.Ne,
}
_CONDITIONS: dict[str, Callable[[sympy.Expr], Condition]] = {
    "log": lambda t: Condition(t, ">"),
    "asin": lambda t: Condition(1 - t**2, "≥"),
    "acos": lambda t: Condition(1 - t**2, "≥"),
    "atanh": lambda t: Condition(1 - t**2, ">"),
    "acosh": lambda t: Condition(t - 1, "≥"),
    "tan": lambda t: Condition(sympy.cos(t), "≠"),
}


def _too_many_digits() -> InputError:
    return InputError("this number passes the limit of {limit} digits", limit=MOST_DIGITS)


def _undefined() -> InputError:
    return InputError("this has no real value")


def decimal(digits: str) -> sympy.Rational:
    """A typed decimal is the rational that it spells."""
    mantissa, _, exponent = digits.lower().partition("e")
    if len(mantissa) > MOST_DIGITS or len(exponent) > 6 or abs(int(exponent or 0)) > MOST_DIGITS:
        raise _too_many_digits()
    return sympy.Rational(*Decimal(digits).as_integer_ratio())


def _check_constant(unevaluated: sympy.Expr) -> None:
    """Try a constant in rounded arithmetic first: SymPy would go complex, or never finish."""
    if unevaluated.free_symbols:
        return
    try:
        Evaluation(Arithmetic(30))(unevaluated)
    except OverflowError:
        raise _too_many_digits() from None
    except (OutsideDomain, ZeroDivisionError):
        raise _undefined() from None


def _check_power(base: sympy.Expr, exponent: sympy.Expr) -> None:
    constant = (
        base.as_independent(*base.free_symbols, as_Add=False)[0] if base.free_symbols else base
    )
    whole = exponent.as_coeff_Add()[0]
    if constant in (0, 1, -1, sympy.E, sympy.pi) or not whole.is_Rational:
        return
    if size_of(constant).digits * abs(whole) > 2 * MOST_DIGITS:
        raise _too_many_digits()


class Scalars:
    """SymPy rewrites x/x as 1 and (√x)² as x, so the conditions are collected as typed."""

    def __init__(self) -> None:
        self.conditions: dict[Condition, None] = {}

    def _require(self, condition: Condition) -> None:
        if condition.expression.free_symbols:
            self.conditions[condition] = None

    def require_domain_of(self, expression: sympy.Expr) -> None:
        """Collect the conditions of an expression that was built elsewhere."""
        if isinstance(expression, sympy.Piecewise):
            return
        if expression.is_Pow:
            self._require_of_power(*expression.args)
        elif (name := type(expression).__name__) in _CONDITIONS:
            self._require(_CONDITIONS[name](expression.args[0]))
        for argument in expression.args:
            self.require_domain_of(argument)

    def _require_of_power(self, base: sympy.Expr, exponent: sympy.Expr) -> None:
        if exponent.is_Integer:
            if exponent < 0:
                self._require(Condition(base, "≠"))
        elif base.is_negative:
            raise _undefined()
        else:
            self._require(Condition(base, ">" if exponent.is_negative else "≥"))

    def checked(self, value: sympy.Expr) -> sympy.Expr:
        if value.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo, sympy.I):
            raise _undefined()
        coefficient = value.as_coeff_Mul()[0]
        if coefficient.is_Rational and digits_of(coefficient) > 2 * MOST_DIGITS:
            raise _too_many_digits()
        return value

    def power(self, base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
        if base is sympy.E:
            return self.function("exp", [exponent])
        _check_power(base, exponent)
        self._require_of_power(base, exponent)
        if not (base.is_Rational and exponent.is_Integer):
            _check_constant(sympy.Pow(base, exponent, evaluate=False))
        if base.is_Rational and exponent.is_Rational and exponent.q > 100 and base not in (0, 1):
            # SymPy's radicals of high index raise integers to that index.
            return sympy.exp(sympy.Mul(exponent, sympy.log(base)), evaluate=False)
        return self._real(self.checked(base**exponent), base, exponent)

    def _real(self, power: sympy.Expr, base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
        complex_parts = power.has(sympy.re, sympy.im, sympy.arg)
        return sympy.Pow(base, exponent, evaluate=False) if complex_parts else power

    def quotient(self, above: sympy.Expr, below: sympy.Expr) -> sympy.Expr:
        return above * self.power(below, sympy.S.NegativeOne)

    def relation(self, sign: str, left: sympy.Expr, right: sympy.Expr) -> sympy.Basic:
        return _RELATIONS[sign](left, right)

    def function(self, name: str, arguments: Sequence[sympy.Expr]) -> sympy.Expr:
        if name in ("max", "min"):
            constant = not any(argument.free_symbols for argument in arguments)
            extreme = sympy.Max if name == "max" else sympy.Min
            return extreme(*arguments, evaluate=constant)
        if name == "log" and len(arguments) == 2:
            return self.quotient(*(self.function("log", [each]) for each in arguments))
        if len(arguments) != 1:
            raise InputError("{name} takes {count} argument(s)", name=name, count=1)
        (t,) = arguments
        match name:
            case "sqrt" | "cbrt":
                return self.power(t, sympy.Rational(1, 2 if name == "sqrt" else 3))
            case "log2" | "log10":
                return self.function("log", [t, sympy.Integer(name[3:])])
            case "sec" | "csc" | "cot":
                above = sympy.cos(t) if name == "cot" else sympy.S.One
                return self.quotient(above, self.function("cos" if name == "sec" else "sin", [t]))
            case "abs":
                value = sympy.Abs(t)
                plain = not value.has(sympy.re, sympy.im, sympy.arg, sympy.conjugate)
                return value if plain else sympy.Abs(t, evaluate=False)
        if name in _CONDITIONS:
            self._require(_CONDITIONS[name](t))
        _check_constant(getattr(sympy, name)(t, evaluate=False))
        if name == "exp":
            for term in sympy.Add.make_args(t):  # SymPy turns exp(c·log a) into a^c
                for logarithm in term.atoms(sympy.log):
                    _check_power(logarithm.args[0], term.as_coeff_Mul()[0])
        return self.checked(getattr(sympy, name)(t))
