"""Gives a tree its meaning as a SymPy scalar or matrix, with sums written out."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import sympy

from symopt.errors import InputError
from symopt.notation.grammar import Node
from symopt.notation.scalars import Scalars, decimal

MOST_TERMS = 5000  # of sums and matrix entries that are written out

Value = Any  # a SymPy expression, or a SymPy matrix (a vector is one column)


def is_array(value: Value) -> bool:
    return isinstance(value, sympy.MatrixBase)


def shape_text(value: Value) -> str:
    return "×".join(map(str, getattr(value, "shape", (1,))))


def mismatch(left: Value, right: Value) -> InputError:
    return InputError(
        "the sizes {left} and {right} do not fit", left=shape_text(left), right=shape_text(right)
    )


def too_large_to_expand() -> InputError:
    return InputError(
        "a worked answer writes out at most {limit} terms or entries; "
        "use symopt generate for a problem of this size",
        limit=MOST_TERMS,
    )


class Meaning:
    """Reads trees of one text. `lookup` gives the value of every name that no sum binds."""

    def __init__(self, text: str, lookup: Callable[[str], Value]) -> None:
        self.text = text
        self.lookup = lookup
        self.scalars = Scalars()
        self._indices: Mapping[str, sympy.Integer] = {}
        self._terms = 0

    def __call__(self, node: Node) -> Value:
        try:
            value = getattr(self, "_" + node.kind)(node)
        except InputError as error:
            raise error.at(self.text, node.position) from None
        return value[0] if is_array(value) and value.shape == (1, 1) else value

    def scalar(self, node: Node) -> sympy.Expr:
        return self._single(self(node), node)

    def _single(self, value: Value, node: Node) -> sympy.Expr:
        if is_array(value):
            error = InputError(
                "a single value is needed here, not a {shape} array", shape=shape_text(value)
            )
            raise error.at(self.text, node.position)
        return value

    def _integer(self, node: Node) -> int:
        value = self.scalar(node)
        if not value.is_Integer:
            error = InputError(
                "an index or a limit must be a whole number, not {value}", value=value
            )
            raise error.at(self.text, node.position)
        return int(value)

    def _number(self, node: Node) -> Value:
        return decimal(node.text)

    def _name(self, node: Node) -> Value:
        return self._indices[node.text] if node.text in self._indices else self.lookup(node.text)

    def _relation(self, node: Node) -> Value:
        raise InputError("unexpected {text!r}", text=node.text).at(
            self.text, node.children[1].position
        )

    def _span(self, node: Node) -> Value:
        raise InputError("write a sum as sum(term, i=1..n)")

    def _add(self, node: Node) -> Value:
        pairs = zip(node.text, map(self, node.children), strict=True)
        terms = [term if sign == "+" else -term for sign, term in pairs]
        return self._total(terms)

    def _total(self, terms: list[Value]) -> Value:
        result = self.scalars.checked(sympy.Add(*(term for term in terms if not is_array(term))))
        for array in filter(is_array, terms):
            if not is_array(result):
                if result != 0 and 1 not in array.shape:
                    raise mismatch(result, array)
                result = array + sympy.ones(*array.shape) * result
                continue
            if array.shape != result.shape and 1 in array.shape:
                array = array.T
            if array.shape != result.shape:
                raise mismatch(result, array)
            result = result + array
        return result

    def _multiply(self, node: Node) -> Value:
        literal = any(part.kind == "list" for part in node.walk())
        product: Value = sympy.S.One
        pending: list[sympy.Expr] = []
        for sign, child in zip(node.text, node.children, strict=True):
            factor = self(child) if sign == "*" else self.scalars.quotient(1, self.scalar(child))
            if not is_array(factor):
                pending.append(factor)
            else:
                product = (
                    self._product(product, factor, literal)
                    if is_array(product)
                    else product * factor
                )
                product = product[0] if product.shape == (1, 1) else product
        coefficient = sympy.S.One
        for factor in pending:
            if factor.is_Rational:
                coefficient = self.scalars.checked(coefficient * factor)
        rest = sympy.Mul(*(factor for factor in pending if not factor.is_Rational))
        return product * rest * coefficient

    def _product(self, left: Value, right: Value, literal: bool) -> Value:
        """A vector is turned to fit, except that x*y of two named columns stays an error."""
        turnable = literal or (1 in left.shape) != (1 in right.shape) or left.rows == 1
        lefts = [left, left.T] if turnable and left.cols == 1 else [left]
        rights = [right, right.T] if turnable and right.rows == 1 else [right]
        fits = [(a, b) for a in lefts for b in rights if a.cols == b.rows]
        if not fits:
            raise mismatch(left, right)
        a, b = min(fits, key=lambda pair: pair[0].rows * pair[1].cols) if literal else fits[0]
        self._count(a.rows * a.cols * b.cols)
        return a * b

    def _power(self, node: Node) -> Value:
        base, exponent = self(node.children[0]), self(node.children[1])
        if is_array(exponent):
            if is_array(base):
                raise mismatch(base, exponent)
            return exponent.applyfunc(lambda entry: self.scalars.power(base, entry))
        if not is_array(base):
            return self.scalars.power(base, exponent)
        if 1 in base.shape:
            return base.applyfunc(lambda entry: self.scalars.power(entry, exponent))
        raise InputError("a power of a matrix is not read; write the product out")

    def _transpose(self, node: Node) -> Value:
        operand = self(node.children[0])
        if not is_array(operand) and node.children[0].kind == "number":
            raise InputError("^T transposes; declare T as a name to use it as an exponent")
        return operand.T if is_array(operand) else operand

    def _index(self, node: Node) -> Value:
        operand = self(node.children[0])
        # A vector of one entry has become a scalar; no other scalar has entries.
        if not is_array(operand) and node.children[0].kind not in ("name", "index"):
            raise InputError("a vector is needed here")
        value, by_rows = operand, node.children[0].kind == "name"  # a named vector is a column
        for index in map(self._integer, node.children[1:]):
            value = value if is_array(value) else sympy.Matrix([value])
            by_rows = value.cols > 1 and (by_rows or value.rows > 1)
            size = value.rows if by_rows else len(value)
            if not 1 <= index <= size:
                raise InputError("the index {index} is outside 1..{size}", index=index, size=size)
            value, by_rows = value[index - 1, :] if by_rows else value[index - 1], False
        return value

    def _list(self, node: Node) -> Value:
        items = [self(child) for child in node.children]
        if all(child.kind == "list" for child in node.children) or any(map(is_array, items)):
            rows = [list(item) if is_array(item) else [item] for item in items]
            if len({len(row) for row in rows}) > 1 or any(
                is_array(i) and 1 not in i.shape for i in items
            ):
                raise InputError("the rows of a matrix must have one length")
            return sympy.Matrix(rows)
        return sympy.Matrix([items])

    def _count(self, terms: int) -> None:
        self._terms += terms
        if self._terms > MOST_TERMS:
            raise too_large_to_expand()

    def _sum(self, node: Node) -> Value:
        term, first, last = node.children
        low, high = self._integer(first), self._integer(last)
        self._count(max(0, high - low + 1))
        outer, terms = self._indices, []
        for index in range(low, high + 1):
            self._indices = {**outer, node.text: sympy.Integer(index)}
            terms.append(self(term))
        self._indices = outer
        return self._total(terms)

    def _call(self, node: Node) -> Value:
        if node.text == "Piecewise":
            return self._piecewise(node)
        arguments = [self(child) for child in node.children]
        lists = [list(each) if is_array(each) else [each] for each in arguments]
        flat = [entry for entries in lists for entry in entries]
        match node.text, len(arguments):
            case "diag", _:
                return sympy.diag(*flat)
            case "max" | "min", _:
                if len(arguments) > 1 and any(map(is_array, arguments)):
                    raise InputError("write a sum as sum(term, i=1..n)")
                return self.scalars.function(node.text, flat)
            case "sum", 1:
                return self._total(flat)
            case "sum", _:
                raise InputError("write a sum as sum(term, i=1..n)")
            case "dot", 2:
                if len(lists[0]) != len(lists[1]):
                    raise mismatch(*arguments)
                self._count(len(lists[0]))
                return sympy.Add(*(a * b for a, b in zip(*lists, strict=True)))
            case "dot", _:
                raise InputError("{name} takes {count} argument(s)", name="dot", count=2)
            case "norm", _:
                return self._norm(lists[0], arguments[1:])
        if is_array(arguments[0]) and len(arguments) == 1:
            return arguments[0].applyfunc(lambda entry: self.scalars.function(node.text, [entry]))
        return self.scalars.function(node.text, list(map(self._single, arguments, node.children)))

    def _norm(self, entries: list[sympy.Expr], order: list[Value]) -> Value:
        if order == [1]:
            return sympy.Add(*(self.scalars.function("abs", [entry]) for entry in entries))
        if order not in ([], [2]):
            raise InputError("only the 1-norm and the 2-norm are read")
        return sympy.sqrt(sympy.Add(*(entry**2 for entry in entries)))

    def _piecewise(self, node: Node) -> Value:
        pairs = [child.children for child in node.children]
        well_formed = all(
            child.kind == "list" and len(child.children) == 2 for child in node.children
        )
        if (
            not well_formed
            or pairs[-1][1].text != "True"
            or any(c.kind != "relation" for _, c in pairs[:-1])
        ):
            raise InputError("write cases as Piecewise((a, x > 0), (b, True))")
        conditions = [*(self._condition(condition) for _, condition in pairs[:-1]), sympy.true]
        everywhere = dict(self.scalars.conditions)
        values = [self.scalar(value) for value, _ in pairs]
        self.scalars.conditions = everywhere  # a case's own domain binds only where it applies
        return sympy.Piecewise(*zip(values, conditions, strict=True))

    def _condition(self, node: Node) -> sympy.Basic:
        sides = [self.scalar(child) for child in node.children]
        links = zip(node.text.split(), sides, sides[1:], strict=False)
        return sympy.And(*(self.scalars.relation(*link) for link in links))
