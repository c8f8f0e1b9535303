"""A LaTeX document, or the fragment that is its body."""

from __future__ import annotations

from symopt.explain.document import (
    Block,
    Code,
    Equation,
    Heading,
    Line,
    PageBreak,
    Paragraph,
    Table,
)
from symopt.explain.formats import breaks
from symopt.explain.formats.tex import CHINESE, TeX, escaped
from symopt.explain.style import Style

# Ems to a line: on this document's page, and on that of LaTeX's standard classes.
_ROOM, _FRAGMENT_ROOM = 39, 31
_ROWS_KEPT_TOGETHER, _FEW_ROWS = 14, 4  # the second, where cells wrap
_SMALL = 0.94  # at most: an em of \small over one of the text
_SECTIONS = {1: "section", 2: "subsection", 3: "subsubsection"}
_PACKAGES = "amsmath,amssymb,array,booktabs,longtable"
_LATIN_FONTS = r"""\usepackage{iftex}
\ifPDFTeX
  \usepackage[T1]{fontenc}
  \usepackage{lmodern}
\fi"""
_PAGE = r"""\usepackage[margin=25mm]{geometry}
\setlength{\mathindent}{2em}
\setlength{\parskip}{0.4em}"""
_OPENING = r"""\begingroup
\raggedright
\allowdisplaybreaks
\setlength{\abovedisplayskip}{0.4em}
\setlength{\belowdisplayskip}{0.4em}
\setlength{\LTpre}{0.6em}
\setlength{\LTpost}{0.6em}
\setlength{\tabcolsep}{0.55em}
\renewcommand{\arraystretch}{1.15}
\setcounter{MaxMatrixCols}{30}"""

_tex = TeX()


def _inline(line: Line, room: float, short: float = breaks.SHORT) -> str:
    return "".join(
        escaped(part)
        if isinstance(part, str)
        else "$" + r"\allowbreak ".join(map(_tex, breaks.inline_pieces(part, room, short))) + "$"
        for part in line
    ).strip()


def _heading(heading: Heading, room: float) -> str:
    text = _inline(heading.line, room / 2)
    if heading.level == 0:
        return rf"\begin{{center}}\LARGE\bfseries {text}\end{{center}}"
    return rf"\{_SECTIONS[heading.level]}*{{{text}}}"


def _equations(equations: list[Equation], room: float) -> str:
    lines = _tex.aligned(breaks.display_lines(equations, room))
    return f"\\begin{{align*}}\n{lines}\n\\end{{align*}}"


def _table(part: breaks.Part, room: float) -> str:
    """A long table may run over pages; its widths are fixed, so that one pass sets it right."""
    long = len(part.table.rows) > (_FEW_ROWS if any(part.wraps) else _ROWS_KEPT_TOGETHER)
    columns = "".join(
        rf">{{\raggedright\arraybackslash}}p{{{width:.1f}em}}" if wraps or long else "l"
        for width, wraps in zip(part.widths, part.wraps, strict=True)
    )
    header, *rows = (
        " & ".join(_inline(cell, breaks.cell_room(room)) for cell in row) + r" \\"
        for row in (part.table.header, *part.table.rows)
    )
    head = [r"\toprule", header, r"\midrule"]
    if long:
        opening, foot = rf"\begin{{longtable}}{{{columns}}}", r"\endhead\bottomrule\endfoot"
        return "\n".join([opening, *head, foot, *rows, r"\end{longtable}"])
    opening, end = rf"\begin{{center}}\begin{{tabular}}{{{columns}}}", r"\end{tabular}\end{center}"
    return "\n".join([opening, *head, *rows, r"\bottomrule", end])


def _code(source: str) -> str:
    """Escaped rather than verbatim, which a line of the source could end."""
    lines = (
        r"\mbox{}" + escaped(line).replace(" ", "\\ ").replace("'", r"\textquotesingle{}") + r"\par"
        for line in source.splitlines()
    )
    opening = r"\medskip{\ttfamily\footnotesize\frenchspacing\setlength{\parskip}{0pt}"
    return "\n".join([opening, *lines, r"}\medskip"])


def _body(blocks: list[Block], room: float) -> str:
    text, in_paragraph = _OPENING, False
    for block in breaks.grouped(blocks):
        match block:
            case Heading():
                text += "\n\n" + _heading(block, room)
            case Paragraph(line):
                text += "\n\n" + _inline(line, room - 4, room / 2)
            case list():
                # A display that opens a paragraph has an empty line above it; take that back.
                lead = "\n" if in_paragraph else "\n\n\\leavevmode\\vspace{-\\baselineskip}\n"
                text += lead + _equations(block, room)
            case Table():
                for part in breaks.table_parts(block, room / _SMALL):
                    text += f"\n\n{{\\small{_table(part, room / _SMALL)}}}"
            case Code(source):
                text += "\n\n" + _code(source)
            case PageBreak():
                text += "\n\n\\clearpage"
        in_paragraph = isinstance(block, Paragraph)
    return text + "\n\\par\\endgroup\n"


def write(blocks: list[Block], style: Style) -> str:
    body = _body(blocks, _FRAGMENT_ROOM if style.fragment else _ROOM)
    chinese = style.lang == "zh" or CHINESE.search(body)
    if style.fragment:
        return f"% Needs \\usepackage{{{_PACKAGES}{',ctex' if chinese else ''}}}\n{body}"
    lines = [
        *(["% !TeX program = xelatex"] if chinese else []),
        r"\documentclass[11pt,a4paper,fleqn]{article}",
        rf"\usepackage{{{_PACKAGES}}}",
        r"\usepackage[scheme=plain]{ctex}" if chinese else _LATIN_FONTS,
        _PAGE,
        rf"\begin{{document}}{chr(10)}{body}\end{{document}}",
    ]
    return "\n".join(lines) + "\n"
