"""How a number is shown: exactly while that is readable, and never as exact when it is not."""

from __future__ import annotations

import sys
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import mpmath
import sympy

from symopt.arithmetic.arrays import Matrix, Vector, all_exact, entries
from symopt.arithmetic.linear import Cholesky
from symopt.arithmetic.number import Number
from symopt.explain import maths
from symopt.explain.expressions import Printer
from symopt.explain.maths import Atom, Column, Grid, Math, Script
from symopt.explain.plain import plain

SIGNIFICANT_DIGITS = 6
_SHORT = 7  # characters of a fraction that needs no decimal beside it
ON_A_LINE = 48  # characters of an exact value that is still written out
IN_PROSE = 22
_WHOLE_DIGITS = 12  # before the point, at most
_GUARD_DIGITS = 30
_ROOT = sympy.Symbol("θ")


class Shown(NamedTuple):
    math: Math
    exact: bool

    @property
    def relation(self) -> str:
        return "=" if self.exact else "≈"


def _in_places(number: Number, places: int) -> str | None:
    """Rounded to `places` after the point, or to as many of them as the number really has."""
    if number.exact:
        known = places + _WHOLE_DIGITS + _GUARD_DIGITS
        full = Decimal(str(number.value.evalf(known)))
    elif isinstance(number.value, float):
        known, full = sys.float_info.dig, Decimal(repr(number.value))
    else:
        known = number.arithmetic.rounded.digits
        full = Decimal(mpmath.nstr(number.value, known))
    if full and not 10**-places / 2 <= abs(full) < 10 ** min(known, _WHOLE_DIGITS):
        return None
    unit = Decimal(1).scaleb(-min(places, known - 1 - full.adjusted()))
    return f"{full.quantize(unit, ROUND_HALF_UP, Context(prec=99)):f}"


def decimal_text(number: Number, digits: int, places: int | None) -> str:
    """`places` after the point, unless that would hide the whole value; else `digits` in all.

    A number with more whole digits than that takes an exponent: no zero stands in for a digit.
    """
    if places is not None and (rounded := _in_places(number, places)):
        return rounded
    if not number.exact and digits <= SIGNIFICANT_DIGITS:
        digits = min(digits, number.arithmetic.rounded.digits)
    value = number.arithmetic.rounded.convert(number.value)
    parts = mpmath.libmp.from_float(value) if isinstance(value, float) else value._mpf_
    text: str = mpmath.libmp.to_str(parts, digits, min_fixed=-5, max_fixed=digits)
    return text.replace(".0e", "e").replace("e+", "e").removesuffix(".0")


def _is_power_of_ten(whole: int) -> bool:
    return whole > 1000 and str(whole).rstrip("0") == "1"


class Values:
    """Shows the values of one answer. It names each root of a polynomial when it first appears."""

    def __init__(self, places: int | None) -> None:
        self.places = places
        self.roots: dict[sympy.CRootOf, Math] = {}
        self.unexplained: list[tuple[Math, Number]] = []
        self.shortened = False
        self.prefers_decimals = False  # for work that books do in decimals

    def _exact(self, number: Number, room: int, names: dict[Any, Math]) -> Math | None:
        """Roots that it meets for the first time are added to `names`."""
        if not number.exact:
            return None
        if number.value.is_Rational and number.value.p == 1 and _is_power_of_ten(number.value.q):
            return maths.raised(maths.number(10), maths.number(1 - len(str(number.value.q))))
        if self.prefers_decimals and number.value.is_Rational and 10**99 % number.value.q == 0:
            text = decimal_text(number, SIGNIFICANT_DIGITS, None)
            return (
                maths.number(text)
                if Fraction(text) == Fraction(number.value.p, number.value.q)
                else None
            )
        roots = sorted(number.value.atoms(sympy.CRootOf), key=str)
        for root in roots:
            names.setdefault(root, Script(Atom("θ", "name"), sub=maths.number(len(names) + 1)))
        masks = {root: sympy.Symbol(f"θ{index}") for index, root in enumerate(roots)}
        printer = Printer({mask: names[root] for root, mask in masks.items()})
        math = printer(number.to_sympy().xreplace(masks))
        return math if number.symbolic or len(plain(math)) <= room else None

    def _array(self, value: Any, parts: list[Math]) -> Math:
        if isinstance(value, Matrix) and len(parts) > 1:
            width = len(value[0])
            return Grid(tuple(tuple(parts[i : i + width]) for i in range(0, len(parts), width)))
        return Column(tuple(parts)) if isinstance(value, Vector) and len(parts) > 1 else parts[0]

    def show(self, value: Any, room: int = ON_A_LINE, digits: int = SIGNIFICANT_DIGITS) -> Shown:
        """Exactly if every entry fits in `room` characters, and else in decimals."""
        if isinstance(value, int):
            return Shown(maths.number(value), exact=True)
        value = value.matrix if isinstance(value, Cholesky) else value
        numbers, names, parts = entries(value), dict(self.roots), []
        for number in numbers:
            if (math := self._exact(number, room, names)) is None:
                self.shortened |= (
                    room >= ON_A_LINE and all_exact(value) and not self.prefers_decimals
                )
                return Shown(self.decimal(value, digits), exact=False)
            parts.append(math)
        new = [root for root in names if root not in self.roots]
        self.unexplained += [(names[root], Number(root, numbers[0].arithmetic)) for root in new]
        self.roots = names
        return Shown(self._array(value, parts), exact=True)

    def decimal(self, value: Any, digits: int = SIGNIFICANT_DIGITS) -> Math:
        places = self.places if digits == SIGNIFICANT_DIGITS else None
        parts = [
            Printer()(number.to_sympy())
            if number.symbolic
            else maths.number(decimal_text(number, digits, places))
            for number in entries(value)
        ]
        return self._array(value, parts)

    def wants_decimal(self, value: Any) -> bool:
        """Whether an exact value is too long, or too irrational, to size up at a glance."""
        numbers = entries(value)
        if (
            isinstance(value, int)
            or self.prefers_decimals
            or any(number.symbolic for number in numbers)
        ):
            return False
        exact = [number.value for number in numbers]
        return not all(
            v.is_Integer or (v.is_Rational and len(str(abs(v))) <= _SHORT) for v in exact
        )

    def polynomial_of(self, root: Number) -> Math:
        return Printer()(root.value.poly.as_expr(_ROOT))
