"""Markdown with $…$ mathematics, in the dialect that both GitHub and Jupyter display."""

from __future__ import annotations

import re

from symopt.explain.document import Block, Code, Heading, Line, PageBreak, Paragraph, Table
from symopt.explain.formats import breaks
from symopt.explain.formats.tex import TeX
from symopt.explain.style import Style

_ROOM, _TABLE_ROOM = 38, 44  # ems
_TEXT = (
    {sign: "\\" + sign for sign in "`*_[]#|~"}
    | {"<": "&lt;", ">": "&gt;", "&": "&amp;"}
    # Mathematics is looked for after escapes are removed, but never across elements.
    | {"$": r"<span>\$</span>", "\\": r"<span>\\</span>"}
)


class _SafeTeX(TeX):
    """GitHub reads Markdown inside $…$ first, so this TeX holds nothing that Markdown changes."""

    symbols = TeX.symbols | {"<": r"\lt ", ">": r"\gt ", "[": r"\lbrack ", "]": r"\rbrack "}
    new_row, new_tall_row, thin_space = r"\cr", r"\cr", r"\thinspace "

    def text(self, text: str) -> str:
        if text == "_":
            return r"\underline{\enspace}"
        return rf"\text{{{text}}}" if text.isalnum() or text == " " else rf"\unicode{{{ord(text)}}}"

    def subscript(self, base: str) -> str:
        return "_" if base[-1:].isalnum() else " _ "  # }_{ could open an emphasis


_tex = _SafeTeX()


def _inline(line: Line, room: float) -> str:
    text, after_math = "", False
    for part in line:
        if isinstance(part, str):
            words = "".join(_TEXT.get(c, c) if c.isprintable() else " " for c in part)
            text += " " * (after_math and words[:1].isalnum()) + words
        else:
            # GitHub takes $ for the start of mathematics only after a space or a bracket.
            text += "" if text[-1:] in ("", " ", "(") else " "
            pieces = map(_tex.continuing, breaks.inline_pieces(part, room, room / 2 + 2))
            text += " ".join(f"${tex}$" for tex in pieces if tex)
        after_math = not isinstance(part, str)
    return text.strip()


def _paragraph(line: Line) -> str:
    """Text that starts like a list or a rule is neither."""
    return re.sub(r"^(\d+(?=[.)](?: |$))|(?=[-+=]))", r"\1\\", _inline(line, _ROOM))


def _table(table: Table) -> str:
    header, *rows = (
        "| " + " | ".join(_inline(cell, breaks.cell_room(_ROOM)) for cell in row) + " |"
        for row in (table.header, *table.rows)
    )
    return "\n".join([header, "|" + " :-- |" * len(table.header), *rows])


def write(blocks: list[Block], style: Style) -> str:
    parts: list[str] = []
    for block in breaks.grouped(blocks):
        match block:
            case Heading(line, level):
                parts.append(f"{'#' * (level + 1)} {_inline(line, _ROOM / 2)}")
            case Paragraph(line):
                parts.append(_paragraph(line))
            case list():
                lines = _tex.aligned(breaks.display_lines(block, _ROOM))
                parts.append(f"$$\n\\begin{{aligned}}\n{lines}\n\\end{{aligned}}\n$$")
            case Table():
                parts += (_table(part.table) for part in breaks.table_parts(block, _TABLE_ROOM))
            case Code(source):
                fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", source))])
                parts.append(f"{fence}python\n{source.rstrip()}\n{fence}")
            case PageBreak():
                parts.append("---")
    return "\n\n".join(parts) + "\n"
