"""Whether an expression is never negative on a region: shown, refuted at a point, or unknown."""

from __future__ import annotations

from collections.abc import Iterable

import sympy

from symopt.calculus.systems.cells import Sample, open_cells
from symopt.calculus.systems.effort import Effort, expandable
from symopt.errors import TooLarge
from symopt.notation.scalars import Condition

_EFFORT = 150_000
_MOST_OPERATIONS = 400
_MOST_LETTERS = 6


class _Masks:
    """Letters for the parts that are not rational, each with the range that the part can take.

    The letters vary independently, so what holds for all their values holds for the parts.
    """

    def __init__(self) -> None:
        self.letters: dict[sympy.Expr, sympy.Symbol] = {}
        self.positive: list[sympy.Expr] = []

    def __call__(self, node: sympy.Expr) -> sympy.Expr:
        if node.is_Rational or node.is_Symbol:
            return node
        if node.is_Add or node.is_Mul:
            return node.func(*map(self, node.args))
        if node.is_Pow and node.exp.is_Integer:
            return self(node.base) ** node.exp
        if node.is_Pow and node.exp.is_Rational:
            whole, part = divmod(node.exp.p, node.exp.q)
            root = self._letter(sympy.Pow(node.base, sympy.Rational(1, node.exp.q)), True)
            return self(node.base) ** whole * root**part
        if node.is_Pow and (whole := node.exp.as_coeff_Add()[0]).is_Integer and whole:
            return self(node.base) ** whole * self(node.base ** (node.exp - whole))
        if isinstance(node, sympy.exp):
            terms = (term.as_coeff_Mul() for term in sympy.Add.make_args(node.args[0]))
            powers = (self._letter(sympy.exp(rest / c.q), True) ** c.p for c, rest in terms)
            return sympy.Mul(*powers)
        return self._letter(node, bool(node.is_nonnegative or node.is_Pow))

    def _letter(self, node: sympy.Expr, positive: bool) -> sympy.Symbol:
        if node not in self.letters:
            letter = self.letters[node] = sympy.Dummy(positive=positive or None, real=True)
            if isinstance(node, sympy.sin | sympy.cos | sympy.tanh):
                self.positive.append(1 - letter**2)
            elif isinstance(node, sympy.cosh):
                self.positive.append(letter - 1)
        return self.letters[node]


def _sign_part(expression: sympy.Expr) -> sympy.Expr:
    """A polynomial with the same sign, apart from where a factor is 0."""
    parts = []
    for factor in sympy.Mul.make_args(sympy.together(expression)):
        base, power = factor.as_base_exp()
        if not power.is_even and not base.is_nonnegative:
            parts.append(base)
    return expandable(sympy.Mul(*parts))


def negative_somewhere(expression: sympy.Expr, region: Iterable[Condition] = ()) -> Sample | bool:
    """False if it is shown to be ≥ 0 wherever it is defined and the conditions hold strictly.

    Otherwise a rational point near which it is negative, or True where none is known.
    """
    if expression.is_nonnegative:
        return False
    if sympy.count_ops(expression) > _MOST_OPERATIONS or expression.has(sympy.Piecewise):
        return True
    masks = _Masks()
    try:
        target = _sign_part(masks(expression))
        positive = [_sign_part(masks(value)) for value, sign in region if sign != "≠"]
        positive += masks.positive
        symbols = sympy.Tuple(target, *positive).free_symbols
        if not target.free_symbols and target >= 0:
            return False
        letters = sorted(symbols or expression.free_symbols, key=sympy.default_sort_key)
        ring = sympy.ring(letters, sympy.QQ)[0]
        p = ring(target)
        if p.as_expr().is_nonnegative:
            return False
        if not 0 < len(letters) <= _MOST_LETTERS:
            return True
        sides = [ring(side) for side in (*positive, *(x for x in letters if x.is_positive))]
        for sample in open_cells([p, *sides], ring.gens, Effort(_EFFORT)):
            values = [sample[x] for x in letters]
            if p(*values) < 0 and all(side(*values) > 0 for side in sides):
                return True if masks.letters else sample
    except TooLarge:
        return True
    return False


def never_negative(expression: sympy.Expr, region: Iterable[Condition] = ()) -> bool:
    """True only where that is shown."""
    return negative_somewhere(expression, region) is False
