"""Where long mathematics and wide tables break, for any typeset format. Widths are in ems."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

from symopt.explain import maths
from symopt.explain.document import Block, Equation, Line, Table
from symopt.explain.formats.columns import fitted_columns
from symopt.explain.formats.shapes import (
    SLASH,
    TRANSPOSED,
    lying,
    shaped,
    spaced,
    text_width,
    width,
)
from symopt.explain.maths import Atom, Column, Fenced, Fraction, Grid, Math, Radical, Row, Script

WIDEST_LEFT = 7  # a wider left side gets no column of its own
HANG = 2  # the indent of a continued line
COLUMN_GAP = 1.2
SHORT = 7  # inline mathematics of this width stays whole
_WIDEST_IN_A_CELL = 11
_HALF = maths.row(maths.number(1), SLASH, maths.number(2))


def pieces(math: Math, room: float) -> list[Math]:
    """The entries of a list, or else its terms. One wider than `room` comes in parts that fit."""
    entries: list[list[Math]] = [[]]
    for item in maths.items_of(math):
        entries[-1].append(item)
        if item == maths.COMMA:
            entries.append([])
    found: list[Math] = []
    for entry in filter(None, entries):
        if len(entries) > 1 and width(whole := maths.row(*entry)) <= room:
            found.append(whole)
            continue
        starts = [i for i, item in enumerate(entry) if not i or maths.is_operator(item)]
        for start, end in pairwise([*starts, len(entry)]):
            found += _term_pieces(entry[start:end], room)
    return found


def _term_pieces(items: list[Math], room: float) -> list[Math]:
    if width(whole := maths.row(*items)) <= room:
        return [whole]
    spare = 2  # for the sign or the comma that clings to a factor
    if any(width(item) > room - spare for item in items):
        opened = [_opened(item) if width(item) > room - spare else item for item in items]
        if opened != items:
            return pieces(maths.row(*opened), room)
    factors = [items[0]]
    for before, item in pairwise(items):
        clings = _is_prefix(before) or _is_suffix(item)
        if clings and width(factors[-1]) + width(item) <= room:
            factors[-1] = maths.row(factors[-1], item)
        else:
            factors.append(item)
    return filled(factors, room)


def _is_prefix(item: Math) -> bool:
    return isinstance(item, Atom) and (item.kind in ("operator", "word") or item.text in "([−·/")


def _is_suffix(item: Math) -> bool:
    base = item.base if isinstance(item, Script) else item
    return isinstance(base, Atom) and base.text in ")],"


def _opened(math: Math) -> Math:
    """The same mathematics as a row, which can break."""
    match math:
        case Atom(text, kind) if len(text) > 3:
            return Row(tuple(Atom(text[i : i + 3], kind) for i in range(0, len(text), 3)))
        case Fenced(body, left, right):
            return maths.row(Atom(left, "sign"), body, Atom(right, "sign"))
        case Fraction(above, below):
            top, bottom = (p if isinstance(p, Atom | Fenced) else Fenced(p) for p in (above, below))
            return Fenced(maths.row(top, SLASH, bottom))
        case Radical(body):
            return Script(Fenced(body), sup=_HALF)
        case Column() | Grid():
            return lying(math)
        case Script(base, sub, sup) if width(base) >= max(width(sub), width(sup)):
            *front, last = maths.items_of(_opened(base))
            whole = Fenced(last) if isinstance(last, Script) and not front else last
            return maths.row(*front, Script(whole, sub, sup))
        case Script(Atom("e", "word"), None, sup) if sup is not None:
            return maths.row(Atom("exp", "word"), Fenced(sup))
        case Script(base, sub, sup) if sup is not None and width(sup) >= width(sub):
            return maths.row(Script(base, sub) if sub else base, Atom("^", "sign"), Fenced(sup))
        case Script(base, sub, sup) if sub is not None:
            name = maths.row(base, Atom("_", "sign"), sub)
            return name if sup is None else Script(Fenced(name), sup=sup)
    return math


def filled(parts: Sequence[Math], room: float) -> list[Math]:
    """As many parts to a line as fit."""
    lines: list[list[Math]] = []
    used = room
    for part in parts:
        if not lines or used + width(part) > room:
            lines.append([])
            used = 0
        lines[-1].append(part)
        used += width(part)
    return [maths.row(*line) for line in lines]


@lru_cache(maxsize=1024)  # the wording repeats its formulas
def inline_pieces(math: Math, room: float, short: float = SHORT) -> list[Math]:
    """Mathematics in a sentence or a cell, in parts between which a line may break."""
    math, short = spaced(shaped(math)), min(room, short)
    *before, last = maths.items_of(math) or [math]
    if isinstance(last, Script) and last.sup == TRANSPOSED and width(math) > short:
        math = maths.row(*before, _opened(last))  # a vector breaks between its entries
    return filled(pieces(math, room), short)


def entrywise(equation: Equation, room: float) -> list[Equation]:
    """A vector or matrix of long formulas that cannot fit is given entry by entry."""
    found: dict[tuple[int, ...], Math]
    match equation.steps:
        case [(relation, Column(entries) as array)]:
            found = {(i,): entry for i, entry in enumerate(entries, 1)}
        case [(relation, Grid(rows) as array)]:
            found = {(i, j): e for i, row in enumerate(rows, 1) for j, e in enumerate(row, 1)}
        case _:
            return [equation]
    fits = width(shaped(array, display=True)) <= room - width(equation.left) - 2 * HANG
    if fits or max(width(shaped(entry)) for entry in found.values()) <= SHORT + HANG:
        return [equation]
    whole = Fenced(equation.left, "[", "]")
    return [
        Equation(Script(whole, maths.listed(map(maths.number, place))), ((relation, entry),))
        for place, entry in found.items()
    ]


@lru_cache(maxsize=64)
def sides(equation: Equation) -> list[Math]:
    """The left side, and then each step with its relation."""
    steps = (maths.row(maths.operator(sign), math) for sign, math in equation.steps)
    return [spaced(shaped(side, display=True)) for side in (equation.left, *steps)]


class DisplayLine(NamedTuple):
    left: Math | None  # what stands before the column of relations
    rest: Math
    continued: bool  # it goes on with the side that an earlier line began


def display_lines(equations: Sequence[Equation], room: float) -> Iterator[DisplayLine]:
    """Neighbouring equations, lined up at their first relations."""
    chains = [sides(part) for equation in equations for part in entrywise(equation, room)]
    lefts = [c[0] if len(c) > 1 and width(c[0]) <= WIDEST_LEFT else None for c in chains]
    room -= max(map(width, lefts))
    for left, chain in zip(lefts, chains, strict=True):
        for part in filled(chain if left is None else chain[1:], room):
            lines = (
                [part] if width(part) <= room else filled(pieces(part, room - HANG), room - HANG)
            )
            for index, line in enumerate(lines):
                yield DisplayLine(left, line, index > 0)
                left = None


def grouped(blocks: Sequence[Block]) -> Iterator[Block | list[Equation]]:
    """The blocks, with each run of equations as one list."""
    for _, group in groupby(blocks, lambda block: isinstance(block, Equation)):
        run = list(group)
        equations = [block for block in run if isinstance(block, Equation)]
        yield from [equations] if equations else run


class Part(NamedTuple):
    """Some columns of a table. Where a column `wraps`, its cells need more than its width."""

    table: Table
    widths: list[float]
    wraps: list[bool]


def _widths(cell: Line, room: float) -> tuple[float, float]:
    """The least width in which a cell can be set, and its width on one line."""
    least, most = 0.0, 0.0
    for part in cell:
        if isinstance(part, str):
            most += text_width(part)
            least = max([least, *(min(room, text_width(word)) for word in part.split())])
        else:
            most += width(spaced(shaped(part)))
            least = max([least, *map(width, inline_pieces(part, room))])
    # Prose in a very narrow column is hard to read.
    prose = sum(text_width(part) for part in cell if isinstance(part, str))
    return max(least, min(prose, SHORT, room)), max(least, most)


def cell_room(room: float) -> float:
    """The widest piece of a cell: two columns must always fit."""
    return min(_WIDEST_IN_A_CELL, room / 2 - COLUMN_GAP)


def table_parts(table: Table, room: float) -> Iterator[Part]:
    rows = (table.header, *table.rows)
    sizes = [[_widths(c, cell_room(room)) for c in column] for column in zip(*rows, strict=True)]
    least, most = ([max(1, *(size[i] for size in column)) for column in sizes] for i in (0, 1))
    for widths in fitted_columns(least, most, COLUMN_GAP, room):
        header, *body = (tuple(row[i] for i in widths) for row in rows)
        wraps = [given < most[i] - 0.01 for i, given in widths.items()]
        yield Part(Table(header, tuple(body)), list(widths.values()), wraps)
