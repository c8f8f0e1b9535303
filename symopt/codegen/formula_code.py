"""A formula as a Python function: unrolled to scalars, or on NumPy arrays."""

from __future__ import annotations

import operator
import re
from functools import lru_cache, reduce
from typing import Any, NamedTuple

import sympy

from symopt.arithmetic.arrays import Matrix, Vector, entries
from symopt.arithmetic.evaluate import split_quotient
from symopt.codegen.runtime.scalars import EPSILON
from symopt.codegen.terms import Graph, Term, Value, reached
from symopt.codegen.translation import Translation, is_constant
from symopt.codegen.writer import Writer, indented, wrapped
from symopt.formulas import algebra
from symopt.formulas.algebra import MATRIX, SCALAR, Operation, rank_of
from symopt.formulas.formula import Formula

# Where the plain name is also that of a formula, or of the solver itself.
_PRIMITIVES = {
    "solve": "solve_linear",
    "least_eigenvalue": "lowest_eigenvalue",
    "least_eigenvector": "lowest_eigenvector",
}


class Code(NamedTuple):
    """Source, and the names of the float functions that it calls."""

    text: str
    calls: frozenset[str]


def _primitive(node: Operation) -> str:
    """The runtime function behind an operation: `Largest` is `largest`."""
    name = re.sub(r"(?<=.)(?=[A-Z])", "_", type(node).__name__).lower()
    return _PRIMITIVES.get(name, name)


class _Notation(Translation):
    def translate(self, node: Any) -> Value:
        if isinstance(node, algebra.Roundoff):
            return EPSILON
        if isinstance(node, Operation):
            return self.operation(node, [self(each) for each in node.args])
        if node.is_Add and not is_constant(node):
            return self.sum(node)
        return super().translate(node)

    def sum(self, node: sympy.Add) -> Value:
        return reduce(operator.add, map(self, node.args))

    def product(self, node: sympy.Mul) -> Value:
        above, below = split_quotient(node)
        arrays = [self(factor) for factor in above if not factor.is_commutative]
        scale = reduce(operator.mul, (self(each) for each in above if each.is_commutative), 1.0)
        if not arrays:
            return reduce(operator.truediv, map(self, below), scale)
        array = reduce(lambda right, left: self.times(left, right), reversed(arrays))
        if below and scale == 1:
            return reduce(operator.truediv, map(self, below), array)
        return self.scaled(reduce(operator.truediv, map(self, below), scale), array)

    def operation(self, node: Operation, values: list[Any]) -> Value:
        raise NotImplementedError

    def times(self, matrix: Any, vector: Any) -> Value:
        return matrix * vector

    def scaled(self, scale: Value, array: Any) -> Value:
        return scale * array


class _OnArrays(_Notation):
    def operation(self, node: Operation, values: list[Any]) -> Value:
        if isinstance(node, algebra.Dot):
            return self.graph.term("dot", *values, is_array=False)
        name = "np.outer" if isinstance(node, algebra.Outer) else _primitive(node)
        return self.graph.term(name, *values, is_array=node.rank != SCALAR)

    def sum(self, node: sympy.Add) -> Value:
        """A + s·I is asked of A itself, which may be sparse or an operator."""
        units = [each for each in node.args if rank_of(each) == MATRIX and _is_shift(each)]
        others = [self(each) for each in node.args if each not in units]
        if not units or not others:
            return super().sum(node)
        shift = sum(self(_without_identity(each)) for each in units)
        return self.graph.term("shifted", reduce(operator.add, others), shift)

    def times(self, matrix: Any, vector: Any) -> Value:
        return self.graph.term("@", matrix, vector)

    def scaled(self, scale: Value, array: Any) -> Value:
        return self.graph.term("np.zeros_like", array) if scale == 0 else scale * array


def _is_shift(node: sympy.Expr) -> bool:
    if node.is_Mul:
        return all(each.is_commutative or _is_shift(each) for each in node.args)
    return isinstance(node, algebra.Identity)


def _without_identity(node: sympy.Expr) -> sympy.Expr:
    return node.xreplace(dict.fromkeys(node.atoms(algebra.Identity), sympy.S.One))


class Unrolled(_Notation):
    """Vectors and matrices are those of worked runs, with terms for entries."""

    def __init__(self, size: int) -> None:
        super().__init__(Graph(), {})
        self.size = size
        self._wholes: dict[tuple[Value, ...], Term] = {}

    def spread(self, whole: Term, rank: int) -> Any:
        if rank == SCALAR:
            return whole
        array: Any = Vector(self.graph.entries(whole, self.size))
        if rank == MATRIX:
            array = _mirrored([self.graph.entries(row, self.size) for row in array])
        self._wholes[tuple(entries(array))] = whole
        return array

    def packed(self, value: Any) -> Value:
        if not isinstance(value, Vector | Matrix):
            return value
        whole = self._wholes.get(tuple(entries(value)))
        rows = _mirrored(value) if isinstance(value, Matrix) else value
        return whole or self.graph.term("tuple", *map(self.packed, rows))

    def operation(self, node: Operation, values: list[Any]) -> Value:
        if isinstance(node, algebra.Dot | algebra.Outer):
            return node.compute(None, *values)  # type: ignore[arg-type]
        if isinstance(node, algebra.Norm):
            return self.graph.term("hypot", *values[0])
        if isinstance(node, algebra.Largest):
            sizes = [self.graph.term("abs", each) for each in dict.fromkeys(entries(values[0]))]
            return self.graph.term("max", *sizes) if len(sizes) > 1 else sizes[0]
        if isinstance(node, algebra.Identity):
            return Matrix([float(i == j) for j in range(self.size)] for i in range(self.size))
        return self.spread(self.graph.term(_primitive(node), *map(self.packed, values)), node.rank)

    def returning(self, value: Any) -> Writer:
        whole = self.packed(value)
        writer = Writer([whole])
        if whole.op != "tuple":
            writer.lines.append(f"return {writer.show(whole)}")
            return writer
        items = [writer.show(item) for item in whole.args]
        writer.lines += wrapped("return (", items, ")")
        return writer


def _mirrored(rows: Any) -> Matrix:
    size = len(rows)
    return Matrix([rows[min(i, j)][max(i, j)] for j in range(size)] for i in range(size))


def _can_overflow(term: Term) -> bool:
    """Sums are let through: only terms that are about to overflow anyway could make one do so."""
    if term.op == "*":
        return not (type(term.args[0]) is float and abs(term.args[0]) <= 1)
    if term.op == "/":
        return not (type(term.args[1]) is float and abs(term.args[1]) >= 1)
    return term.op in ("**", "dot", "hypot", "norm")


def _returning(value: Value, formula: Formula) -> Writer:
    writer = Writer([value])
    if rank_of(formula.expression) == SCALAR and any(map(_can_overflow, reached([value]))):
        # Python's floats overflow in silence, and a loop would never end on a NaN.
        writer.calls.add("isfinite")
        name = writer.name(value)
        writer.lines += [f"if not isfinite({name}):", "    raise OverflowError"]
    result = writer.show(value)
    writer.lines.append(f"return {result}")
    return writer


def _unrolled_body(formula: Formula, size: int) -> Writer:
    notation = Unrolled(size)
    for symbol in formula.arguments:
        notation.known[symbol] = notation.spread(notation.graph.input(symbol.name), rank_of(symbol))
    value = notation(formula.expression)
    is_scalar = rank_of(formula.expression) == SCALAR
    return _returning(value, formula) if is_scalar else notation.returning(value)


def _array_body(formula: Formula) -> Writer:
    notation = _OnArrays(Graph(), {})
    expression = formula.expression
    # Sparse matrices and operators can be shifted, but not added to or multiplied together.
    combines = rank_of(expression) == MATRIX and not any(map(_is_shift, expression.args))
    for symbol in formula.arguments:
        term = notation.graph.input(symbol.name, is_array=rank_of(symbol) != SCALAR)
        if combines and rank_of(symbol) == MATRIX:
            term = notation.graph.term("as_dense", term)
        notation.known[symbol] = term
    return _returning(notation(expression), formula)


@lru_cache(maxsize=2048)
def formula_code(formula: Formula, name: str, size: int | None) -> Code:
    """Unrolled for vectors of this size, or on NumPy arrays if it is None."""
    writer = _array_body(formula) if size is None else _unrolled_body(formula, size)
    head = f"def {name}({', '.join(symbol.name for symbol in formula.arguments)}):"
    return Code("\n".join([head, *indented(writer.lines)]), frozenset(writer.calls))
