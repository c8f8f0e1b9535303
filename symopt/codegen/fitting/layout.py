"""Finds a table's delimiter and its header, with the help of the names that the model uses."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from symopt.codegen.fitting.cells import is_number
from symopt.errors import InputError
from symopt.notation.names import canonical

SPACES = " "
DELIMITERS = ("\t", ";", ",", "，", "；", "|", SPACES)
HEAD_LINES = 300  # the header is looked for in these

_UNIT = re.compile(r"\s*[(\[（][^()\[\]（）]*[)\]）]$")
_WORD = re.compile(r'"([^"]*)"|(\S+(?:\s+[(\[（][^()\[\]（）]*[)\]）](?!\S))?)')
_LABEL = re.compile(r"^\s*(?:[#%]+|[^\W\d_]+:\s)\s*")  # as in "# x y" and "Data: y x"

Row = tuple[int, list[str]]  # the line on which it starts, from 1, and its cells


class Layout(NamedTuple):
    delimiter: str
    line: int  # of the header
    names: list[str | None]  # by which a model can call each column


def name_of(heading: str) -> str | None:
    """A heading without its unit, and with _ for spaces: "Flow rate (L/s)" is Flow_rate."""
    try:
        return canonical(re.sub(r"\s+", "_", _UNIT.sub("", heading.strip())))
    except InputError:
        return None


def rows_of(lines: Sequence[str], delimiter: str, first: int = 1) -> Iterator[Row]:
    """The rows that are not empty. `first` is the number of the first line."""
    if delimiter == SPACES:
        for number, line in enumerate(lines, first):
            plain = line.isascii() and '"' not in line and "(" not in line and "[" not in line
            cells = line.split() if plain else [a or b for a, b in _WORD.findall(line)]
            if cells:
                yield number, cells
        return
    ended = (line + "\n" for line in lines)
    dialect: Any = {"delimiter": delimiter, "skipinitialspace": True}
    reader = csv.reader(ended, **dialect)
    number = first
    try:
        for cells in reader:
            if reader.line_num + first - 1 > number:
                # A quote that is never closed would swallow the rows below it.
                list(csv.reader(lines[number - first : reader.line_num], strict=True, **dialect))
            if any(stripped := [cell.strip() for cell in cells]):
                yield number, stripped
            number = first + reader.line_num
    except csv.Error:
        raise InputError("row {row}: a quotation mark is never closed", row=number) from None


def width_of(cells: Sequence[str]) -> int:
    """The number of cells up to the last that is filled."""
    return max((index + 1 for index, cell in enumerate(cells) if cell), default=0)


def _headings(line: str, delimiter: str) -> list[str]:
    try:
        return next(rows_of([_LABEL.sub("", line)], delimiter), (0, list[str]()))[1]
    except InputError:
        return []


def _rows_that_fit(lines: Sequence[str], delimiter: str, width: int, used: list[int]) -> int:
    count = 0
    try:
        for _, cells in rows_of(lines, delimiter):
            fits = width_of(cells) <= width and used[-1] < len(cells)
            count += fits and all(is_number(cells[index]) for index in used)
    except InputError:
        pass  # it is reported once the layout is settled
    return count


def layout_of(
    lines: Sequence[str],
    used_among: Callable[[list[str]], list[str]],
    spell: Callable[[str], str] = str,
) -> Layout | None:
    """The header is the line with the model's names that has the most rows of numbers below it."""
    head = lines[:HEAD_LINES]
    best: tuple[tuple[bool, int, int, int], Layout] | None = None
    for number, line in enumerate(head, 1):
        for delimiter in DELIMITERS:
            if delimiter not in line and delimiter not in ("\t", SPACES):
                continue
            names = [name_of(spell(heading)) for heading in _headings(line, delimiter)]
            wanted = used_among([name for name in names if name]) if any(names) else []
            if wanted:
                used = [index for index, name in enumerate(names) if name in wanted]
                count = _rows_that_fit(head[number:], delimiter, len(names), used)
                rank = len(wanted) > 1, count, len(wanted), number
                if best is None or rank > best[0]:
                    best = rank, Layout(delimiter, number, names)
    return best and best[1]
