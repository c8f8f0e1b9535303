"""The terms of a sum, or of nested sums, as the rows of one flat array."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from symopt.codegen.indexed.notation import Index, new_index
from symopt.codegen.indexed.program import Program
from symopt.codegen.indexed.runtime.indices import run_lengths
from symopt.codegen.terms import Term, Value
from symopt.errors import InputError

MOST_ROWS = 30_000_000


@dataclass(eq=False)
class Space:
    """`values` holds each index as an array, and `owners` each row's place in the parent.

    The root stands for no sum at all.
    """

    size: int = 1
    parent: Space | None = None
    index: Any = None
    values: dict[Index, Term] = field(default_factory=dict)
    owners: Term | None = None
    has_gaps: bool = False  # some row of the parent has no term here


def whole_numbers(values: Any) -> Any:
    flat = np.ravel(values)
    for value in flat[flat != np.rint(flat)][:1]:
        raise InputError("an index or a limit must be a whole number, not {value}", value=value)
    return values


def _check_size(size: float) -> int:
    if size > MOST_ROWS:
        raise InputError(
            "this sum has {count} terms, and the limit is {limit}; "
            "a product with a data matrix, such as dot(A[i], x), has no such limit",
            count=int(size),
            limit=MOST_ROWS,
        )
    return int(size)


class Spaces:
    """Sums over the same range share one space, and so what they compute in it."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.root = Space()
        self._known: dict[Any, Space] = {}

    @property
    def rows(self) -> int:
        return sum(space.size for space in self._known.values())

    def within(self, parent: Space, first: Value, last: Value, stored: Term | None = None) -> Space:
        """With `stored`, a sparse matrix, only the indices of its entries are run through."""
        key = parent, first, last, stored
        if key not in self._known:
            low, high = (whole_numbers(self.program.evaluate(limit)) for limit in (first, last))
            if parent is self.root:
                self._known[key] = self._outermost(int(low), int(high))
            elif stored is not None:
                pair = self.program.define("runs", "stored_runs({}, {}, {})", first, last, stored)
                self._known[key] = self._nested(parent, pair, has_gaps=False)
            else:
                lengths = run_lengths(low, high, parent.size)
                _check_size(lengths.sum())
                pair = self.program.define("runs", f"runs({{}}, {{}}, {parent.size})", first, last)
                self._known[key] = self._nested(parent, pair, has_gaps=not lengths.all())
        return self._known[key]

    def _outermost(self, first: int, last: int) -> Space:
        size, index = _check_size(max(0, last - first + 1)), new_index(first, last)
        values = self.program.define("index", f"np.arange({first}.0, {last + 1}.0)")
        return Space(size, self.root, index, {index: values})

    def _nested(self, parent: Space, pair: Term, has_gaps: bool) -> Space:
        define, index = self.program.define, new_index(None, None)
        owners = define("owners", "{}[0]", pair)
        values = {i: define("index", "{}[{}]", each, owners) for i, each in parent.values.items()}
        values[index] = define("index", "{}[1]", pair)
        size = len(self.program.evaluate(owners))
        return Space(size, parent, index, values, owners, has_gaps=has_gaps)
