"""Gives a tree its meaning in index notation. It follows `Meaning`, but writes nothing out."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from typing import Any

import sympy

from symopt.codegen.indexed.names import Names
from symopt.codegen.indexed.notation import (
    Array,
    NotVectorised,
    Same,
    Total,
    new_index,
    total_of,
    varies,
)
from symopt.errors import InputError
from symopt.notation.grammar import Node
from symopt.notation.meaning import Meaning, Value, mismatch, shape_text
from symopt.notation.scalars import Condition, Scalars

_ONE = sympy.S.One


class IndexedScalars(Scalars):
    def _require(self, condition: Condition) -> None:
        if varies(condition.expression):
            super()._require(condition)

    def _require_of_power(self, base: sympy.Expr, exponent: sympy.Expr) -> None:
        # An exponent such as i or p[i] may be whole, so the power is tested when it is computed.
        if varies(exponent) or not exponent.free_symbols:
            super()._require_of_power(base, exponent)


def _each(value: Value, function: Callable[[sympy.Expr], sympy.Expr]) -> Value:
    return value.map(function) if isinstance(value, Array) else function(value)


def plus(left: Value, right: Value) -> Value:
    """A number is added to each entry of a vector, and a row to a column as if it were one."""
    if not isinstance(left, Array):
        return plus(right, left) if isinstance(right, Array) else left + right
    if not isinstance(right, Array):
        if right != 0 and 1 not in left.shape:
            raise mismatch(right, left)
        return left.map(lambda entry: entry + right)
    if right.shape != left.shape and 1 in right.shape:
        right = right.T
    if right.shape != left.shape:
        raise mismatch(left, right)
    return left.plus(right)


class Reading(Meaning):
    """A value is an `Array` or a SymPy scalar over the nodes of `notation`."""

    def __init__(self, text: str, names: Names) -> None:
        super().__init__(text, names)
        self.names = names
        self.scalars = IndexedScalars()

    def __call__(self, node: Node) -> Value:
        value = super().__call__(node)
        return value.item(_ONE) if isinstance(value, Array) and value.size == 1 else value

    def scalar(self, node: Node) -> sympy.Expr:
        value = self(node)
        if isinstance(value, Array):
            error = InputError(
                "a single value is needed here, not a {shape} array", shape=shape_text(value)
            )
            raise error.at(self.text, node.position)
        return value

    def _whole(self, node: Node) -> sympy.Expr:
        """An index or a limit. One that is not a plain number is checked with its values."""
        value = self.scalar(node)
        if varies(value) or not (value.is_Integer or value.free_symbols):
            error = InputError(
                "an index or a limit must be a whole number, not {value}",
                value="x" if varies(value) else value,
            )
            raise error.at(self.text, node.position)
        return value

    def _count(self, terms: int) -> None:
        """Nothing is written out, so there is no limit."""

    def _add(self, node: Node) -> Value:
        pairs = zip(node.text, map(self, node.children), strict=True)
        terms = [term if sign == "+" else _each(term, lambda t: -t) for sign, term in pairs]
        arrays = [term for term in terms if isinstance(term, Array)]
        return reduce(plus, arrays, self._total([t for t in terms if not isinstance(t, Array)]))

    def _multiply(self, node: Node) -> Value:
        literal = any(part.kind == "list" for part in node.walk())
        product, scale = None, _ONE
        for sign, child in zip(node.text, node.children, strict=True):
            factor = self(child) if sign == "*" else self.scalars.quotient(1, self.scalar(child))
            if isinstance(factor, Array):
                product = factor if product is None else self._times(product, factor, literal)
                if product.size > 1:
                    continue
                factor, product = product.item(_ONE), None
            scale = self.scalars.checked(scale * factor)
        return scale if product is None else product.map(lambda entry: scale * entry)

    def _times(self, left: Array, right: Array, literal: bool) -> Value:
        try:
            return self._product(left, right, literal)
        except InputError:
            raise mismatch(left, right) from None

    def _power(self, node: Node) -> Value:
        base, exponent = map(self, node.children)
        if isinstance(exponent, Array):
            if isinstance(base, Array):
                raise mismatch(base, exponent)
            return exponent.map(lambda entry: self.scalars.power(base, entry))
        if 1 not in Array.of(base).shape:
            raise InputError("a power of a matrix is not read; write the product out")
        return _each(base, lambda entry: self.scalars.power(entry, exponent))

    def _transpose(self, node: Node) -> Value:
        if node.children[0].kind == "number":
            return super()._transpose(node)
        return Array.of(self(node.children[0])).T

    def _index(self, node: Node) -> Value:
        value = self(node.children[0])
        for child in node.children[1:]:
            value = self._part(Array.of(value), self._whole(child), node)
        return value

    def _part(self, array: Array, index: sympy.Expr, node: Node) -> Value:
        size = array.size if 1 in array.shape else array.rows
        if index.is_Integer and not 1 <= index <= size:
            raise InputError("the index {index} is outside 1..{size}", index=index, size=size)
        if size == 1 and index != 1:
            raise NotVectorised(self.text, node.position)
        if 1 in array.shape:
            return array.item(index)
        return Array(1, array.cols, lambda _, j: array.at(index, j))

    def _list(self, node: Node) -> Value:
        def constant(name: str) -> Value:
            value = self._name(Node("name", name, (), node.position))
            if isinstance(value, Array) or value.free_symbols:
                raise NotVectorised(self.text, node.position)
            return value

        return self.names.literal(Meaning(self.text, constant)(node))

    def _sum(self, node: Node) -> Value:
        first, last = map(self._whole, node.children[1:])
        if first.is_Integer and last.is_Integer and last < first:
            return sympy.S.Zero
        outer, index = self._indices, new_index(first, last)
        self._indices = {**outer, node.text: index}
        term = self(node.children[0])
        self._indices = outer
        return _each(term, lambda entry: Total(entry, index, first, last))

    def _call(self, node: Node) -> Value:
        if node.text == "Piecewise":
            return self._piecewise(node)
        arguments = [self(child) for child in node.children]
        first = Array.of(arguments[0])
        match node.text, len(arguments):
            case "sum", 1:
                return first.total()
            case "dot", 2:
                return self._dot(node, first, Array.of(arguments[1]))
            case "norm", _ if arguments[1:] == [1]:
                return first.map(lambda entry: self.scalars.function("abs", [entry])).total()
            case "norm", _:
                return self._norm([], arguments[1:]) + sympy.sqrt(first.map(lambda t: t**2).total())
            case "diag", 1 if 1 in first.shape:
                return Array(first.size, first.size, lambda i, j: first.item(i) * Same(i, j))
            case name, 1 if name not in ("max", "min", "dot", "diag"):
                return _each(arguments[0], lambda entry: self.scalars.function(name, [entry]))
        if node.text == "diag" or any(isinstance(each, Array) for each in arguments):
            raise NotVectorised(self.text, node.position)
        return super()._call(node)

    def _dot(self, node: Node, left: Array, right: Array) -> sympy.Expr:
        if left.size != right.size:
            raise mismatch(left, right)
        if 1 not in left.shape or 1 not in right.shape:
            raise NotVectorised(self.text, node.position)

        def term(k: Any) -> sympy.Expr:
            return left.item(k) * right.item(k)

        return total_of(term, left.size)
