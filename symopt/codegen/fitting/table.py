"""The columns that a model uses, from a file or from a mapping. No row is dropped in silence."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any, NamedTuple

import numpy as np

from symopt.codegen.fitting.cells import bad_cell, is_number, read_columns, shortened
from symopt.codegen.fitting.layout import SPACES, Layout, layout_of, name_of, rows_of, width_of
from symopt.decoding import read_text
from symopt.errors import InputError
from symopt.notation.values import about

MOST_BYTES = 500_000_000

_SUMMARY = re.compile(
    r"(?:(?:grand |sub)?totals?|sum|mean|average|合计|总计|小计|平均值?)[:：]?", re.I
)

Chooser = Callable[[list[str]], list[str]]  # given the columns' names, those that are used


class Table(NamedTuple):
    names: list[str]  # of all its columns
    columns: dict[str, Any]  # the used ones, as arrays
    rows: Sequence[int]  # each row's number, as the user counts
    lines_above: int = 0  # of text above the header


def read_table(given: Any, used_among: Chooser, decimal_mark: str | None = None) -> Table:
    if isinstance(given, str | PathLike):
        text = read_text(str(given), MOST_BYTES)
        with about(str(given)):
            return _from_text(text, used_among, decimal_mark)
    keys = getattr(getattr(given, "dtype", None), "names", None)
    if keys is None and not hasattr(given, "keys"):
        raise InputError("a table is a file name, or a mapping from column names to numbers")
    return _from_mapping(given, list(keys or given.keys()), used_among)


def _places(names: list[str | None], used_among: Chooser) -> dict[str, int]:
    used = used_among([name for name in names if name])
    for name in used:
        if names.count(name) > 1:
            raise InputError("two columns are called {name}", name=name)
    return {name: names.index(name) for name in used}


def _from_mapping(given: Any, keys: list[Any], used_among: Chooser) -> Table:
    names = [name_of(str(key)) for key in keys]
    places = _places(names, used_among)
    columns = {name: _as_column(name, given[keys[place]]) for name, place in places.items()}
    lengths = sorted({len(column) for column in columns.values()}) or [0]
    if len(lengths) > 1:
        raise InputError(
            "the columns have different lengths, {left} and {right}",
            left=lengths[0],
            right=lengths[-1],
        )
    return Table([name for name in names if name], columns, range(1, lengths[0] + 1))


def _as_column(name: str, values: Any) -> Any:
    cells = values if isinstance(values, np.ndarray) else np.array(values, dtype=object)
    if cells.ndim != 1:
        raise InputError("column {column} must be a list of numbers", column=name)
    if cells.dtype.kind in "fiu" and not np.ma.is_masked(cells) and np.isfinite(cells).all():
        return np.array(cells, dtype=float)
    numbers = []
    for row, cell in enumerate(cells.tolist(), 1):
        try:
            numbers.append(float(cell))
        except (TypeError, ValueError, OverflowError):
            numbers.append(math.nan)
        if not math.isfinite(numbers[-1]):
            raise bad_cell(row, name, "" if cell is None else str(cell))
    return np.array(numbers)


def _from_text(text: str, used_among: Chooser, decimal_mark: str | None) -> Table:
    lines = text.split("\n")
    layout = layout_of(lines, used_among) or layout_of(lines, used_among, str.lower)
    if layout is None:
        first = next((line.strip() for line in lines if line.strip()), None)
        if first is None:
            raise InputError("the table is empty")
        raise InputError(
            "no header row names a column that the model uses; the first row is {line!r}",
            line=shortened(first),
        )
    places = _places(layout.names, used_among)
    above = [line for line in lines[: layout.line - 1] if line.strip(" \t,;")]
    _check_title(lines[: layout.line - 1], layout, list(places.values()))
    rows = list(rows_of(lines[layout.line :], layout.delimiter, layout.line + 1))
    for number, cells in rows:
        if len(cells) != len(layout.names):
            _check_width(number, cells, layout)
    for number, cells in rows[-3:]:
        if _SUMMARY.fullmatch(cells[0]):
            raise InputError(
                "row {row} is headed {cell!r}, so it is no observation; delete it",
                row=number,
                cell=cells[0],
            )
    texts = {
        name: [cells[place] if place < len(cells) else "" for _, cells in rows]
        for name, place in places.items()
    }
    numbers = [number for number, _ in rows]
    columns = read_columns(texts, numbers, layout.delimiter, decimal_mark)
    arrays = {name: np.array(column) for name, column in columns.items()}
    return Table([name for name in layout.names if name], arrays, numbers, len(above))


def _check_title(lines: list[str], layout: Layout, used: list[int]) -> None:
    for number, line in enumerate(lines, 1):
        cells = line.split(None if layout.delimiter == SPACES else layout.delimiter)
        if len(cells) == len(layout.names) and all(is_number(cells[i].strip()) for i in used):
            raise InputError(
                "row {row} holds data, but the header is below it, in row {header}",
                row=number,
                header=layout.line,
            )


def _check_width(number: int, cells: list[str], layout: Layout) -> None:
    """Empty cells at the end of a row may be left out, but between spaces nothing shows that."""
    is_short = layout.delimiter == SPACES and len(cells) < len(layout.names)
    if is_short or width_of(cells) > len(layout.names):
        raise InputError(
            "row {row} has {count} cell(s), but the header has {size}",
            row=number,
            count=width_of(cells),
            size=len(layout.names),
        )
