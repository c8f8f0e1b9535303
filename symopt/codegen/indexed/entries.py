"""Which entries of an array an index picks: a slice where it can be one, else a list of places."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy

from symopt.codegen.indexed.notation import Datum
from symopt.codegen.indexed.program import Program, is_array
from symopt.codegen.indexed.spaces import Space, whole_numbers
from symopt.codegen.terms import Term, Value
from symopt.errors import InputError

Places = int | range | Term  # counted from 0


def sliced(places: range) -> str:
    step = f":{places.step}" if places.step != 1 else ""
    return f"{places.start or ''}:{places.stop}{step}"


class Entries:
    """`lower` gives the term of an expression in a space."""

    def __init__(self, program: Program, lower: Callable[[sympy.Expr, Space], Value]) -> None:
        self.program = program
        self.lower = lower

    def places(self, index: sympy.Expr, space: Space, size: int, *, listed: bool = False) -> Places:
        """With `listed`, the places are never given as a range."""
        term = self.lower(index, space)
        values = np.ravel(whole_numbers(self.program.evaluate(term)))
        for value in values[(values < 1) | (values > size)][:1]:
            raise InputError("the index {index} is outside 1..{size}", index=int(value), size=size)
        if not is_array(term):
            return int(values[0]) - 1
        steps = np.diff(values) if len(values) > 1 else [1]
        if not listed and len(values) and np.min(steps) == np.max(steps) > 0:
            return range(int(values[0]) - 1, int(values[-1]), int(steps[0]))
        return self.program.define("places", "{}.astype(int) - 1", term)

    def datum(self, node: Datum, space: Space) -> Value:
        name, *indices = node.args
        data = self.program.datum(name.name)
        array = self.program.evaluate(data)
        pairs = zip(indices, array.shape, strict=True)
        places = [self.places(i, space, size, listed=array.ndim == 2) for i, size in pairs]
        if all(isinstance(each, int) for each in places):
            return float(array[tuple(places)])
        if array.ndim == 1:
            return self._taken("entries", data, places[0], len(array))
        shown = ", ".join(str(each) if isinstance(each, int) else "{}" for each in places)
        lists = (each for each in places if isinstance(each, Term))
        return self.program.define("entries", f"entries_at({{}}, {shown})", data, *lists)

    def _taken(self, stem: str, array: Term, places: Any, size: int, axes: str = "") -> Term:
        if places == range(size):
            return array
        if isinstance(places, range):
            return self.program.define(stem, f"{{}}[{axes}{sliced(places)}]", array)
        return self.program.define(stem, f"{{}}[{axes}{{}}]", array, places)

    def rows(self, node: Datum, axis: int, space: Space) -> Term:
        """The rows (axis 0) or columns (axis 1) that a matrix entry runs through, as rows."""
        matrix = self.program.datum(node.args[0].name)
        if axis:
            matrix = self.transposed(matrix)
        size = self.program.evaluate(matrix).shape[0]
        return self._taken("matrix", matrix, self.places(node.args[1 + axis], space, size), size)

    def columns(self, matrix: Term, index: sympy.Expr, space: Space) -> Term:
        size = self.program.evaluate(matrix).shape[1]
        return self._taken("matrix", matrix, self.places(index, space, size), size, ":, ")

    def transposed(self, matrix: Term) -> Term:
        return self.program.define("transposed", "{}.T", matrix)
