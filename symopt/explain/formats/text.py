"""Plain text, aligned and at most 80 columns wide."""

from __future__ import annotations

import re
from itertools import zip_longest

from symopt.errors import display_width
from symopt.explain import maths
from symopt.explain.document import Block, Code, Equation, Heading, Line, Paragraph, Table
from symopt.explain.formats.columns import fitted_columns
from symopt.explain.maths import Grid, Math, Script
from symopt.explain.plain import plain, with_fenced_fractions
from symopt.explain.style import Style

WIDTH = 80
_INDENT = "    "
_GLUE = "\x00"  # a space at which a line does not break
_SHORT_MATH = 36
_WIDEST_LEFT = 24
_NARROWEST_COLUMN = 10  # that is made to wrap
_WIDE = r"\u2e80-\u9fff\uff00-\uffef"
_CLOSING = "，。；：、）！？"
_WORD = re.compile(rf" *(?:（?[{_WIDE}]|（?[^ {_WIDE}]+)[{_CLOSING}]*")

Box = list[str]  # lines of one width, read along the middle one


def _padded(text: str, width: int) -> str:
    return text + " " * (width - display_width(text))


def wrapped(text: str, width: int) -> list[str]:
    lines = [""]
    for word in _WORD.findall(text):
        if lines[-1] and display_width(lines[-1] + word) > width:
            lines.append("")
        lines[-1] += word if lines[-1] else word.lstrip(" ")
        while display_width(lines[-1]) > width:
            cut = max(n for n in range(1, width + 1) if display_width(lines[-1][:n]) <= width)
            lines[-1:] = lines[-1][:cut], lines[-1][cut:]
    return [line.replace(_GLUE, " ") for line in lines]


def _breakable(text: str) -> str:
    """Long mathematics breaks after commas and before operators."""
    return re.sub(r"(?<=[+−=≈<>≤≥]) ", _GLUE, text)


def _inline(line: Line, *, keep: int = _SHORT_MATH) -> str:
    parts = []
    for part in line:
        if isinstance(part, str):
            parts.append("".join(c if c.isprintable() else " " for c in part))
        else:
            text = plain(part)
            parts.append(text.replace(" ", _GLUE) if len(text) <= keep else _breakable(text))
    return "".join(parts)


def _grid(grid: Grid) -> Box:
    cells = [[plain(entry) for entry in row] for row in grid.rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ["  ".join(c.rjust(w) for c, w in zip(row, widths, strict=True)) for row in cells]
    ends = ["⎡⎤", *["⎢⎥"] * (len(lines) - 2), "⎣⎦"] if len(lines) > 1 else ["[]"]
    return [end[0] + line + end[1] for line, end in zip(lines, ends, strict=True)]


def _beside(*boxes: Box) -> Box:
    above = max((len(box) - 1) // 2 for box in boxes)
    columns = [[""] * (above - (len(box) - 1) // 2) + box for box in boxes]
    widths = [display_width(box[0]) for box in boxes]
    rows = zip_longest(*columns, fillvalue="")
    return ["".join(map(_padded, row, widths)) for row in rows]


def _box(math: Math) -> Box:
    match math:
        case Grid():
            return _grid(math)
        case Script(Grid() as grid, None, sup) if sup is not None:
            mark = plain(Script(maths.Row(()), sup=sup))
            return [line + (" " * len(mark) if i else mark) for i, line in enumerate(_grid(grid))]
        case maths.Fraction(Grid() as grid, below):
            return _beside(_grid(grid), [plain(maths.Fraction(maths.Atom(" ", "sign"), below))])
        case maths.Row(items) if items:
            fenced = with_fenced_fractions(items)
            kept = (a if len(_box(a)) > 1 else b for a, b in zip(items, fenced, strict=True))
            return _beside(*map(_box, kept))
    return [plain(math)]


def _terms(math: Math) -> list[Math]:
    terms: list[list[Math]] = [[]]
    for item in maths.items_of(math):
        if maths.is_operator(item):
            terms.append([])
        terms[-1].append(item)
    return [maths.row(*term) for term in terms if term]


def _fitted(lead: str, math: Math) -> list[str]:
    """`lead` and then the mathematics, broken between terms where it is too wide."""
    room, hang = WIDTH - display_width(lead), " " * display_width(lead)
    boxes = [_box(term) for term in _terms(math)]
    if any(display_width(box[0]) > room for box in boxes):
        first, *rest = wrapped(_breakable(plain(math)), room)
        return [lead + first, *(hang + line for line in rest)]
    rows = [[lead]]
    for box in boxes:
        if display_width(rows[-1][0] + box[0]) > WIDTH:
            rows.append([hang])
        rows[-1] = _beside(rows[-1], box)
    return [line for row in rows for line in row]


def _equation(equation: Equation) -> list[str]:
    parts = [part for sign, math in equation.steps for part in ([f" {sign} "], _box(math))]
    whole = _beside([_INDENT], _box(equation.left), *parts)
    if display_width(whole[0]) <= WIDTH:
        return whole
    left = plain(equation.left)
    lines = []
    if len(left) > _WIDEST_LEFT or not equation.steps:
        lines, left = _fitted(_INDENT, equation.left), "  "
    for sign, math in equation.steps:
        lines += _fitted(f"{_INDENT}{left} {sign} ", math)
        left = " " * display_width(left)
    return lines


def _table(table: Table) -> list[str]:
    rows = [[_inline(cell, keep=0) for cell in row] for row in (table.header, *table.rows)]
    columns = list(zip(*rows, strict=True))
    most = [max(1, *map(display_width, column)) for column in columns]
    words = [
        [word.strip() for cell in column for word in _WORD.findall(cell)] for column in columns
    ]
    least = [
        min(max([_NARROWEST_COLUMN, *map(display_width, found)]), whole, WIDTH // 2 - 2)
        for found, whole in zip(words, most, strict=True)
    ]
    lines: list[str] = []
    for part in fitted_columns(least, most, 2, WIDTH):
        widths = [int(width) for width in part.values()]
        lines += [""] if lines else []
        for index, row in enumerate(rows):
            cells = [wrapped(row[i], width) for i, width in zip(part, widths, strict=True)]
            lines += [
                "  " + "  ".join(map(_padded, texts, widths))
                for texts in zip_longest(*cells, fillvalue="")
            ]
            if index == 0:
                lines.append("  " + "  ".join("─" * width for width in widths))
    return lines


def _heading(heading: Heading, style: Style) -> list[str]:
    lines = wrapped(_inline(heading.line), WIDTH)
    rule = "==-·"[heading.level] * max(map(display_width, lines))
    shown = [f"\x1b[1m{line}\x1b[0m" if style.bold else line for line in lines]
    return ["", *([rule] if heading.level == 0 else []), *shown, rule]


def write(blocks: list[Block], style: Style) -> str:
    lines: list[str] = []
    for block in blocks:
        match block:
            case Heading():
                lines += _heading(block, style)
            case Paragraph(line):
                lines += wrapped(_inline(line), WIDTH)
            case Equation():
                lines += _equation(block)
            case Table():
                lines += _table(block)
            case Code(source):
                lines += ["", *source.splitlines(), ""]
    return "\n".join(line.rstrip() for line in lines).strip("\n") + "\n"
