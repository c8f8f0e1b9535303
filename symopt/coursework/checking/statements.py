"""Cuts an answer file into statements: a label, and the sides that it is said to equal."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace

from symopt.coursework.checking.labels import Label, read_label

LONGEST_LINE = 5000

_COMMENT = re.compile(r"(?:^|\s)(?:%|//).*|[#＃].*")
_LAYOUT = re.compile(
    r"\\(?:begin|end)\{(?:align|aligned|equation|gather|eqnarray|itemize|enumerate)\*?\}"
    r"|(?<!\\)\\[\[\]()]|^\s*```\w*|[`$]|^\s*[-=*_─]{3,}\s*$"
)
_BOLD = re.compile(r"(?<![\w)\]}])\*\*(\S.*?)\*\*(?![\w(])")
_ARRAY = re.compile(r"\\(begin|end)\{array\}(?:\{[lcr]+\})?")
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")
_NUMERALS = "一二三四五六七八九十"
_NUMBER = rf"(?:\d{{1,5}}|[{_NUMERALS}]+)"
_HEADING = re.compile(
    rf"\s*(?:(?:iteration|iter\.?|round|迭代)\s*(?P<after>{_NUMBER})"
    rf"|第\s*(?P<within>{_NUMBER})\s*(?:[次轮](?:迭代|搜索)?|步迭代)"
    rf"|(?:the\s+)?(?P<before>{'|'.join(_ORDINALS)}|\d{{1,5}}(?=st|nd|rd|th))\w*\s+iteration"
    rf"|(?P<step>step\s*\d+|第\s*{_NUMBER}\s*步|步骤\s*{_NUMBER})|解答?|solution|answer)"
    r"\s*[,，]?\s*(?:[(（]\s*k\s*[=＝]\s*(?P<k>\d{1,5})\s*[)）])?"
    r"\s*(?:(?<=[,，])|(?<=[,，]\s)|[:：](?=.*[=＝≈])|[:：.。]?\s*$)",
    re.IGNORECASE,
)
_COUNTER = re.compile(
    r"\s*(?:iteration\s*|当\s*)?k\s*[=＝]\s*(\d{1,5})\s*时?\s*(?:[:：,，;；]|$)", re.IGNORECASE
)
_ROUGHLY = r"\\(?:approx|simeq|doteq)(?![a-z])|~=|=~|[≈≃≅≐≒]"
_PIECE = re.compile(
    rf"(?P<rough>{_ROUGHLY})|(?P<parting>=>|[,，、;；。⇒⟹→]|\\\\|\\q?quad|\\Rightarrow|\\implies)"
    r"|(?P<order>[<>]=?|[≤≥＜＞⩽⩾≠]|!=|\\(?:[lg]eq?|[lg]t|neq?)(?![a-z]))"
    r"|(?P<equal>&?(?::=|==?|＝)&?)|(?P<open>\\begin\{\w*\}|[(\[{（【［])"
    r"|(?P<close>\\end\{\w*\}|[)\]}）】］])|\\.|.",
    re.DOTALL,
)


@dataclass(frozen=True)
class Statement:
    """`left` is the label's own text, and each side comes with whether ≈ stands before it."""

    line: int
    text: str
    left: str
    label: Label | None
    sides: tuple[tuple[str, bool], ...]
    compares: bool = False  # it ends in a comparison such as "> ε", which is cut off
    headed: bool = False  # it stands under a heading such as "Iteration 2" or "Step 2"
    section: int | None = None  # the number of the iteration in that heading


def _outermost(text: str) -> Iterator[re.Match[str]]:
    depth = 0
    for piece in _PIECE.finditer(text):
        depth -= bool(piece["close"])
        if depth == 0:
            yield piece
        depth += bool(piece["open"])


def _is_open(text: str) -> bool:
    return sum(bool(p["open"]) - bool(p["close"]) for p in _PIECE.finditer(text)) > 0


def _logical_lines(text: str) -> list[tuple[int, str]]:
    """A line goes on where a bracket is open, or where the next one starts with = or ≈."""
    lines: list[tuple[int, str]] = []
    for number, raw in enumerate(text.split("\n"), start=1):
        visible = "".join(c for c in raw if unicodedata.category(c) != "Cf")
        line = _ARRAY.sub(r"\\\1{matrix}", _LAYOUT.sub(" ", _COMMENT.sub("", visible)))
        line = (_BOLD.sub(r"\1", line) if len(line) <= LONGEST_LINE else line).strip()
        if not line:
            continue
        first, before = lines[-1] if lines else (0, "")
        has_sign = re.search(f"[=＝]|{_ROUGHLY}", line)
        if len(before) > LONGEST_LINE:
            lines.append((number, line))
        elif _is_open(before) and not has_sign:
            ends_row = re.search(r"[\d)\]}]$", before) and not before.endswith("matrix}")
            ends_row = ends_row and not re.match(r"[)\],;]|\\end|\\\\", line)
            lines[-1] = first, f"{before}{';' if ends_row else ''} {line}"
        elif before and (
            re.match(f"&?\\s*(?:=(?!>)|＝|{_ROUGHLY})", line)
            or (before[-1] in "=＝≈" and not has_sign)
        ):
            lines[-1] = first, before.removesuffix("\\\\") + " " + line
        else:
            lines.append((number, line))
    return lines


def _next_label(side: str, k: int | None) -> tuple[int, int] | None:
    """Where a side between two signs ends and the next statement's label starts, if one does."""
    pieces = list(_outermost(side))
    for piece in pieces:
        if piece["parting"] and read_label(side[piece.end() :], k):
            return piece.span()
    for piece in reversed(pieces):
        if piece["parting"] and any(map(str.isalpha, side[piece.end() :].replace("T", ""))):
            return piece.span()
    for piece in pieces:
        head = side[: piece.start()].strip()
        if piece[0] in "+-−" and head:
            break  # in a sum, a name after a number is its factor
        is_value = re.search(r"[\d)\]）}ᵀT]$", head) and not re.search(r"[a-z]_|[gdxH]", head)
        if piece[0].isspace() and is_value and read_label(side[piece.end() :], k):
            is_matrix = re.search(r"\]\s*\]|;", head)
            return piece.span() if not is_matrix or side[piece.end()].isspace() else None
    return None


def _trimmed(side: str) -> str:
    side = re.sub(r"(?:\\\\|\\q?quad|[\s,，;；。、&])+$", "", side)
    return re.sub(r"(?<!\.)\.$", "", side).strip()


def _statement(
    number: int, line: str, left: str, sides: list[tuple[str, bool]], k: int | None
) -> Statement:
    head = number, line, left.strip(), read_label(left, k)
    for position, (side, roughly) in enumerate(sides):
        for sign in (piece for piece in _outermost(side) if piece["order"]):
            value = side[: sign.start()].strip(), roughly
            return Statement(*head, (*sides[:position], value), compares=True)
    return Statement(*head, tuple(sides))


def _statements_in(number: int, line: str, k: int | None) -> Iterator[Statement]:
    signs = [piece for piece in _outermost(line) if piece["equal"] or piece["rough"]]
    signs = signs or list(re.finditer("(?P<rough>(?!))|[:：]", line))[-1:]
    left, sides = line[: signs[0].start()] if signs else line, list[tuple[str, bool]]()
    for sign, following in zip(signs, [*signs[1:], None], strict=False):
        side = line[sign.end() : following.start() if following else None]
        cut = _next_label(side, k) if following else None
        sides.append((_trimmed(side[: cut[0]] if cut else side), bool(sign["rough"])))
        if cut:
            yield _statement(number, line, left, sides, k)
            left, sides = side[cut[1] :], []
    yield _statement(number, line, left, sides, k)


def _number_in(heading: re.Match[str]) -> int | None:
    word = (heading["after"] or heading["within"] or heading["before"] or "").lower()
    if not word or word.isdecimal():
        return int(word) if word else None
    if word in _ORDINALS:
        return _ORDINALS.index(word) + 1
    tens, ten, units = (_NUMERALS.index(p[0]) + 1 if p else 0 for p in word.partition("十"))
    return (tens or 1) * ten + units if ten else tens


def statements_of(text: str) -> Iterator[Statement]:
    """Every line that is not blank, a comment or a heading gives at least one."""
    k, headed, section = None, False, None
    for number, line in _logical_lines(text):
        if len(line) > LONGEST_LINE:
            yield Statement(number, line, "", None, ())
            continue
        if heading := _HEADING.match(line):
            line, k = line[heading.end() :], int(heading["k"]) if heading["k"] else None
            section = section if heading["step"] else _number_in(heading)
            headed = bool(heading["step"]) or section is not None
        if counter := _COUNTER.match(line):
            line, k = line[counter.end() :], int(counter[1])
        if line.strip():
            for statement in _statements_in(number, line.strip(), k):
                yield replace(statement, headed=headed, section=section)
