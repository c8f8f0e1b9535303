"""Index notation as SymPy objects: entries of arrays, and sums that are not written out."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import sympy


class Index(sympy.Dummy):
    """The index of one sum, with the limits that it had when it was made."""

    limits: tuple[Any, Any]


def new_index(first: Any, last: Any) -> Index:
    index = Index("j", integer=True)
    index.limits = first, last
    return index


class Opaque(sympy.Expr):
    """A real scalar that SymPy leaves alone."""

    is_commutative = True
    is_real = True
    # Saying what is unknown spares SymPy a search through all its rules at each operation.
    is_zero = is_nonzero = is_integer = is_rational = is_algebraic = is_even = is_odd = None
    is_positive = is_negative = is_nonnegative = is_nonpositive = is_extended_nonzero = None
    is_extended_positive = is_extended_negative = None
    is_extended_nonnegative = is_extended_nonpositive = None

    def __new__(cls, *arguments: Any) -> Any:
        return super().__new__(cls, *map(sympy.S, arguments))


class Unknown(Opaque):
    """Unknown(name, i) is an entry of a vector variable; a scalar variable has only entry 1."""


class Datum(Opaque):
    """Datum(name, i) or Datum(name, i, j) is an entry of a vector or a matrix of data."""


class Same(Opaque):
    """Same(i, j) is 1 where i = j, and 0 elsewhere."""


class Reduction(Opaque):
    """The arguments are a term, its index, and the first and last values of that index."""


class Total(Reduction):
    """The sum of the terms."""


class Peak(Reduction):
    """The largest term. It only shifts exponents, so derivatives treat it as a constant."""


def free_indices(node: sympy.Basic) -> set[Index]:
    if isinstance(node, Index):
        return {node}
    found = {index for argument in node.args for index in free_indices(argument)}
    return found - {node.args[1]} if isinstance(node, Reduction) else found


def varies(node: sympy.Basic) -> bool:
    return bool(node.has(Unknown))


def total_of(term: Callable[[Any], sympy.Expr], count: int) -> sympy.Expr:
    """Σ term(j) over j = 1..count."""
    if count == 1:
        return term(sympy.S.One)
    index = new_index(1, count)
    return Total(term(index), index, 1, count)


@dataclass(frozen=True)
class Array:
    """A vector or a matrix, known by the formula of its entry in any row and column."""

    rows: int
    cols: int
    at: Callable[[Any, Any], sympy.Expr]

    @staticmethod
    def of(value: Any) -> Array:
        return value if isinstance(value, Array) else Array(1, 1, lambda i, j: value)

    @staticmethod
    def column(rows: int, item: Callable[[Any], sympy.Expr]) -> Array:
        return Array(rows, 1, lambda i, _: item(i))

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.cols

    @property
    def size(self) -> int:
        return self.rows * self.cols

    @property
    def T(self) -> Array:
        return Array(self.cols, self.rows, lambda i, j: self.at(j, i))

    def item(self, k: Any) -> sympy.Expr:
        """Entry k of a row or a column."""
        return self.at(sympy.S.One, k) if self.rows == 1 else self.at(k, sympy.S.One)

    def map(self, function: Callable[[sympy.Expr], sympy.Expr]) -> Array:
        return Array(self.rows, self.cols, lambda i, j: function(self.at(i, j)))

    def plus(self, other: Array) -> Array:
        return Array(self.rows, self.cols, lambda i, j: self.at(i, j) + other.at(i, j))

    def total(self) -> sympy.Expr:
        return total_of(lambda i: total_of(lambda j: self.at(i, j), self.cols), self.rows)

    def __mul__(self, other: Array) -> Array:
        def at(i: Any, j: Any) -> sympy.Expr:
            return total_of(lambda k: self.at(i, k) * other.at(k, j), self.cols)

        return Array(self.rows, other.cols, at)


class NotVectorised(Exception):
    """A construct that only the written-out form can take, and where it stands."""

    def __init__(self, text: str = "", position: int = 0) -> None:
        super().__init__(text, position)
        self.place = text, position
