"""A budget of operations, so that a large system ends at the same place on every machine."""

from __future__ import annotations

import math
from functools import lru_cache

import sympy

from symopt.errors import TooLarge

_HIGHEST_DEGREE = 64
_MOST_TERMS = 3000


class Effort:
    """One unit is about one operation on a term with short coefficients."""

    def __init__(self, allowance: int, within: Effort | None = None) -> None:
        self.left, self.within = allowance, within

    def spend(self, amount: int) -> None:
        """Call it before the work: work that is refused costs nothing."""
        if amount > self.left:
            raise TooLarge("system")
        if self.within:
            self.within.spend(amount)
        self.left -= amount


@lru_cache(maxsize=4096)
def _expanded_size(node: sympy.Expr) -> tuple[int, int]:
    """Bounds on the degree and the number of terms once it is multiplied out."""
    if node.is_Pow and node.exp.is_Integer and not node.base.is_Number:
        degree, terms = _expanded_size(node.base)
        degree, power = degree * abs(int(node.exp)), abs(int(node.exp))
        terms = math.comb(terms + power - 1, power) if degree <= _HIGHEST_DEGREE else 1
    elif node.is_Add or node.is_Mul:
        degrees, counts = zip(*map(_expanded_size, node.args), strict=True)
        degree = max(degrees) if node.is_Add else sum(degrees)
        terms = sum(counts) if node.is_Add else math.prod(counts)
    else:
        return int(not node.is_Number), 1
    if degree > _HIGHEST_DEGREE:
        raise TooLarge("system")
    letters = len(node.atoms(sympy.Symbol, sympy.Function, sympy.NumberSymbol))
    letters += sum(not power.exp.is_Integer for power in node.atoms(sympy.Pow))
    terms = min(terms, math.comb(letters + degree, degree))
    if terms > _MOST_TERMS:
        raise TooLarge("system")
    return degree, terms


def expandable(expression: sympy.Expr) -> sympy.Expr:
    """The expression itself; raises TooLarge if multiplying it out would take long."""
    _expanded_size(expression)
    return expression
