"""Rounded numbers: machine floats, and mpmath at a chosen precision."""

from __future__ import annotations

import math
import operator
import sys
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import mpmath
import sympy

from symopt.arithmetic.enclosure import approximate
from symopt.errors import OutsideDomain

LARGEST_EXPONENT = 10**6  # of e; mpmath never overflows, but it slows without bound
_LARGEST_BITS = 2 * LARGEST_EXPONENT

_OPERATORS: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
}
# The real domains, the same in every arithmetic. "power" is one with a fractional exponent.
_DOMAINS: dict[str, Callable[[Any], Any]] = {
    "power": lambda t: t >= 0,
    "sqrt": lambda t: t >= 0,
    "log": lambda t: t > 0,
    "asin": lambda t: -1 <= t <= 1,
    "acos": lambda t: -1 <= t <= 1,
    "acosh": lambda t: t >= 1,
    "atanh": lambda t: -1 < t < 1,
}


def check_domain(function: str, argument: Any) -> None:
    if function in _DOMAINS and not _DOMAINS[function](argument):
        raise OutsideDomain(function)


class Rounded:
    """Operations that give a finite real number or raise, never a NaN or a complex number."""

    digits: int
    eps: Any
    library: Any

    def convert(self, value: Any) -> Any:
        raise NotImplementedError

    def finite(self, value: Any) -> Any:
        raise NotImplementedError

    def apply(self, operation: str, argument: Any, second: Any) -> Any:
        """A function of one argument ignores the second."""
        if operation in _OPERATORS:
            return self.finite(_OPERATORS[operation](argument, second))
        if operation == "power":
            return self.finite(self._power(argument, second))
        check_domain(operation, argument)
        if operation in ("exp", "sinh", "cosh") and abs(argument) > LARGEST_EXPONENT:
            if operation == "exp" and argument < 0:
                return self.convert(0)
            raise OverflowError
        if operation in ("sin", "cos", "tan") and abs(argument) > sys.float_info.max:
            raise OverflowError
        return self.finite(getattr(self.library, operation)(argument))

    def _power(self, base: Any, exponent: Any) -> Any:
        if abs(exponent) > sys.float_info.max:
            raise OverflowError
        if exponent == int(exponent):
            return base ** int(exponent)
        check_domain("power", base)
        if base == 0 and exponent < 0:
            raise ZeroDivisionError
        return base**exponent


class Floats(Rounded):
    digits = 17
    eps = sys.float_info.epsilon
    library = math

    def convert(self, value: Any) -> Any:
        if type(value) is float:
            return value
        if isinstance(value, sympy.Rational):
            return value.p / value.q
        if isinstance(value, sympy.Expr):
            value = approximate(value, 64)
        return self.finite(float(value))

    def finite(self, value: Any) -> Any:
        if not math.isfinite(value):
            raise OverflowError
        return value


@lru_cache(maxsize=16)
def _context(digits: int) -> Any:
    context = mpmath.MPContext()
    context.dps = digits
    return context


@lru_cache(maxsize=4096)
def _to_digits(value: sympy.Expr, digits: int) -> Any:
    context = _context(digits)
    if value.is_Rational:
        return context.make_mpf(mpmath.libmp.from_rational(value.p, value.q, context.prec, "n"))
    return context.mpf(approximate(value, context.prec + 8))


class Digits(Rounded):
    def __init__(self, digits: int) -> None:
        self.digits = digits
        self.library = _context(digits)
        self.eps = +self.library.eps

    def convert(self, value: Any) -> Any:
        if type(value) is self.library.mpf:
            return value
        if isinstance(value, sympy.Expr):
            return _to_digits(value, self.digits)
        return self.library.mpf(value)

    def finite(self, value: Any) -> Any:
        exponent = value._mpf_[2]
        if exponent > _LARGEST_BITS:
            raise OverflowError
        return self.library.zero if exponent < -_LARGEST_BITS else value
