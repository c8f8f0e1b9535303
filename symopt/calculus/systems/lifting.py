"""Equations with quotients, radicals and pieces, rewritten as polynomial ones."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache

import sympy

from symopt.calculus.systems.effort import expandable
from symopt.notation.scalars import Condition


class NotAlgebraic(Exception):
    """An unknown stands inside a function such as exp, log or sin."""


def _is_algebraic_number(node: sympy.Expr) -> bool:
    plain = not node.atoms(sympy.Symbol, sympy.Function, sympy.NumberSymbol)
    return plain and all(power.exp.is_Rational for power in node.atoms(sympy.Pow))


def _is_one_switch(node: sympy.Piecewise) -> bool:
    """Two pieces, each defined everywhere, and an inequality that chooses between them."""
    whole = all(power.exp.is_Integer and power.exp > 0 for power in node.atoms(sympy.Pow))
    tests = [test for _, test in node.args]
    return whole and tests[1:] == [sympy.true] and hasattr(tests[0], "gts")


@lru_cache(maxsize=1024)
def _common_factors(expression: sympy.Expr) -> list[sympy.Expr]:
    """Functions are masked, since SymPy would rewrite their arguments and then miss them."""
    functions = sorted(expression.atoms(sympy.Function, sympy.Max, sympy.Min), key=str)
    masks = {function: sympy.Dummy() for function in functions}
    product = sympy.factor_terms(sympy.together(expression.xreplace(masks)))
    meanings = {mask: function for function, mask in masks.items()}
    return [factor.xreplace(meanings) for factor in sympy.Mul.make_args(product)]


@lru_cache(maxsize=1024)
def essential_factors(expression: sympy.Expr) -> list[sympy.Expr]:
    """The factors of the numerator that can be 0, without their powers."""
    factors = [p for p in _common_factors(expression) if not (p.is_Pow and p.exp.is_negative)]
    bases = [p.base if p.is_Pow and p.exp.is_positive else p for p in factors]
    return [
        -base if base.is_Add and base.could_extract_minus_sign() else base
        for base in bases
        if not (isinstance(base, sympy.exp) or base.is_positive or base.is_negative)
    ]


@lru_cache(maxsize=1024)
def _as_fraction(expression: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
    above, below = sympy.fraction(sympy.together(expression))
    return expandable(above), expandable(below)


class Lifting:
    """Each radical becomes a new unknown, and each parameter or other constant a given letter."""

    def __init__(
        self, unknowns: Sequence[sympy.Symbol], domain: Sequence[Condition], given_radicals: bool
    ) -> None:
        self.nonzero = {s * value for value, sign in domain if sign == "≠" for s in (1, -1)}
        self.unknowns = frozenset(unknowns)
        self.given_radicals = given_radicals
        self.radicals: dict[sympy.Expr, sympy.Symbol] = {}
        self.given: dict[sympy.Expr, sympy.Symbol] = {}
        self.equations: list[sympy.Expr] = []
        self.conditions: list[Condition] = []  # that make each new unknown the radical it names

    def _fraction(self, node: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
        return _as_fraction(self._rational(node))

    def _radical(self, meaning: sympy.Expr, base: sympy.Expr, index: int) -> sympy.Expr:
        if meaning not in self.radicals:
            above, below = self._fraction(base)
            root = self.radicals[meaning] = sympy.Dummy()
            self.equations.append(expandable(root**index * below - above))
            self.conditions += [Condition(root, "≥"), Condition(below, "≠")]
        return self.radicals[meaning]

    def _rational(self, node: sympy.Expr) -> sympy.Expr:
        if node.is_Rational or node in self.unknowns:
            return node
        if node.is_Add or node.is_Mul:
            return node.func(*map(self._rational, node.args))
        if node.is_Pow and node.exp.is_Integer:
            return self._rational(node.base) ** node.exp
        constant = not node.free_symbols & self.unknowns
        if constant and (self.given_radicals or not _is_algebraic_number(node)):
            return self.given.setdefault(node, sympy.Dummy())
        if node.is_Pow and node.exp.is_Rational:
            meaning = sympy.Pow(node.base, sympy.Rational(1, node.exp.q), evaluate=False)
            return self._radical(meaning, node.base, node.exp.q) ** node.exp.p
        if isinstance(node, sympy.Abs):
            return self._size(node.args[0])
        if isinstance(node, sympy.Max | sympy.Min):
            a, b = node.args[0], node.func(*node.args[1:], evaluate=False)
            spread = self._size(a - b) * (1 if isinstance(node, sympy.Max) else -1)
            return (self._rational(a + b) + spread) / 2
        if isinstance(node, sympy.sign):
            return self._sign(node.args[0])
        if isinstance(node, sympy.Piecewise) and _is_one_switch(node):
            (a, test), (b, _) = node.args
            spread = self._sign(test.gts - test.lts) * self._rational(a - b)
            return (self._rational(a + b) + spread) / 2
        raise NotAlgebraic

    def _size(self, inner: sympy.Expr) -> sympy.Expr:
        inner = -inner if inner.could_extract_minus_sign() else inner
        return self._radical(sympy.Abs(inner, evaluate=False), inner**2, 2)

    def _sign(self, inner: sympy.Expr) -> sympy.Expr:
        if inner not in self.nonzero:
            raise NotAlgebraic
        return self._rational(inner) / self._size(inner)

    def add_equation(self, expression: sympy.Expr) -> None:
        factors = [self._fraction(factor)[0] for factor in essential_factors(expression)]
        self.equations.append(expandable(sympy.Mul(*factors)))

    def condition(self, condition: Condition) -> Condition:
        signed = (p for p in _common_factors(condition.expression) if not p.is_positive)
        above, below = self._fraction(sympy.Mul(*signed))
        return Condition(expandable(above * below), condition.relation)

    @property
    def meanings(self) -> dict[sympy.Symbol, sympy.Expr]:
        return {letter: meaning for meaning, letter in (self.radicals | self.given).items()}


def lifted(
    equations: Iterable[sympy.Expr], unknowns: Sequence[sympy.Symbol], domain: Sequence[Condition]
) -> Lifting:
    """Beside given letters, a constant such as √3 is best given too."""
    equations = list(equations)
    for given_radicals in (False, True):
        lifting = Lifting(unknowns, domain, given_radicals)
        for equation in equations:
            lifting.add_equation(equation)
        if not lifting.given:
            break
    return lifting
