"""A problem's objective in index notation, with the residuals and the domain that go with it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import sympy

from symopt.calculus.problem import Problem
from symopt.calculus.squares import residuals_of
from symopt.codegen.indexed.lowering import Lowering
from symopt.codegen.indexed.names import Names
from symopt.codegen.indexed.notation import (
    Array,
    NotVectorised,
    Total,
    Unknown,
    free_indices,
    total_of,
    varies,
)
from symopt.codegen.indexed.products import stored_rows
from symopt.codegen.indexed.reading import IndexedScalars, Reading, plus
from symopt.codegen.indexed.spaces import Space
from symopt.codegen.terms import Value
from symopt.errors import InputError
from symopt.notation.grammar import Node
from symopt.notation.statement import Typed

_RELATIONS = {">": sympy.Gt, "≥": sympy.Ge, "≠": sympy.Ne}
_ASYMMETRY = 1e-10

Residual = tuple[Value, Space]


class IndexedObjective:
    """`expression` is the function that is minimised."""

    def __init__(self, problem: Problem) -> None:
        self.names = Names(problem._statement)
        self.lowering = Lowering(self.names)
        self._scalars = IndexedScalars()
        self._given = [each for source in problem._residuals for each in self._read_all(source)]
        self.is_system = False
        if problem._objective is None:
            self.expression = sympy.Add(*(each.map(_square).total() for each in self._given))
        elif isinstance(problem._objective, Typed) and problem._objective.tree.kind == "relation":
            self.expression, self.is_system = self._energy(problem._objective), True
        else:
            value = self._read(problem._objective)
            if value.size > 1:
                raise InputError(
                    "the objective must be one value, but it has {count}", count=value.size
                )
            self.expression = -value.total() if problem.maximise else value.total()

    def _read(self, source: Any, tree: Node | None = None) -> Array:
        if not isinstance(source, Typed):
            raise NotVectorised
        reading = Reading(source.text, self.names)
        reading.scalars = self._scalars
        return Array.of(reading(tree or source.tree))

    def _read_all(self, source: Any) -> list[Array]:
        if isinstance(source, Typed) and source.tree.kind == "list":
            return [self._read(source, child) for child in source.tree.children]
        return [self._read(source)]

    def _energy(self, source: Typed) -> sympy.Expr:
        """½xᵀAx − bᵀx, for a system Ax = b with the residual r(x): it is ½xᵀ(r(x) + r(0))."""
        left, right = (self._read(source, side) for side in source.tree.children[:2])
        n, whole = self.names.size, [n for n, b in self.names.blocks.items() if b[0] == 0][-1]
        if source.tree.text != "=" or not left.size == right.size == self.names(whole).size == n:
            raise InputError(
                "an objective is a formula or a system Ax = b; constraints go in --subject-to"
            )
        residual = plus(left, right.map(lambda entry: -entry))

        def product(u: Array, v: Array, sign: int) -> sympy.Expr:
            """uᵀ(r(v) ± r(0))."""

            def term(i: Any) -> sympy.Expr:
                at_v = residual.item(i).replace(Unknown, lambda _, k: v.item(k))
                at_0 = residual.item(i).replace(Unknown, lambda _, k: sympy.S.Zero)
                return u.item(i) * (at_v + sign * at_0)

            return total_of(term, n)

        u, v = map(self.names.literal, np.random.default_rng(0).uniform(-1, 1, (2, n)))
        uv, vu, uu = (self._number(product(a, b, -1)) for a, b in ((u, v), (v, u), (u, u)))
        if not abs(uv - vu) < _ASYMMETRY * uu:
            raise not_a_system()
        return product(self.names(whole), self.names(whole), 1) / 2

    def _number(self, fixed: sympy.Expr) -> float:
        lowering = self.lowering
        return float(lowering.program.evaluate(lowering.lower(fixed, lowering.spaces.root)))

    def violations(self) -> list[sympy.Expr]:
        """How many terms break each condition that simplifying took out of the expression."""
        visible, counts = IndexedScalars(), []
        visible.require_domain_of(self.expression)
        for expression, relation in self._scalars.conditions:
            test = _RELATIONS[relation](expression, 0)
            if (expression, relation) in visible.conditions or test is sympy.true:
                continue
            count = sympy.Piecewise((0, test), (1, True))
            while free := free_indices(count):
                innermost = max(free, key=lambda index: index.dummy_index)
                count = Total(count, innermost, *innermost.limits)
            counts.append(count)
        return counts

    def residuals(self) -> list[Residual]:
        """As given, or else read off an objective that is written as a sum of squares."""
        root = self.lowering.spaces.root
        if not self._given:
            return list(self._roots(sympy.S.One, self.expression, root))
        found = []
        for array in self._given:
            term, space = array.map(_Entry).total(), root
            while isinstance(term, Total):
                term, space = self.lowering.enter(term, space)
            found.append((self.lowering.lower(term.args[0], space), space))
        return found

    def _roots(self, weight: sympy.Expr, node: sympy.Expr, space: Space) -> Iterator[Residual]:
        fixed, body = node.as_independent(Unknown, as_Add=False)
        weight, lower = weight * fixed, self.lowering.lower
        if isinstance(body, Total):
            stored = stored_rows(self.lowering, body, space)
            yield from self._roots(weight, *self.lowering.enter(body, space, stored))
        elif body.is_Add:
            for term in body.args:
                yield from self._roots(weight, term, space)
        elif varies(body):
            # In rᵀr the two factors differ in the names of their indices, and only in that.
            alike: dict[Value, sympy.Expr] = {}
            body = sympy.Mul(
                *(alike.setdefault(lower(f, space), f) for f in sympy.Mul.make_args(body))
            )
            try:
                if np.min(self.lowering.program.evaluate(lower(weight, space)), initial=0) < 0:
                    body = -body
                (root,) = residuals_of(body, (Unknown,))
            except InputError:
                raise InputError(
                    "a term is not a square; write a sum of squares, or give --residuals"
                ) from None
            yield lower(sympy.sqrt(weight), space) * lower(root, space), space


class _Entry(sympy.Function):
    """Marks where an array's own sums end and those within its entries begin."""


def _square(entry: sympy.Expr) -> sympy.Expr:
    return entry**2


def not_a_system() -> InputError:
    return InputError("in Ax = b, A must be a constant symmetric positive definite matrix")
