"""Arithmetic with polynomials in one algebraic number θ, and the simplest form of such a value."""

from __future__ import annotations

import math
import operator
from functools import lru_cache
from typing import Any

import sympy
from sympy.polys.matrices import DomainMatrix

from symopt.arithmetic.budget import Budget
from symopt.arithmetic.number import Number
from symopt.arithmetic.roots import real_roots
from symopt.arithmetic.system import Arithmetic
from symopt.calculus.systems.ideals import Polynomial, bits_of
from symopt.errors import TooLarge

RING, T = sympy.ring("t", sympy.QQ)
_ROOMY = Budget(digits=4000, degree=100)
_MOST_BITS = 6000
_OPERATORS = {"add": operator.add, "subtract": operator.sub, "multiply": operator.mul}


@lru_cache(maxsize=256)
def roots_of(p: Polynomial) -> tuple[sympy.Expr, ...]:
    """The real roots of a polynomial of RING, exactly and in rising order."""
    arithmetic = Arithmetic(budget=_ROOMY, hands_over=False)
    terms = [arithmetic.number(sympy.QQ.to_sympy(c)) for c in p.to_dense()[::-1]]
    return tuple(root.value for root in real_roots(terms))


def in_powers(
    powers: list[Polynomial], others: list[Polynomial]
) -> tuple[Polynomial, list[Polynomial] | None]:
    """From 1, t, t², … in a quotient ring: t's minimal polynomial, and `others` in powers of t."""
    columns = [*powers, *others]
    monomials = sorted({monomial for column in columns for monomial in column})
    rows = [[column.get(monomial, sympy.QQ.zero) for column in columns] for monomial in monomials]
    reduced, pivots = DomainMatrix(rows, (len(rows), len(columns)), sympy.QQ).rref()
    degree = sum(pivot < len(powers) for pivot in pivots)
    written = [RING.from_list(column[:degree][::-1]) for column in reduced.transpose().to_list()]
    minimal = T**degree - written[degree]
    return minimal, written[len(powers) :] if degree == len(pivots) else None


class RootArithmetic(Arithmetic):
    """Exact arithmetic that is quick on polynomials in θ and knows which radicals are such."""

    def __init__(self, root: sympy.CRootOf, budget: Budget) -> None:
        super().__init__(budget=budget)
        self.modulus = RING.from_list(root.poly.all_coeffs())
        self.radicals: list[Polynomial] = []
        self._powers = [root**k for k in range(self.modulus.degree())]
        self._elements: dict[sympy.Expr, Polynomial] = {}

    def of(self, element: Polynomial) -> Number:
        element %= self.modulus
        if max(map(bits_of, element.values()), default=0) > _MOST_BITS:
            raise TooLarge("digits")
        terms = (sympy.QQ.to_sympy(c) * self._powers[k] for (k,), c in element.items())
        value = sympy.Add(*terms)
        self._elements[value] = element
        return Number(value, self)

    def element(self, number: Number) -> Polynomial | None:
        value = number.value
        if not number.exact:
            return None
        if value.is_Rational:
            return RING(value)
        if value not in self._elements and -value in self._elements:
            return -self._elements[-value]
        return self._elements.get(value)

    def _inverse(self, element: Polynomial) -> Polynomial:
        if not element:
            raise ZeroDivisionError
        return element.half_gcdex(self.modulus)[0]

    def _power(self, base: Polynomial, exponent: Any) -> Polynomial | None:
        if exponent.denominator > _ROOMY.degree or abs(exponent.numerator) > _ROOMY.degree:
            return None
        if exponent.denominator > 1:
            roots = (s for s in self.radicals if s**exponent.denominator % self.modulus == base)
            if (base := next(roots, None)) is None:
                return None
        base = self._inverse(base) if exponent < 0 else base
        return base ** abs(exponent.numerator) if exponent else RING.one

    def apply(self, operation: str, *operands: Number) -> Number:
        a, b = self.element(operands[0]), self.element(operands[-1])
        result = None
        if a is not None and b is not None and self.is_exact:
            if operation in _OPERATORS:
                result = _OPERATORS[operation](a, b)
            elif operation == "divide":
                result = a * self._inverse(b)
            elif operation == "sqrt" or (operation == "power" and b.is_ground):
                result = self._power(a, sympy.QQ(1, 2) if operation == "sqrt" else b.LC)
        try:
            if result is not None:
                return self.of(result)
        except TooLarge as excess:
            self.hand_over(excess.reason)
        return super().apply(operation, *operands)


@lru_cache(maxsize=512)
def _minimal(element: Polynomial, modulus: Polynomial) -> Polynomial:
    powers = [RING.one]
    for _ in range(modulus.degree()):
        powers.append(powers[-1] * element % modulus)
    return in_powers(powers, [])[0]


def simplest(number: Number, *, radicals_only: bool = False) -> Number:
    """A polynomial in θ as a rational, a radical, or a root of its own minimal polynomial.

    The result is for show: values from different roots do not cancel in a calculation.
    """
    field = number.arithmetic
    element = field.element(number) if isinstance(field, RootArithmetic) else None
    if not isinstance(field, RootArithmetic) or element is None or element.is_ground:
        return number
    plain = Arithmetic(budget=field.budget, hands_over=False)
    minimal = _minimal(element, field.modulus)
    step = math.gcd(*(power for (power,) in minimal))
    try:
        if minimal.degree() <= 2 * step:
            inner = roots_of(RING({(power // step,): c for (power,), c in minimal.items()}))
            sizes = [abs(plain.number(u)) for u in inner if step % 2 or plain.number(u) > 0]
            sign = 1 if number > 0 else -1
            roots = [sign * size ** sympy.Rational(1, step) for size in sizes]
        elif radicals_only:
            return number
        else:
            roots = [plain.number(root) for root in roots_of(minimal)]
    except TooLarge:
        return number
    target = plain.round(number)
    return min(roots, key=lambda root: abs(plain.round(root) - target))  # type: ignore[no-any-return]
