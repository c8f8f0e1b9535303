"""Exact operations that keep values in a normal form, so that zero is written as 0.

A constant is a sum of products of radicals, roots and function values, with rational
coefficients and a rational denominator. A value with parameters is a cancelled quotient.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import sympy

from symopt.arithmetic import algebraic
from symopt.arithmetic.budget import size_of
from symopt.arithmetic.rounded import LARGEST_EXPONENT, check_domain
from symopt.errors import TooLarge

if TYPE_CHECKING:
    from symopt.arithmetic.system import Arithmetic

_MOST_SURDS = 8  # rationalising a denominator can square the number of terms
_LARGEST_INDEX = 12  # SymPy raises the radicand to such powers while it simplifies a radical


def apply(operation: str, operands: list[sympy.Expr], arithmetic: Arithmetic) -> sympy.Expr:
    first, last = operands[0], operands[-1]
    match operation:
        case "add":
            return add(first, last)
        case "subtract":
            return add(first, -last)
        case "multiply":
            return multiply(first, last)
        case "divide":
            return multiply(first, _inverse(last, arithmetic))
        case "power":
            return _power(first, last, arithmetic)
        case "sqrt":
            return _power(first, sympy.S.Half, arithmetic)
    return _function(operation, first, arithmetic)


def add(a: sympy.Expr, b: sympy.Expr) -> sympy.Expr:
    if (a.is_Rational and b.is_Rational) or not (a.free_symbols or b.free_symbols):
        return a + b
    return _with_parameters(a, b, "__add__")


def multiply(a: sympy.Expr, b: sympy.Expr) -> sympy.Expr:
    if a.is_Rational and b.is_Rational:
        return a * b
    if a.free_symbols or b.free_symbols:
        return _with_parameters(a, b, "__mul__")
    p, q = algebraic.as_polynomial(a), algebraic.as_polynomial(b)
    if p and q and p[0] == q[0]:
        return algebraic.reduced(p[0], p[1] * q[1])
    terms = (_reduced(u * v) for u in sympy.Add.make_args(a) for v in sympy.Add.make_args(b))
    return sympy.Add(*terms)


def _reduced(term: sympy.Expr) -> sympy.Expr:
    """Multiply out what a product of two terms leaves: (√u)² = u, and high powers of a root."""
    factors = sympy.Mul.make_args(term)
    for index, factor in enumerate(factors):
        base, exponent = factor.as_base_exp()
        if isinstance(base, sympy.CRootOf) and exponent >= base.poly.degree():
            factor = algebraic.root_power(base, int(exponent)) * base ** (exponent % 1)
        elif base.is_Add and exponent.is_Rational and exponent > 1:
            factor = sympy.Add(*(part * base ** (exponent - 1) for part in base.args))
        if factor.is_Add or factor is not factors[index]:
            rest = sympy.Mul(*factors[:index], *factors[index + 1 :])
            return term if factor is term else multiply(factor, rest)
    return term


@lru_cache(maxsize=64)
def _field(symbols: frozenset[sympy.Symbol]) -> Any:
    return sympy.QQ.frac_field(*sorted(symbols, key=sympy.default_sort_key)).field


@lru_cache(maxsize=4096)
def _as_fraction(value: sympy.Expr, field: Any) -> Any:
    """Read above and below the line apart: the field would cancel again after every term."""
    above, below = sympy.fraction(value)
    try:
        return field.new(field.ring.from_expr(above), field.ring.from_expr(below))
    except ValueError:
        return None


@lru_cache(maxsize=4096)
def _with_parameters(a: sympy.Expr, b: sympy.Expr, operation: str) -> sympy.Expr:
    field = _field(frozenset(a.free_symbols | b.free_symbols))
    u, v = _as_fraction(a, field), _as_fraction(b, field)
    if u is None or v is None:
        return _cancelled(getattr(a, operation)(b))
    return getattr(u, operation)(v).as_expr()


def _cancelled(value: sympy.Expr) -> sympy.Expr:
    # Masked, since SymPy would read exp(9/1000) as a ninth power and rewrite radicands.
    opaque = value.atoms(sympy.Function, sympy.CRootOf) | {
        power for power in value.atoms(sympy.Pow) if not power.exp.is_Integer
    }
    for _ in range(2):  # a second pass collects the squares of radicals that the first restores
        masks = {part: sympy.Dummy() for part in sorted(opaque, key=sympy.default_sort_key)}
        value = sympy.cancel(value.xreplace(masks)).xreplace({v: k for k, v in masks.items()})
    return value


def _inverse(value: sympy.Expr, arithmetic: Arithmetic) -> sympy.Expr:
    if arithmetic.signs.is_zero(value):
        raise ZeroDivisionError
    if value.is_Rational or value.free_symbols:
        return 1 / value
    if polynomial := algebraic.as_polynomial(value):
        return algebraic.inverse(*polynomial)
    if value.is_Add:
        conjugate = _conjugate(value)
        return multiply(conjugate, _inverse(multiply(value, conjugate), arithmetic))
    for factor in sympy.Mul.make_args(value):
        if factor.is_Pow and factor.base.is_Add and factor.exp == sympy.S.Half:
            return multiply(factor, _inverse(multiply(value, factor), arithmetic))
    if value.has(sympy.CRootOf):
        raise TooLarge("nesting")
    return 1 / value


def _radicands(value: sympy.Expr) -> list[int] | None:
    """For a sum of terms c√n, each n; None for any other value."""
    squares = [term.as_coeff_Mul()[1] ** 2 for term in sympy.Add.make_args(value)]
    return [int(n) for n in squares] if all(n.is_Integer for n in squares) else None


def _conjugate(value: sympy.Expr) -> sympy.Expr:
    """The sum with the sign of one square root reversed, which the product no longer holds."""
    radicands = _radicands(value)
    if radicands is None or len(radicands) > _MOST_SURDS:
        raise TooLarge("nesting")
    shared = max(radicands)
    for radicand in radicands:
        if (common := math.gcd(shared, radicand)) > 1:
            shared = common
    pairs = zip(value.args, radicands, strict=True)
    return sympy.Add(*(-term if n % shared == 0 else term for term, n in pairs))


def _power(base: sympy.Expr, exponent: sympy.Expr, arithmetic: Arithmetic) -> sympy.Expr:
    if exponent.is_Integer:
        return _whole_power(base, int(exponent), arithmetic)
    if not (exponent == sympy.S.Half and base.free_symbols and _never_negative(base)):
        check_domain("power", arithmetic.number(base))
        if base == 0 and arithmetic.signs.of(exponent) < 0:
            raise ZeroDivisionError
    if not exponent.is_Rational:
        if base == 0:
            return base
        logarithm = _function("log", base, arithmetic)
        return _function("exp", multiply(exponent, logarithm), arithmetic)
    if exponent.q > _LARGEST_INDEX:
        raise TooLarge("degree")
    return _whole_power(_radical(base, exponent.q), exponent.p, arithmetic)


def _never_negative(value: sympy.Expr) -> bool:
    return bool(sympy.factor(value).is_nonnegative)


def _radical(base: sympy.Expr, index: int) -> sympy.Expr:
    if base.free_symbols:
        base = sympy.factor(base)
    try:
        root = sympy.root(base, index)
    except (ValueError, OverflowError):  # SymPy's partial factoring fails on some long integers
        raise TooLarge("digits") from None
    if index == 2 and base.is_Add and len(_radicands(base) or ()) == 2:
        return sympy.expand_mul(sympy.sqrtdenest(root))
    return root


def _whole_power(base: sympy.Expr, exponent: int, arithmetic: Arithmetic) -> sympy.Expr:
    if exponent < 0:
        base, exponent = _inverse(base, arithmetic), -exponent
    working = arithmetic.budget.widened()
    if base.is_Rational:
        if abs(base.p) * base.q > 1 and size_of(base).digits * exponent > 2 * working.digits:
            raise TooLarge("digits")
        return base**exponent
    result = sympy.S.One
    for bit in bin(exponent)[2:]:
        result = multiply(result, result)
        if bit == "1":
            result = multiply(result, base)
        working.check(result)
    return result


def _function(name: str, argument: sympy.Expr, arithmetic: Arithmetic) -> sympy.Expr:
    check_domain(name, arithmetic.number(argument))
    if not argument.free_symbols and name in ("exp", "sinh", "cosh"):
        if abs(arithmetic.rounded.convert(argument)) > LARGEST_EXPONENT:
            raise TooLarge("digits")
        # SymPy turns exp(c·log a) into the power a^c at once.
        for term in sympy.Add.make_args(argument):
            coefficient = term.as_coeff_Mul()[0]
            if term.has(sympy.log) and abs(coefficient.p) * coefficient.q > 10 * _LARGEST_INDEX:
                raise TooLarge("digits")
    value = getattr(sympy, name)(argument)
    if value.has(sympy.zoo):
        raise ZeroDivisionError
    return value if value.is_Function else sympy.expand_mul(value)
