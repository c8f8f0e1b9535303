"""Straight-line arithmetic as a graph in which equal subexpressions are one node.

Constants are plain floats. A `Term` has Python's operators, so ordinary code builds the graph.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

Value = Any  # a Term or a float

_LONGEST_CHAIN = 12  # longer sums are split in halves, so that no walk recurses deeply


class Term:
    """`op` is an operator or a function's name; an "input" has its name as its one argument.

    `is_array` marks a NumPy array, and whatever is computed from one entry by entry.
    """

    __slots__ = ("args", "graph", "is_array", "op", "order")

    def __init__(self, graph: Graph, op: str, args: tuple[Any, ...], is_array: bool) -> None:
        self.graph, self.op, self.args, self.is_array = graph, op, args, is_array
        self.order = len(graph.terms)

    def __neg__(self) -> Value:
        if self.op == "neg":
            return self.args[0]
        if self.op == "*" and type(self.args[0]) is float:
            return -self.args[0] * self.args[1]
        return self.graph.term("neg", self)

    def __add__(self, other: Value) -> Value:
        if not isinstance(other, Term):
            if other == 0:
                return self
            if self.op == "neg":
                return self.graph.term("-", float(other), -self)
            return self.graph.term("+" if other > 0 else "-", self, abs(float(other)))
        if other._is_negated():
            return self.graph.term("-", self, -other)
        if self._is_negated():
            return self.graph.term("-", other, -self)
        return self.graph.term("+", *_in_order(self, other))

    __radd__ = __add__

    def __sub__(self, other: Value) -> Value:
        return self + -other

    def __rsub__(self, other: Value) -> Value:
        return -self + other

    def __mul__(self, other: Value) -> Value:
        if isinstance(other, Term):
            if self.op == "neg" or other.op == "neg":
                return -(-self * other) if self.op == "neg" else -(self * -other)
            (c, a), (d, b) = _with_coefficient(self), _with_coefficient(other)
            if c != 1 or d != 1:
                return (c * d) * (a * b)
            return self.graph.term("*", *_in_order(self, other))
        if not isinstance(other, int | float):
            return NotImplemented
        if other in (0, 1, -1):
            return 0.0 if other == 0 else self if other == 1 else -self
        if self.op == "neg":
            return -self * -other
        if self.op == "*" and type(self.args[0]) is float:
            return self.args[1] * (self.args[0] * other)
        return self.graph.term("*", float(other), self)

    __rmul__ = __mul__

    def __truediv__(self, other: Value) -> Value:
        if self.op == "neg":
            return -(-self / other)
        return self if other == 1 else self.graph.term("/", self, other)

    def __rtruediv__(self, other: Value) -> Value:
        return 0.0 if other == 0 else self.graph.term("/", float(other), self)

    def __pow__(self, exponent: float) -> Value:
        if exponent in (0, 1):
            return self if exponent else 1.0
        if exponent == 0.5:
            return self.graph.term("sqrt", self)
        if exponent in (-0.5, -1, -2):
            return 1.0 / self**-exponent
        return self.graph.term("**" if exponent == int(exponent) else "pow", self, float(exponent))

    def _is_negated(self) -> bool:
        first = self.args[0]
        return self.op == "neg" or (self.op == "*" and type(first) is float and first < 0)


def _in_order(a: Term, b: Term) -> tuple[Term, Term]:
    return (a, b) if a.order <= b.order else (b, a)


class Graph:
    def __init__(self) -> None:
        self.terms: dict[tuple[Any, ...], Term] = {}

    def term(self, op: str, *args: Any, is_array: bool | None = None) -> Term:
        key = (op, *args)
        found = self.terms.get(key)
        if found is None:
            if is_array is None:
                is_array = any(type(each) is Term and each.is_array for each in args)
            found = self.terms[key] = Term(self, op, args, is_array)
        return found

    def input(self, name: str, *, is_array: bool = False) -> Term:
        return self.term("input", name, is_array=is_array)

    def entries(self, whole: Term, count: int) -> list[Term]:
        """The entries of a tuple, which is unpacked when the first of them is needed."""
        return [self.term("entry", whole, index, count) for index in range(count)]

    def choice(self, condition: Value, then: Value, otherwise: Value) -> Value:
        """Only the case that applies is computed, as the other may be undefined."""
        return then if then == otherwise else self.term("if", condition, then, otherwise)

    def total(self, term: Value, count: int) -> Value:
        """The sum over `count` rows of a term that depends on columns of data."""
        if not (isinstance(term, Term) and term.is_array):
            return term * float(count)
        if term.op == "neg":
            return -self.total(-term, count)
        if term.op == "*":
            a, b = term.args
            if not (isinstance(a, Term) and a.is_array):
                return a * self.total(b, count)
            if not b.is_array:
                return b * self.total(a, count)
            return self.term("dot", a, b, count, is_array=False)
        if term.op == "**" and term.args[1] == 2:
            return self.term("dot", term.args[0], term.args[0], count, is_array=False)
        return self.term("total", term, count, is_array=False)


def summand(total: Term) -> Value:
    """What a total adds up; a "dot" is the total of a product."""
    a, b = total.args[:2]
    return a if total.op == "total" else a**2 if a is b else a * b


def _with_coefficient(term: Term) -> tuple[float, Term]:
    if term.op == "*" and type(term.args[0]) is float:
        return term.args[0], term.args[1]
    return (-1.0, term.args[0]) if term.op == "neg" else (1.0, term)


def _chained(values: Sequence[Value]) -> Value:
    if len(values) > _LONGEST_CHAIN:
        half = len(values) // 2
        return _chained(values[:half]) + _chained(values[half:])
    return sum(values, 0.0)


def added(values: Sequence[Value]) -> Value:
    """The sum, with like terms collected and a coefficient that terms share taken out."""
    if len(values) == 1:
        return values[0]
    constant = 0.0
    coefficients: dict[Term, float] = defaultdict(float)
    for value in values:
        if type(value) is Term:
            c, rest = _with_coefficient(value)
            coefficients[rest] += c
        else:
            constant += value
    alike: dict[float, list[Term]] = defaultdict(list)
    for rest, c in coefficients.items():
        alike[abs(c)].append(rest if c > 0 else -rest)
    return _chained([*(c * _chained(terms) for c, terms in alike.items()), constant])


def operands(term: Term) -> list[Term]:
    return [each for each in term.args if type(each) is Term]


def reached(roots: Iterable[Value], leaves: Any = (), *, into_cases: bool = True) -> list[Term]:
    """The terms that the roots are made of, operands first. The walk stops at `leaves`."""
    seen = {root for root in roots if type(root) is Term}
    pending = list(seen)
    while pending:
        term = pending.pop()
        if term in leaves:
            continue
        lazy = not into_cases and term.op in ("if", "and", "or")
        for each in term.args[:1] if lazy else term.args:
            if type(each) is Term and each not in seen:
                seen.add(each)
                pending.append(each)
    return sorted(seen, key=lambda term: term.order)
