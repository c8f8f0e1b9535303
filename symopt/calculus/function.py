"""A real function of named variables, with its derivatives and its domain."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import NamedTuple

import sympy

from symopt.calculus.derivatives import Differentiator
from symopt.notation.scalars import Condition

_MOST_TIDY_OPERATIONS = 60


class Quadratic(NamedTuple):
    """f = ½xᵀQx + bᵀx + c."""

    Q: sympy.ImmutableMatrix
    b: sympy.ImmutableMatrix
    c: sympy.Expr


@lru_cache(maxsize=4096)
def degree_bound(node: sympy.Expr, variables: frozenset[sympy.Symbol]) -> int | None:
    """At least the degree of a polynomial, found without expanding it; None for other functions."""
    if not node.free_symbols & variables:
        return 0
    if node.is_Symbol:
        return 1
    if node.is_Pow and node.exp.is_Integer and node.exp > 0:
        base = degree_bound(node.base, variables)
        return None if base is None else base * int(node.exp)
    if not (node.is_Add or node.is_Mul):
        return None
    degrees = [degree_bound(argument, variables) for argument in node.args]
    known = [degree for degree in degrees if degree is not None]
    return None if None in degrees else max(known) if node.is_Add else sum(known)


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

    def __neg__(self) -> Function:
        return Function(-self.expression, self.variables, self.domain)

    def partials(self, expression: sympy.Expr) -> list[sympy.Expr]:
        found = self._differentiator.partials(expression)
        return [self._tidy(found.get(variable, sympy.S.Zero)) for variable in self.variables]

    def _tidy(self, derivative: sympy.Expr) -> sympy.Expr:
        """Expanded, where it is a low polynomial that this makes shorter."""
        degree = degree_bound(derivative, frozenset(self.variables))
        if degree is None or degree > 2 or derivative.is_Atom:
            return derivative
        size = sympy.count_ops(derivative)
        if size > _MOST_TIDY_OPERATIONS or any(
            abs(p.exp) > 2 for p in derivative.atoms(sympy.Pow) if p.exp.is_Number
        ):
            return derivative
        expanded = sympy.expand(derivative, power_exp=False, log=False)
        return expanded if sympy.count_ops(expanded) <= size else derivative

    @cached_property
    def gradient(self) -> sympy.ImmutableMatrix:
        return sympy.ImmutableMatrix(self.partials(self.expression))

    @cached_property
    def hessian(self) -> sympy.ImmutableMatrix:
        rows = [self.partials(partial) for partial in self.gradient]
        size = len(rows)
        return sympy.ImmutableMatrix(size, size, lambda i, j: rows[min(i, j)][max(i, j)])

    @cached_property
    def degree(self) -> int | None:
        return degree_bound(self.expression, frozenset(self.variables))

    @cached_property
    def quadratic(self) -> Quadratic | None:
        if self.degree is None or self.degree > 2 or self.domain:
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
