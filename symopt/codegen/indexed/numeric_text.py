"""A vector or a matrix as plain text, one row a line, as people and spreadsheets save it."""

from __future__ import annotations

import csv
import re
import unicodedata
from typing import Any

import numpy as np

from symopt.errors import InputError

Row = tuple[int, list[str]]  # the line's number, and its cells

_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?")
_MEANT_AS_VALUE = re.compile(
    r"\W*\d|.*\d[.,]\d|(?:nan|n/?a|null|none|-?inf\w*|\W+)$", re.IGNORECASE
)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def _separator(line: str) -> str:
    """Commas separate unless something else does: then they are decimal commas."""
    for mark in "\t;|":
        if mark in line:
            return mark
    spaced = re.search(r'[\d."] +["\d.+-]', line)
    return "," if "," in line and not spaced else " "


def _cells(line: str, separator: str) -> list[str]:
    if '"' in line:
        cells = next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(None if separator == " " else separator)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_heading(line: str) -> bool:
    cells = _cells(line, _separator(line) if re.search("[\t;,]", line) else "\t")
    if len(cells) > 1 and not cells[0]:  # the column under it holds the labels of the rows
        return False
    return bool(cells) and not any(_MEANT_AS_VALUE.match(cell) for cell in cells)


def _rows(text: str) -> list[Row]:
    """Comments, empty rows and words above the first number are left out."""
    plain = text if text.isascii() else unicodedata.normalize("NFKC", text).replace("−", "-")
    numbered = enumerate(plain.split("\n"), 1)
    lines = [(k, line) for k, line in numbered if line.strip(" \t;,") and not _is_comment(line)]
    start = next((k for k, (_, line) in enumerate(lines) if not _is_heading(line)), None)
    if start is None:
        raise InputError("the file holds no numbers")
    separator = _separator(lines[start][1])
    return [(number, _cells(line, separator)) for number, line in lines[start:]]


def _is_comment(line: str) -> bool:
    return re.match(r"\s*(%|#(?!N/A|[A-Z/0]+[!?]))", line) is not None  # not a spreadsheet's error


def _with_points(cells: list[str]) -> list[str]:
    commas = [cell for cell in cells if "," in cell]
    if not commas:
        return cells
    if all(map(_GROUPED.fullmatch, commas)) or any("." in cell for cell in cells):
        raise InputError(
            "the comma in {cell!r} may or may not group thousands; "
            "write plain decimals such as 1234.5",
            cell=commas[0],
        )
    return [cell.replace(",", ".") for cell in cells]


def read_numbers(text: str) -> Any:
    try:
        rows = _rows(text)
    except csv.Error as error:
        raise InputError("this is not an array of numbers: {cause}", cause=error) from None
    width = len(rows[0][1])
    cells = _with_points([cell for _, row in rows for cell in row])
    if not all(map(_NUMBER.fullmatch, cells)):
        places = ((number, k) for number, row in rows for k in range(1, len(row) + 1))
        (line, column), cell = next(
            pair for pair in zip(places, cells, strict=True) if not _NUMBER.fullmatch(pair[1])
        )
        raise InputError(
            "line {line}, column {column}: {cell!r} is not a number",
            line=line,
            column=column,
            cell=cell[:40],
        )
    for number, row in rows:
        if len(row) != width:
            raise InputError(
                "line {line} has {count} number(s), but line {first} has {width}",
                line=number,
                count=len(row),
                first=rows[0][0],
                width=width,
            )
    return np.array(list(map(float, cells))).reshape(len(rows), width)
