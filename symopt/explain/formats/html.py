"""One HTML file that needs no network and no script: MathML, inline SVG and a style sheet."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from symopt.explain import maths
from symopt.explain.document import (
    Block,
    Code,
    Equation,
    Heading,
    Line,
    PageBreak,
    Paragraph,
    Picture,
    Table,
)
from symopt.explain.formats import breaks
from symopt.explain.formats.mathml import mathml, text
from symopt.explain.formats.shapes import width
from symopt.explain.maths import Math
from symopt.explain.plain import plain, plain_line
from symopt.explain.style import Style

_WIDE, _NARROW = 38, 19.5  # ems to a line on paper or a desktop, and on a phone
_TABLE_ROOMS = {_WIDE: 45, _NARROW: 24}  # tables are set smaller
_LONGEST_TITLE = 80
_LANGUAGE_TAGS = {"en": "en", "zh": "zh-Hans"}
_PUNCTUATION = re.compile(r"[.,;:)，。；：、）]*")


def _math(piece: Math, *, display: bool = False) -> str:
    return f"<math{' displaystyle=true' * display}>{mathml(piece)}</math>"


def _inline(line: Line, room: float) -> str:
    parts: list[str] = []
    for before, part in zip(("", *line), line, strict=False):
        if not isinstance(part, str):
            parts += map(_math, breaks.inline_pieces(part, room - 1))
            continue
        marks = None if isinstance(before, str) or not parts else _PUNCTUATION.match(part)
        if marks and marks[0]:  # no line starts with the comma that follows a formula
            parts[-1] = f'<span class="whole">{parts[-1]}{marks[0]}</span>'
        parts.append(text(part[marks.end() if marks else 0 :]))
    return "".join(parts)


def _equation(equation: Equation, room: float) -> str:
    """Each term is an element of its own, so the browser breaks lines at any width."""
    chain = breaks.sides(equation)
    left = (
        chain[0] if len(chain) > 1 and width(chain[0]) <= breaks.WIDEST_LEFT * room / 35 else None
    )
    room -= width(left) + 1
    steps = (
        "".join(_math(piece, display=True) for piece in breaks.pieces(side, room))
        for side in (chain if left is None else chain[1:])
    )
    lead = "" if left is None else _math(left, display=True)
    rest = "".join(f"<span>{step}</span>" for step in steps)
    return f'<div class="equation">{lead}<div>{rest}</div></div>'


def _table(table: Table, room: float) -> str:
    room = _TABLE_ROOMS[room]

    def row(cells: tuple[Line, ...], tag: str) -> str:
        texts = (_inline(cell, breaks.cell_room(room) + 1) for cell in cells)
        return f"<tr>{''.join(f'<{tag}>{cell}</{tag}>' for cell in texts)}</tr>\n"

    return "".join(
        f'<div class="table"><table>\n<thead>{row(part.header, "th")}</thead>\n'
        f"{''.join(row(cells, 'td') for cells in part.rows)}</table></div>"
        for part, _, _ in breaks.table_parts(table, room)
    )


def _for_both_widths(write: Callable[[float], str]) -> str:
    """Once if the same breaks serve a page and a phone; else the style sheet shows one of two."""
    wide, narrow = write(_WIDE), write(_NARROW)
    if wide == narrow:
        return wide
    return f'<div class="wide">{wide}</div>\n<div class="narrow">{narrow}</div>'


def _block(block: Block) -> str:
    match block:
        case Heading(line, level):
            return f"<h{level + 1}>{_inline(line, _NARROW * 0.6)}</h{level + 1}>"
        case Paragraph(line):
            return _for_both_widths(lambda room: f"<p>{_inline(line, room)}</p>")
        case Equation():
            return _for_both_widths(
                lambda room: "".join(_equation(e, room) for e in breaks.entrywise(block, room))
            )
        case Table():
            return _for_both_widths(partial(_table, block))
        case Code(source):
            return f"<pre><code>{chr(10).join(map(text, source.splitlines()))}</code></pre>"
        case Picture(svg, description):
            return f'<figure role="img" aria-label="{text(description)}">{svg}</figure>'
        case PageBreak():
            return "<hr>"


def _title(blocks: list[Block]) -> str:
    """The document's own title, or else its first formula."""
    for block in blocks:
        if isinstance(block, Heading) and block.level == 0:
            return plain_line(block.line)
        if isinstance(block, Equation):
            steps = (maths.row(maths.operator(sign), math) for sign, math in block.steps)
            title = plain(maths.row(block.left, *steps))
            return title if len(title) <= _LONGEST_TITLE else title[:_LONGEST_TITLE] + "…"
    return "symopt"


def write(blocks: list[Block], style: Style) -> str:
    language = _LANGUAGE_TAGS[style.lang]
    sheet = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    styles = f"<style>\n{sheet}</style>"
    body = "\n".join([f'<article class="symopt" lang="{language}">', *map(_block, blocks)])
    if style.fragment:
        return f"{styles}\n{body}\n</article>\n"
    return f"""<!DOCTYPE html>
<html lang="{language}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{text(_title(blocks))}</title>
<style>body {{ margin: 0 }} @page {{ margin: 18mm }}</style>
{styles}
</head>
<body>
{body}
</article>
</body>
</html>
"""
