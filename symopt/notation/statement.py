"""A problem as it was typed: its trees, its bound names and its variables."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import sympy

from symopt.errors import InputError
from symopt.notation.frame import frame_of
from symopt.notation.grammar import Node, parse
from symopt.notation.meaning import MOST_TERMS, Meaning, Value, is_array, too_large_to_expand
from symopt.notation.names import canonical, natural_order
from symopt.notation.sizes import Lengths, free_names, join_subscripts, vector_names
from symopt.notation.values import (
    CONSTANT_VALUES,
    about,
    exact_value,
    read_bound,
    read_value,
    shape_of,
)


@dataclass(frozen=True)
class Typed:
    """One piece of the user's text, and its tree."""

    text: str
    tree: Node


def _as_data(given: Sequence[Any]) -> Any:
    """A list of plain numbers that is too long to write out, as an array; any other as it is."""
    first = given[0] if given else None
    if len(given) * (len(first) if isinstance(first, list | tuple) else 1) <= MOST_TERMS:
        return given
    import numpy

    try:
        return numpy.asarray(given, dtype=float)
    except (TypeError, ValueError):
        raise too_large_to_expand() from None


def split_names(given: str | Sequence[Any] | None) -> list[str]:
    parts = [given] if isinstance(given, str | sympy.Symbol) else list(given or ())
    names = [canonical(n) for part in parts for n in re.split(r"[,，\s]+", str(part).strip()) if n]
    for name in names:
        if names.count(name) > 1:
            raise InputError("{name} is named twice", name=name)
    return names


class Statement:
    """Names are resolved here once, for the objective, residuals and constraints together.

    `bound` maps a name to a SymPy value, a parameter's symbol or the user's own data array;
    `vectors` maps each vector variable to its length; `blocks` lists the variables in order.
    """

    def __init__(self, variables: Any, let: Mapping[str, Any] | None, parameters: Any) -> None:
        with about("--vars"):
            self.declared = split_names(variables)
        with about("--param"):
            self.parameters = [sympy.Symbol(n, positive=True) for n in split_names(parameters)]
        self.bound: dict[str, Any] = {symbol.name: symbol for symbol in self.parameters}
        for name, given in (let or {}).items():
            with about(f"--let {name}"):
                if canonical(name) in self.bound:
                    raise InputError("{name} is named twice", name=name)
                if isinstance(given, list | tuple):
                    given = _as_data(given)
                is_data = getattr(given, "shape", ()) != () and not is_array(given)
                self.bound[canonical(name)] = given if is_data else read_bound(given, self.bound)
        for name in set(self.declared) & set(self.bound):
            raise InputError("{name} is named twice", name=name)
        self.maximise = False
        self.typed: list[Typed] = []
        self.vectors: dict[str, int] = {}
        self.blocks: list[str] = []
        self._values: dict[str, Value] = {}

    def parse(self, text: str, start: int = 0) -> Typed:
        tree = parse(text, [*self.declared, *self.bound], start=start)
        whole = (name for name, value in self.bound.items() if getattr(value, "is_Integer", False))
        self.typed.append(Typed(text, join_subscripts(tree, frozenset(whole))))
        return self.typed[-1]

    def parse_objective(self, text: str) -> tuple[Typed, list[str]]:
        """The objective without `max` or `f(x) =`, and any constraints that follow `s.t.`."""
        frame = frame_of(text)
        self.maximise = frame.maximise
        self.declared = self.declared or split_names(frame.arguments)
        return self.parse(frame.text, frame.start), frame.constraints

    def settle(self, other_names: Sequence[str], size: int | None) -> None:
        """Decide the variables. `size`, the start's length, serves where the text is silent."""
        trees = [typed.tree for typed in self.typed]
        names = dict.fromkeys(
            [*(name for tree in trees for name in free_names(tree)), *other_names]
        )
        constants = set(CONSTANT_VALUES) - {*self.declared, *other_names}
        unknown = [n for n in names if n not in constants and self._bound_value(n) is None]
        unknown = self._without_limits(unknown, trees, size)
        arrays = [name for name, value in self.bound.items() if shape_of(value)]
        for name in vector_names(trees, unknown, arrays):
            self.vectors[name] = self._length(name, trees, size)
        own = free_names(trees[0]) if len(trees) > 1 and not other_names else unknown
        for name in unknown:
            # In "x1 + x2 s.t. x >= 0", x is the vector of x1 and x2.
            length = next(k for k in count() if f"{name}{k + 1}" not in own)
            if length and name not in (*own, *self.vectors, *self.declared):
                self.vectors[name] = length
        unknown = [name for name in unknown if self._entry_of(name, self.vectors) is None]
        self.blocks = self.declared or sorted(unknown, key=natural_order)
        for name in unknown:
            if name not in self.blocks and name not in self.vectors:
                error = InputError("{name} is not among the variables", name=name)
                raise error.suggesting(name, self.blocks)
        if not self.blocks:
            raise InputError("the objective has no variable")

    def _without_limits(self, unknown: list[str], trees: list[Node], size: int | None) -> list[str]:
        """Bind a sum's unknown limit to the rows of the data that it runs over, or n to `size`."""
        sums = [node for tree in trees for node in tree.walk() if node.kind == "sum"]
        for total in sums:
            term, _, last = total.children
            reads = (node.children for node in term.walk() if node.kind == "index")
            data = [
                self.bound.get(array.text) for array, index, *_ in reads if index.text == total.text
            ]
            rows = {shape_of(array)[0] for array in data if shape_of(array)}
            if last.kind == "name" and last.text in unknown and len(rows) == 1:
                self.bound.setdefault(last.text, sympy.Integer(rows.pop()))
        for name in (
            n for total in sums for limit in total.children[1:] for n in free_names(limit)
        ):
            if name in unknown and name not in self.bound:
                if name != "n" or not size:
                    raise InputError(
                        "the limit {name} of a sum has no value: give --let {name}=...", name=name
                    )
                self.bound[name] = sympy.Integer(size)
        return [name for name in unknown if name not in self.bound]

    def _length(self, vector: str, trees: list[Node], size: int | None) -> int:
        if self.declared and vector not in self.declared:
            return len(self.declared)
        lengths = Lengths(vector, {n: shape_of(v) for n, v in self.bound.items()}, self._integer)
        for tree in trees:
            lengths.shape(tree, [{}])
        stated: Any = self.bound.get("n")
        stated = int(stated) if getattr(stated, "is_Integer", False) and stated > 0 else None
        indexed = lengths.highest_index if lengths.only_indexed else None
        length = lengths.fitted or indexed or stated or size
        if not length:
            raise InputError(
                "the length of the vector {name} is unknown: give it with --let n=...", name=vector
            )
        return length

    def _integer(self, node: Node, indices: Mapping[str, int]) -> int | None:
        known = {**self.bound, **{name: sympy.Integer(i) for name, i in indices.items()}}
        if not all(name in known and not shape_of(known[name]) for name in free_names(node)):
            return None
        value = Meaning("", known.__getitem__)(node)
        return int(value) if getattr(value, "is_Integer", False) else None

    @staticmethod
    def _entry_of(name: str, lengths: Mapping[str, int]) -> tuple[str, int] | None:
        """For x2, the vector x and the offset 1."""
        stem = name.rstrip("0123456789")
        index = int(name[len(stem) :][:18] or 0)
        return (stem, index - 1) if 1 <= index <= lengths.get(stem, 0) else None

    def _bound_value(self, name: str) -> Any:
        if name in self.bound:
            return self.bound[name]
        lengths = {n: shape_of(v)[0] for n, v in self.bound.items() if len(shape_of(v)) == 1}
        entry = self._entry_of(name, lengths)
        return None if entry is None else read_value(self.bound[entry[0]][entry[1]], self.bound)

    @property
    def is_indexed(self) -> bool:
        """Whether it may be too large to write out: it has a vector variable, a sum or data."""
        sums = any(node.kind == "sum" for typed in self.typed for node in typed.tree.walk())
        return bool(self.vectors) or sums or any(map(shape_of, self.bound.values()))

    @property
    def size(self) -> int:
        return sum(self.vectors.get(name, 1) for name in self.blocks)

    def _entries(self, name: str) -> list[str]:
        if name not in self.vectors:
            return [name]
        if name not in self.blocks:
            return self.blocks
        return [f"{name}{index + 1}" for index in range(self.vectors[name])]

    @property
    def variable_names(self) -> list[str]:
        return [entry for name in self.blocks for entry in self._entries(name)]

    def lookup(self, name: str) -> Value:
        if name not in self._values:
            self._values[name] = self._value_of(name)
        return self._values[name]

    def _value_of(self, name: str) -> Value:
        if (bound := self._bound_value(name)) is not None:
            return exact_value(bound)
        if name in self.vectors:
            if self.vectors[name] > MOST_TERMS:
                raise too_large_to_expand()
            return sympy.Matrix([sympy.Symbol(entry, real=True) for entry in self._entries(name)])
        if name in CONSTANT_VALUES and name not in self.blocks:
            return CONSTANT_VALUES[name]
        return sympy.Symbol(name, real=True)
