"""Small dense vectors and matrices over any scalar with + − × ÷."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from typing import Any, Self


def total(terms: Iterable[Any]) -> Any:
    return reduce(operator.add, terms)


class _Array:
    __slots__ = ("items",)

    def __init__(self, items: Iterable[Any]) -> None:
        self.items = tuple(items)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.items)

    def __len__(self) -> int:
        return len(self.items)

    def __getitem__(self, index: int) -> Any:
        return self.items[index]

    def __repr__(self) -> str:
        return repr(list(self.items))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Array) and self.items == other.items

    def __add__(self, other: Self) -> Self:
        return type(self)(a + b for a, b in zip(self, other, strict=True))

    def __sub__(self, other: Self) -> Self:
        return type(self)(a - b for a, b in zip(self, other, strict=True))

    def __neg__(self) -> Self:
        return type(self)(-item for item in self)

    def __rmul__(self, scalar: Any) -> Self:
        return type(self)(item * scalar for item in self)

    def __truediv__(self, scalar: Any) -> Self:
        return type(self)(item / scalar for item in self)


class Vector(_Array):
    __slots__ = ()

    def __mul__(self, scalar: Any) -> Vector:
        return self.__rmul__(scalar)

    def map(self, function: Callable[[Any], Any]) -> Vector:
        return Vector(map(function, self))

    def dot(self, other: Vector) -> Any:
        return total(a * b for a, b in zip(self, other, strict=True))

    def outer(self, other: Vector) -> Matrix:
        return Matrix(other * item for item in self)


class Matrix(_Array):
    """A sequence of rows, each a Vector."""

    __slots__ = ()

    def __init__(self, rows: Iterable[Iterable[Any]]) -> None:
        super().__init__(map(Vector, rows))

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, Vector):
            return Vector(row.dot(other) for row in self)
        if isinstance(other, Matrix):
            columns = other.transpose()
            return Matrix(columns * row for row in self)
        return self.__rmul__(other)

    def map(self, function: Callable[[Any], Any]) -> Matrix:
        return Matrix(row.map(function) for row in self)

    def transpose(self) -> Matrix:
        return Matrix(zip(*self, strict=True))


def entries(value: Any) -> list[Any]:
    """The scalars of a scalar, vector or matrix."""
    if isinstance(value, _Array):
        return [entry for item in value for entry in entries(item)]
    return [value]


def all_exact(*values: Any) -> bool:
    return all(number.exact for value in values for number in entries(value))
