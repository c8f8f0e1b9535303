"""SymPy expressions as terms of a graph, with their constant parts rounded once."""

from __future__ import annotations

import math
import operator
from collections.abc import Mapping
from functools import lru_cache, reduce
from typing import Any

import sympy

from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.system import Arithmetic
from symopt.codegen.terms import Graph, Term, Value, added
from symopt.errors import InputError


@lru_cache(maxsize=65536)
def is_constant(node: sympy.Basic) -> bool:
    return all(map(is_constant, node.args)) if node.args else not node.is_Symbol


@lru_cache(maxsize=8192)
def to_float(constant: sympy.Expr) -> float:
    try:
        if constant.is_Rational:
            value = float(constant.p / constant.q)
        else:
            value = float(Evaluation(Arithmetic(40))(constant))
    except OverflowError:
        value = math.inf
    if not math.isfinite(value):
        raise InputError("a constant is too large for machine floats")
    return value


class Translation:
    """`values` gives each symbol its term."""

    def __init__(self, graph: Graph, values: Mapping[Any, Any]) -> None:
        self.graph = graph
        self.known = dict(values)

    def __call__(self, node: Any) -> Value:
        value = self.known.get(node)
        if value is None:
            value = self.known[node] = self.translate(node)
        return value

    def translate(self, node: Any) -> Value:
        if node.is_Relational:
            return self.graph.term(node.rel_op, self(node.lhs), self(node.rhs))
        if isinstance(node, sympy.And | sympy.Or):
            word = type(node).__name__.lower()
            return reduce(lambda a, b: self.graph.term(word, a, b), map(self, node.args))
        if isinstance(node, sympy.Not):
            return self.graph.term("logical_not", self(node.args[0]))
        if isinstance(node, sympy.ITE):
            return self(node.to_nnf())
        if is_constant(node):
            return to_float(node)
        if node.is_Add:
            return added([self(each) for each in node.args])
        if node.is_Mul:
            return self.product(node)
        if node.is_Pow:
            return self.power(*node.args)
        if isinstance(node, sympy.Piecewise):
            return self._cases(node.args)
        return self._function(node)

    def product(self, node: sympy.Mul) -> Value:
        above, below, exponents = [], [], []
        # In exp(t)/(1 + exp(t)) the two exponents must cancel before either overflows.
        merges = any(isinstance(factor, sympy.exp) for factor in node.args) and any(
            map(_divides_by_exponentials, node.args)
        )
        for factor in node.args:
            divides = factor.is_Pow and factor.exp.is_Integer and factor.exp < 0
            if merges and isinstance(factor, sympy.exp):
                exponents.append(self(factor.args[0]))
            elif merges and _divides_by_exponentials(factor):
                rest, shift = self._scaled_sum(_exponentials(factor.base))
                above.append(rest ** float(factor.exp))
                exponents.append(float(factor.exp) * shift)
            elif divides and not is_constant(factor) and not _exponentials(factor.base):
                below.append(self(factor.base) ** -float(factor.exp))
            else:
                above.append(self(factor))
        if merges:
            above.append(self.graph.term("exp", added(exponents)))
        # Scalars first: they cost one multiplication, and an array costs many.
        above.sort(key=lambda value: isinstance(value, Term) and value.is_array)
        return reduce(operator.truediv, below, reduce(operator.mul, above, 1.0))

    def power(self, base: sympy.Expr, exponent: sympy.Expr) -> Value:
        p = self(exponent)
        if (isinstance(p, Term) or p < 0) and (parts := _exponentials(base)):
            rest, shift = self._scaled_sum(parts)
            return self._raised(rest, p) * self.graph.term("exp", p * shift)
        return self._raised(self(base), p)

    def _raised(self, base: Value, exponent: Value) -> Value:
        if isinstance(exponent, Term):
            return self.graph.term("power", base, exponent)
        return base**exponent

    def _cases(self, cases: Any) -> Value:
        if not cases:
            return self.graph.term("undefined", 0.0)
        value, condition = cases[0]
        if condition is sympy.true:
            return self(value)
        return self.graph.choice(self(condition), self(value), self._cases(cases[1:]))

    def _function(self, node: Any) -> Value:
        name = type(node).__name__.lower()
        if name == "log":
            return self.logarithm(node.args[0])
        arguments = [self(each) for each in node.args]
        if name == "cot":
            return self.graph.term("cos", *arguments) / self.graph.term("sin", *arguments)
        if name in ("max", "min"):
            return reduce(lambda a, b: self.graph.term(name, b, a), reversed(arguments))
        return self.graph.term(name, *arguments)

    def logarithm(self, argument: sympy.Expr) -> Value:
        """Factors that are made of exponentials are taken out, as they might overflow."""
        terms, others = [], []
        for factor in sympy.Mul.make_args(argument):
            base, power = factor.args if factor.is_Pow else (factor, sympy.S.One)
            if isinstance(base, sympy.cosh) and not is_constant(base):
                parts = [(0.5, base.args[0]), (0.5, -base.args[0])]
            else:
                parts = _exponentials(base)
            if parts:
                rest, shift = self._scaled_sum(parts)
                terms.append(self(power) * (shift + self.graph.term("log", rest)))
            elif isinstance(factor, sympy.exp):
                terms.append(self(factor.args[0]))
            else:
                others.append(factor)
        if not terms:
            return self.graph.term("log", self(argument))
        if others:
            terms.append(self.graph.term("log", self(sympy.Mul(*others))))
        return added(terms)

    def _scaled_sum(self, parts: list[tuple[float, sympy.Expr]]) -> tuple[Value, Value]:
        """Σ c·exp(t) as rest·exp(shift). That holds for any shift, so it is not differentiated."""
        exponents = [self(t) for _, t in parts]
        highest = reduce(lambda a, b: self.graph.term("max", a, b), exponents)
        shift = self.graph.term("held", highest)
        pairs = zip(parts, exponents, strict=True)
        return added([c * self.graph.term("exp", t - shift) for (c, _), t in pairs]), shift


def _divides_by_exponentials(node: sympy.Expr) -> bool:
    return bool(node.is_Pow and node.exp.is_Rational and node.exp < 0 and _exponentials(node.base))


def _exponentials(node: sympy.Expr) -> list[tuple[float, sympy.Expr]]:
    """The pairs (c, t), if the node is a sum of c·exp(t) with every c positive."""
    if not node.is_Add or is_constant(node):
        return []
    parts = []
    for term in node.args:
        factors = sympy.Mul.make_args(term)
        moving = [factor for factor in factors if not is_constant(factor)]
        if not all(isinstance(factor, sympy.exp) for factor in moving):
            return []
        weight = math.prod(to_float(factor) for factor in factors if is_constant(factor))
        if weight <= 0:
            return []
        parts.append((float(weight), sympy.Add(*(factor.args[0] for factor in moving))))
    return parts
