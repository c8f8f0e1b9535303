"""A test function in an arithmetic. Nothing is differentiated per example, which keeps it quick."""

from __future__ import annotations

from copy import copy
from functools import cached_property
from typing import Any

import sympy

from symopt.arithmetic import linear
from symopt.arithmetic.arrays import Matrix, Vector, entries, total
from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.system import Arithmetic
from symopt.calculus.line import Line
from symopt.calculus.ratio import Ratio, as_ratio
from symopt.theory.smooth import SHAPES, FloatFunction, SmoothFunction, U, derivative


def size(value: Any) -> Any:
    """The 2-norm of all entries, roughly, as an mpmath number: for tolerances and margins."""
    numbers = entries(value)
    rounded = numbers[0].arithmetic.rounded
    if len(numbers) == 1:
        return abs(rounded.convert(numbers[0].value))
    return rounded.library.norm([rounded.convert(number.value) for number in numbers])


def floats(value: Any) -> Any:
    return [floats(item) for item in value] if isinstance(value, Vector | Matrix) else float(value)


class KnownObjective:
    """Has the interface of `calculus.objective.Objective`, and the function's constants."""

    def __init__(self, source: SmoothFunction, arithmetic: Arithmetic) -> None:
        self.source, self.arithmetic, self.shape = source, arithmetic, source.shape
        self._number = Evaluation(arithmetic)
        self.Q = self._number.array(source.Q, vector=False)
        self.centre = Vector(map(self._number, source.centre.flat()))
        self.rows = Matrix(map(self._number, row.flat()) for row in source.rows)
        self.weights = Vector(map(self._number, source.weights))
        self._latest: Any = None

    @property
    def m(self) -> Any:
        return self._number(self.source.m)

    @property
    def M(self) -> Any:
        return self._number(self.source.M)

    @property
    def L(self) -> Any:
        return self._number(self.source.L)

    def composed(self, T: Matrix) -> KnownObjective:
        """y ↦ f(Ty), whose constants are not known."""
        other = copy(self)
        other.Q, other.rows = T.transpose() * self.Q * T, self.rows * T
        other.centre, other._latest = linear.solve(T, self.centre), None
        for name in ("source", "stiffness"):
            vars(other).pop(name, None)
        return other

    @cached_property
    def stiffness(self) -> Any:
        """The size of the terms that make up the Hessian, by which rounding errors scale."""
        terms = zip(self.weights, self.rows, strict=True)
        return size(self.Q) + 3 * sum(size(w) * size(a) ** 2 for w, a in terms)

    def in_floats(self) -> FloatFunction:
        return FloatFunction(
            self.shape, *map(floats, (self.Q, self.centre, self.rows, self.weights))
        )

    def _at(self, x: Vector) -> tuple[Vector, Vector, list[Evaluation]]:
        if self._latest is None or self._latest[0] is not x:
            error = x - self.centre
            ridges = [Evaluation(self.arithmetic, {U: row.dot(error)}) for row in self.rows]
            self._latest = x, (error, self.Q * error, ridges)
        return self._latest[1]  # type: ignore[no-any-return]

    def _terms(self, x: Vector, order: int) -> list[tuple[Any, Vector]]:
        terms = zip(self.weights, self._at(x)[2], self.rows, strict=True)
        return [(w * ridge(derivative(self.shape, order)), a) for w, ridge, a in terms]

    def value(self, x: Vector) -> Any:
        error, pull, _ = self._at(x)
        return total([error.dot(pull) / 2, *(term for term, _ in self._terms(x, 0))])

    def gradient(self, x: Vector) -> Any:
        return total([self._at(x)[1], *(a * term for term, a in self._terms(x, 1))])

    def hessian(self, x: Vector) -> Any:
        return total([self.Q, *(a.outer(a * term) for term, a in self._terms(x, 2))])

    curvature = hessian

    def along(self, x: Vector, d: Vector, whole: bool) -> Line | None:
        if self.shape and not _IS_RATIONAL[self.shape]:
            return None
        moving = Vector(a if b.vanishes else Ratio([a, b]) for a, b in zip(x, d, strict=True))
        return Line(as_ratio(self.value(moving)), [], whole)


_IS_RATIONAL: dict[str, Any] = {
    name: not shape.psi.has(sympy.log) and all(p.exp.is_Integer for p in shape.psi.atoms(sympy.Pow))
    for name, shape in SHAPES.items()
}
