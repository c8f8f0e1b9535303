"""The numbers in a table's cells, whichever mark the table uses for decimals."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence

from symopt.errors import InputError

MARKS = ("point", "comma")

_PLAIN = str.maketrans(
    "０１２３４５６７８９．，＋－−–ＥｅdD\u00a0\u202f\u2009’", "0123456789.,+---eeee   '"
)
_LONGEST_SHOWN = 40


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[{other} '])\d{{3}}(?:(?P=group)\d{{3}})*"
    digits = rf"(?:(?:\d+|{grouped})(?:[{mark}]\d*)?|[{mark}]\d+)"
    return re.compile(rf"[+-]?{digits}(?:[eE][+-]?\d+)?", re.ASCII)


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_TO_PYTHON = {"point": str.maketrans("", "", ", '"), "comma": str.maketrans(",", ".", ". '")}


def number_in(cell: str, mark: str) -> float | None:
    text = cell if cell.isascii() and "d" not in cell.lower() else cell.translate(_PLAIN)
    if not _PATTERNS[mark].fullmatch(text):
        return None
    value = float(text.translate(_TO_PYTHON[mark]))
    return value if math.isfinite(value) else None


def is_number(cell: str) -> bool:
    return any(number_in(cell, mark) is not None for mark in MARKS)


def shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_SHOWN else text[:_LONGEST_SHOWN] + "…"


def bad_cell(row: int, column: str, cell: str) -> InputError:
    if not cell:
        return InputError("row {row}, column {column}: the cell is empty", row=row, column=column)
    return InputError(
        "row {row}, column {column}: {cell!r} is not a finite number",
        row=row,
        column=column,
        cell=shortened(cell),
    )


def _mark_shown_by(cells: Sequence[str]) -> str | None:
    """The mark under which alone some cell is a number."""
    for cell in cells:
        readable = [mark for mark in MARKS if number_in(cell, mark) is not None]
        if len(readable) == 1:
            return readable[0]
    return None


def read_columns(
    columns: Mapping[str, Sequence[str]], rows: Sequence[int], delimiter: str, given: str | None
) -> dict[str, list[float]]:
    """1,234 and 1.234 are read only where the table, or `given`, settles what they mean."""
    shown = {name: given or _mark_shown_by(cells) for name, cells in columns.items()}
    known = next(filter(None, shown.values()), None)
    usual = known or ("comma" if delimiter == ";" else "point")
    found = {}
    for name, cells in columns.items():
        mark = shown[name] or usual
        values = [number_in(cell, mark) for cell in cells]
        separator = "," if mark == "point" else "."
        for row, cell, value in zip(rows, cells, values, strict=True):
            if value is None and not is_number(cell):
                raise bad_cell(row, name, cell)
            if value is None:
                raise InputError(
                    "row {row}, column {column}: {cell!r} has the wrong decimal mark; "
                    "use one mark throughout",
                    row=row,
                    column=name,
                    cell=shortened(cell),
                )
            if shown[name] is None and separator in cell.translate(_PLAIN):
                raise InputError(
                    "row {row}, column {column}: {cell!r} can be read in two ways; "
                    "give --decimal-mark point or comma",
                    row=row,
                    column=name,
                    cell=cell,
                )
        found[name] = [value for value in values if value is not None]
    return found
