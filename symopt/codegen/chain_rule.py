"""Derivatives on a graph of terms. Only entries that are not plainly 0 are ever formed.

A gradient is one backward sweep. A Hessian adds, for each node that is not linear, an outer
product of sparse gradients, on and above the diagonal only.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import sympy

from symopt.calculus.derivatives import Differentiator
from symopt.codegen.terms import Graph, Term, Value, added, operands, reached, summand
from symopt.codegen.translation import Translation

Sparse = dict[Any, Value]  # a variable's index, or a pair of them, to a derivative

_U = sympy.Symbol("u", real=True)
_FLAT = ("input", "entry", "held", "sign")
_COMPOSITE = ("if", "max", "min", "total", "dot")


@cache
def _rule(name: str) -> sympy.Expr:
    """An elementary function's derivative, from the rules that worked answers use."""
    function = sympy.Abs if name == "abs" else getattr(sympy, name)
    return Differentiator((_U,)).partials(function(_U))[_U]


class _Leaves:
    def __contains__(self, term: Term) -> bool:
        return term.op in _FLAT or term.op in _COMPOSITE


class ChainRule:
    def __init__(self, graph: Graph, variables: Sequence[Term]) -> None:
        self.graph = graph
        self._index = {variable: index for index, variable in enumerate(variables)}
        self._forward: dict[Term, Sparse] = {v: {i: 1.0} for v, i in self._index.items()}
        self._moving: dict[Term, bool] = dict.fromkeys(variables, True)
        self._gradients: dict[Term, Sparse] = {}
        self._hessians: dict[Term, Sparse] = {}

    def _moves(self, value: Value) -> bool:
        if type(value) is not Term:
            return False
        if value not in self._moving:
            self._moving[value] = value.op not in _FLAT and any(map(self._moves, operands(value)))
        return self._moving[value]

    def _links(self, term: Term) -> list[tuple[Term, Value]]:
        """Each operand that depends on a variable, with the term's derivative in it."""
        if term.op in _FLAT:
            return []
        return [(a, self._partial(term, k)) for k, a in enumerate(term.args) if self._moves(a)]

    def _partial(self, term: Term, index: int) -> Value:
        a, b = term.args[0], term.args[-1]
        match term.op:
            case "+" | "-" | "neg":
                return 1.0 if term.op == "+" or (term.op == "-" and index == 0) else -1.0
            case "*":
                return a if index else b
            case "/":
                return -term / b if index else 1.0 / b
            case "**" | "pow":
                return b * a ** (b - 1)
            case "power" if index:
                return term * self.graph.term("log_of_base", a)
            case "power":
                return b * self.graph.term("power", a, b - 1)
            case "log_of_base":
                return 1.0 / a
            case "sqrt":
                return 0.5 / term
        return Translation(self.graph, {_U: a})(_rule(term.op))

    def _through(self, term: Term, derive: Callable[[Value], Sparse]) -> Sparse:
        """The derivative of cases is taken case by case, and that of a total row by row."""
        if term.op in ("total", "dot"):
            inner, count = summand(term), term.args[-1]
            return {key: self.graph.total(value, count) for key, value in derive(inner).items()}
        *_, first, second = term.args
        condition = term.args[0]
        if term.op != "if":
            condition = self.graph.term(">" if term.op == "max" else "<", first, second)
        a, b = derive(first), derive(second)
        return {k: self.graph.choice(condition, a.get(k, 0.0), b.get(k, 0.0)) for k in a | b}

    def forward(self, value: Value) -> Sparse:
        """The gradient, built from those of the operands: best where many are needed."""
        if not self._moves(value):
            return {}
        if value not in self._forward:
            if value.op in _COMPOSITE:
                found = self._through(value, self.forward)
            else:
                found = {}
                for operand, partial in self._links(value):
                    for index, inner in self.forward(operand).items():
                        found[index] = found.get(index, 0.0) + partial * inner
            self._forward[value] = found
        return self._forward[value]

    def _weights(self, root: Term) -> dict[Term, Value]:
        """The root's derivative in each node, with cases and totals taken as leaves."""
        leaves = _Leaves()
        parts: dict[Term, list[Value]] = defaultdict(list, {root: [1.0]})
        weights = {}
        for term in reversed(reached([root], leaves)):
            if term in parts:
                weight = weights[term] = added(parts[term][::-1])
                if term not in leaves:
                    for operand, partial in self._links(term):
                        parts[operand].append(weight * partial)
        return weights

    def gradient(self, root: Value) -> Sparse:
        if not self._moves(root):
            return {}
        if root not in self._gradients:
            parts: dict[int, list[Value]] = defaultdict(list)
            for term, weight in self._weights(root).items():
                if term in self._index:
                    parts[self._index[term]].append(weight)
                elif term.op in _COMPOSITE:
                    for index, value in self._through(term, self.gradient).items():
                        parts[index].append(weight * value)
            self._gradients[root] = {index: added(each) for index, each in parts.items()}
        return self._gradients[root]

    def hessian(self, root: Value) -> Sparse:
        """The entries (i, j) with i ≤ j."""
        if not self._moves(root):
            return {}
        if root not in self._hessians:
            parts: dict[tuple[int, int], list[Value]] = defaultdict(list)
            for term, weight in reversed(self._weights(root).items()):
                if term.op in _COMPOSITE:
                    for pair, value in self._through(term, self.hessian).items():
                        parts[pair].append(weight * value)
                    continue
                for operand, partial in self._links(term):
                    for i, left in self.forward(partial).items():
                        weighted = weight * left
                        for j, right in self.forward(operand).items():
                            if i <= j:
                                parts[i, j].append(weighted * right)
            self._hessians[root] = {pair: added(each) for pair, each in parts.items()}
        return self._hessians[root]
