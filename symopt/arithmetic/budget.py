"""How large an exact value may grow. Budgets are sizes, so every machine gives the same output."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

import sympy

from symopt.errors import TooLarge

MOST_WRITTEN = 10_000  # numbers and names in a formula that is written out on request
_DIGITS_PER_BIT = math.log10(2)


class Size(NamedTuple):
    digits: float
    degree: int
    nesting: int
    atoms: int


@dataclass(frozen=True)
class Budget:
    digits: float = 80  # of any one integer
    degree: int = 12  # of a root's polynomial
    nesting: int = 2  # radicals and functions inside one another
    atoms: int = 120  # numbers and names in one value

    def widened(self) -> Budget:
        """The allowance for work inside a formula, whose result may be small again."""
        return Budget(self.digits * 5, self.degree, self.nesting, self.atoms * 2)

    def check(self, value: sympy.Expr) -> None:
        if value.is_Rational:
            if digits_of(value) > self.digits:
                raise TooLarge("digits")
            return
        for measure, amount in size_of(value)._asdict().items():
            if amount > getattr(self, measure):
                raise TooLarge(measure)


def digits_of(rational: sympy.Rational) -> float:
    return float(max(rational.p.bit_length(), rational.q.bit_length()) * _DIGITS_PER_BIT)


def written_size(value: sympy.Basic | sympy.MatrixBase) -> int:
    """Numbers and names in the written formula, which shared parts can make exponentially long."""

    @cache
    def count(node: sympy.Basic) -> int:
        return sum(map(count, node.args)) or 1

    parts = value if isinstance(value, sympy.MatrixBase) else [value]
    return sum(count(part) for part in parts if not part.is_Number)


@lru_cache(maxsize=4096)
def size_of(value: sympy.Expr) -> Size:
    if value.is_Rational:
        return Size(digits_of(value), 1, 0, 1)
    if isinstance(value, sympy.CRootOf):
        return Size(max(map(digits_of, value.poly.coeffs())), value.poly.degree(), 1, 1)
    if not value.args:
        return Size(0, 1, 0, 1)
    digits, degrees, nestings, atoms = zip(*map(size_of, value.args), strict=True)
    wraps = value.is_Function or (value.is_Pow and not value.exp.is_Integer)
    return Size(max(digits), max(degrees), max(nestings) + bool(wraps), sum(atoms))
