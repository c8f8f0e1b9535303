"""A real function of named variables, with its derivatives and its domain."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property, lru_cache
from itertools import islice
from typing import NamedTuple

import sympy

from symopt.calculus.derivatives import Differentiator
from symopt.notation.scalars import Condition

_MOST_TIDY_OPERATIONS = 60
_MOST_SQUARED_TERMS = 6  # the square of a longer sum never comes out shorter


class Quadratic(NamedTuple):
    """f = ½xᵀQx + bᵀx + c."""

    Q: sympy.ImmutableMatrix
    b: sympy.ImmutableMatrix
    c: sympy.Expr


@lru_cache(maxsize=4096)
def degree_bound(node: sympy.Expr, variables: frozenset[sympy.Symbol]) -> int | None:
    """At least the degree of a polynomial, found without expanding it; None for other functions."""
    if not node.args:
        return int(node in variables)
    if node.is_Pow and node.exp.is_Integer and node.exp > 0:
        base = degree_bound(node.base, variables)
        return None if base is None else base * int(node.exp)
    if not (node.is_Add or node.is_Mul):
        return None if node.free_symbols & variables else 0
    degrees = []
    for argument in node.args:
        if (degree := degree_bound(argument, variables)) is None:
            return None
        degrees.append(degree)
    return max(degrees) if node.is_Add else sum(degrees)


def _is_long(node: sympy.Expr) -> bool:
    """Certainly too long to tidy. Unlike `count_ops`, this stops reading as soon as it knows."""
    beyond = islice(sympy.preorder_traversal(node), 4 * _MOST_TIDY_OPERATIONS, None)
    return next(beyond, None) is not None


class Function:
    def __init__(
        self,
        expression: sympy.Expr,
        variables: tuple[sympy.Symbol, ...],
        domain: Iterable[Condition] = (),
    ) -> None:
        self.expression = expression
        self.variables = variables
        self.domain = tuple(domain)
        self._differentiator = Differentiator(variables)
        self._tidied: dict[sympy.Expr, sympy.Expr] = {}

    def __neg__(self) -> Function:
        return Function(-self.expression, self.variables, self.domain)

    def partials(self, expression: sympy.Expr) -> list[sympy.Expr]:
        found = self._differentiator.partials(expression)
        return [self._tidy(found.get(variable, sympy.S.Zero)) for variable in self.variables]

    def _tidy(self, derivative: sympy.Expr) -> sympy.Expr:
        if derivative not in self._tidied:
            self._tidied[derivative] = self._shortened(derivative)
        return self._tidied[derivative]

    def _shortened(self, derivative: sympy.Expr) -> sympy.Expr:
        """Expanded, where it is a low polynomial that this makes shorter."""
        if derivative.is_Atom or _is_long(derivative):
            return derivative
        degree = degree_bound(derivative, frozenset(self.variables))
        if degree is None or degree > 2:
            return derivative
        size = sympy.count_ops(derivative)
        if size > _MOST_TIDY_OPERATIONS or any(
            abs(p.exp) > 2 or (p.exp == 2 and len(p.base.args) > _MOST_SQUARED_TERMS)
            for p in derivative.atoms(sympy.Pow)
            if p.exp.is_Number
        ):
            return derivative
        expanded = sympy.expand(derivative, power_exp=False, log=False)
        return expanded if sympy.count_ops(expanded) <= size else derivative

    @cached_property
    def gradient(self) -> sympy.ImmutableMatrix:
        return sympy.ImmutableMatrix(self.partials(self.expression))

    @cached_property
    def hessian(self) -> sympy.ImmutableMatrix:
        size = len(self.variables)
        rows = [[sympy.S.Zero] * size for _ in self.variables]
        for i, partial in enumerate(self.gradient):
            places = {variable: j for j, variable in enumerate(self.variables) if j >= i}
            for variable, entry in self._differentiator.partials(partial, places).items():
                rows[i][places[variable]] = rows[places[variable]][i] = self._tidy(entry)
        return sympy.ImmutableMatrix(rows)

    @cached_property
    def degree(self) -> int | None:
        return degree_bound(self.expression, frozenset(self.variables))

    @property
    def is_quadratic(self) -> bool:
        """Known without deriving anything."""
        return self.degree in (0, 1, 2) and not self.domain

    @cached_property
    def quadratic(self) -> Quadratic | None:
        if not self.is_quadratic:
            return None
        at_origin = dict.fromkeys(self.variables, sympy.S.Zero)
        parts = (self.hessian, self.gradient, self.expression)
        return Quadratic(*(part.xreplace(at_origin) for part in parts))

    @cached_property
    def kinks(self) -> list[sympy.Expr]:
        """Expressions that are 0 where the function changes from one formula to another."""
        found = [part.args[0] for part in self.expression.atoms(sympy.Abs, sympy.sign)]
        for extreme in self.expression.atoms(sympy.Max, sympy.Min):
            found += [a - b for i, a in enumerate(extreme.args) for b in extreme.args[:i]]
        found += [test.lhs - test.rhs for test in self.expression.atoms(sympy.Rel)]
        found += [condition.expression for condition in self.domain if condition.relation == "≥"]
        return sorted(found, key=sympy.default_sort_key)
