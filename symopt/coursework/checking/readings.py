"""A value as a person wrote it, and how far its decimals leave room for the true one."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import sympy

from symopt.calculus.function import degree_bound
from symopt.errors import InputError
from symopt.notation.grammar import Node, parse
from symopt.notation.meaning import Meaning, is_array
from symopt.notation.values import CONSTANT_VALUES, Names, exact_value

Shape = tuple[int, int]

_DOTS = re.compile(r"(?<=\d)\s*(?:\.{2,}|…+|⋯|\\[lc]?dots)")
_DECIMAL_COMMA = re.compile(r"(?<=\d)(?:,|\{,\})(?=\d)")
_THOUSANDS = re.compile(r"\D?[1-9]\d{0,2},\d{3}")
_WRAPPERS = re.compile(r"\\boxed|\b(?:np\.|numpy\.)?(?:array|Matrix)(?=\()")
_FLAT_TRANSPOSE = re.compile(r"(?<=[)\]）])T(?!\w)")  # as pasted from a word processor
_STEP_NAME = re.compile(r"(?:lambda|alpha|t)(?:\d*|_?k)")
_STEP = sympy.Dummy("step", real=True)
_MOST_DECIMALS = 400  # in one value


@dataclass(frozen=True)
class Reading:
    """The entries row by row, each with its slack: half a unit of its last decimal place."""

    entries: tuple[sympy.Expr, ...]
    slacks: tuple[sympy.Expr, ...]
    digits: int  # the most significant digits of any decimal in it
    formula: tuple[sympy.Expr, ...] = ()  # in the variables, if the entries are its samples

    @property
    def is_rounded(self) -> bool:
        return any(self.slacks)

    def loosened(self, slack: sympy.Expr) -> Reading:
        """For whole numbers among decimals: 0 may stand for 0.000."""
        pairs = zip(self.entries, self.slacks, strict=True)
        return replace(self, slacks=tuple(s or (slack if e.is_Integer else s) for e, s in pairs))


def _decimals(node: Node) -> Iterator[Node]:
    if node.kind == "number" and re.search(r"\.\d|[eE]", node.text):
        yield node
    for child in node.children[:1] if node.kind == "power" else node.children:
        yield from _decimals(child)


def _nudged(node: Node, decimal: Node) -> Node:
    """The tree with half a unit added to the last place of one decimal."""
    if node is not decimal:
        return replace(node, children=tuple(_nudged(child, decimal) for child in node.children))
    mantissa, mark, exponent = node.text.lower().partition("e")
    return replace(node, text=f"{mantissa}{'' if '.' in mantissa else '.'}5{mark}{exponent}")


def _fitted(value: Any, shape: Shape) -> list[sympy.Expr]:
    rows, columns = value.shape if is_array(value) else (1, 1)
    if shape not in ((rows, columns), (columns, rows)):
        raise InputError(
            "its size must be {wanted}, but is {found}",
            wanted=shape[0] if shape[1] == 1 else f"{shape[0]}×{shape[1]}",
            found=rows * columns if 1 in (rows, columns) else f"{rows}×{columns}",
        )
    return list(value) if is_array(value) else [value]


def _coefficients(entries: list[sympy.Expr], powers: int) -> list[sympy.Expr]:
    """Of polynomials in the step: all the constant terms, then all the linear ones, and so on."""
    degrees = [degree_bound(entry, frozenset([_STEP])) for entry in entries]
    if not any(degrees) or any(degree is None or degree >= powers for degree in degrees):
        raise InputError(
            "this must be a polynomial in the step, of degree at most {limit}", limit=powers - 1
        )
    polynomials = [sympy.Poly(entry, _STEP) for entry in entries]
    return [polynomial.nth(power) for power in range(powers) for polynomial in polynomials]


def _read(text: str, shape: Shape, names: Names, powers: int) -> Reading:
    known = {**CONSTANT_VALUES, **({"I": sympy.eye(shape[0])} if shape[1] > 1 else {}), **names}

    def lookup(name: str) -> Any:
        if powers and name not in known and _STEP_NAME.fullmatch(name):
            return _STEP
        if name not in known:
            raise InputError("a line must end in numbers, but this has {name}", name=name)
        return exact_value(known[name])

    def entries_of(tree: Node) -> list[sympy.Expr]:
        found = _fitted(Meaning(text, lookup)(tree), shape)
        return _coefficients(found, powers) if powers else found

    text = text if "T" in known else _FLAT_TRANSPOSE.sub("^T", text)
    text, dots = _DOTS.subn("", _WRAPPERS.sub("", text))
    tree = parse(text, names, spaces_separate=shape != (1, 1))
    entries = entries_of(tree)
    slacks, decimals = [sympy.S.Zero] * len(entries), list(_decimals(tree))
    if len(decimals) > _MOST_DECIMALS:
        raise InputError("a value may hold at most {limit} decimals", limit=_MOST_DECIMALS)
    for decimal in decimals:
        moved = entries_of(_nudged(tree, decimal))
        # Dots say that digits were cut off, which can lose a whole unit.
        changes = [abs(a - b) * (2 if dots else 1) for a, b in zip(moved, entries, strict=True)]
        slacks = [
            slack + (change if change.is_number else 0)
            for slack, change in zip(slacks, changes, strict=True)
        ]
    digits = max((len(Decimal(each.text).as_tuple().digits) for each in decimals), default=0)
    reading = Reading(tuple(entries), tuple(slacks), digits)
    return reading.loosened(min(filter(None, slacks), default=sympy.S.Zero))


def reading_of(
    text: str, shape: Shape, names: Names, *, roughly: bool = False, powers: int = 0
) -> Reading:
    """Where the commas do not fit the shape but decimal commas do, they are decimal commas.

    With `powers`, the entries are polynomials in the step with that many coefficients.
    """
    try:
        reading = _read(text, shape, names, powers)
    except InputError as error:
        is_list = shape == (1, 1) and text[:1] in "([（"
        if is_list or _THOUSANDS.fullmatch(text) or not _DECIMAL_COMMA.search(text):
            raise
        try:
            reading = _read(_DECIMAL_COMMA.sub(".", text), shape, names, powers)
        except InputError:
            raise error from None
    return reading.loosened(sympy.S.Half) if roughly and not reading.is_rounded else reading
