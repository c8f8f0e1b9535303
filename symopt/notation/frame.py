"""The words around an objective: min or max, a head such as f(x) =, and subject to."""

from __future__ import annotations

import re
from typing import NamedTuple

from symopt.errors import InputError
from symopt.notation.characters import normalise

_GAP = r"(?:[\s$&]|\\[,;: \[(]|\\q?quad)*"
_TEXT = r"\\(?:text|mathrm|operatorname\*?)\s*\{\s*"
_LAYOUT = re.compile(r"\\(?:begin|end)\{(?:aligned|align\*?|equation\*?|gathered)\}")
_GOAL = re.compile(
    rf"{_GAP}(?:求\s*)?(?:{_TEXT}|\\)?(?:arg\s*\\?)?"
    r"(?P<word>(?:min|max)(?:imi[sz]e)?|最小化|最大化|极小化|极大化)(?:\s*\})?(?:\\limits)?"
    r"(?:_\{(?P<under>(?:[^{}]|\{[^{}]*\})*)\}|_\w)?\s*[:：]?",
    re.IGNORECASE,
)
_AFTER_NAME = r"\s*(?:(?:\\left)?[(（](?P<arguments>[^()（）=]*?)(?:\\right)?[)）])?\s*:?[=＝](?!=)"
_HEAD = re.compile(rf"{_GAP}(?:[fFgJQφ]|\\(?:var)?phi){_AFTER_NAME}")
_HEAD_AFTER_GOAL = re.compile(rf"{_GAP}(?:[^\W\d_]|\\[a-z]+){_AFTER_NAME}")
_SUBJECT_TO = re.compile(
    rf"(?:[,;，]|\\\\)?{_GAP}(?:{_TEXT})?(?:\bs\.\s?t\.|\bsubject to\b)(?:\s*\}})?", re.IGNORECASE
)
_REAL_SPACE = re.compile(
    r"(?:\\in|∈)\s*(?:\\math(?:bb|bf|rm)\s*\{?R\}?|\\?R|ℝ)\s*(?:\^\S+|[²³ⁿ])?\s*$"
)


class Frame(NamedTuple):
    """The objective is text[start:]; `arguments` are the variables that a head lists."""

    text: str
    start: int
    maximise: bool
    arguments: str | None
    constraints: list[str]


def _is_call(text: str, start: int) -> bool:
    """Whether `max` before text[start:] is the function: its bracket holds a comma of its own."""
    rest = re.sub(r"^\s*\\left|^\s*\\(?=\{)", "", text[start:]).lstrip()
    depth = 0
    for character in rest if rest[:1] in ("(", "（", "{") else "":
        depth += (character in "(（[{") - (character in ")）]}")
        if depth == 0:
            return False
        if depth == 1 and character in ",，":
            return True
    return False


def _constraints_under(goal: re.Match[str]) -> list[str]:
    """What stands under min: variables say nothing new, but a condition must not be lost."""
    under = _REAL_SPACE.sub("", goal["under"] or "")
    plain = normalise(under)[0]
    if re.search("[<>=]", plain):
        return [under]
    if re.search(r"\\in\b|[^\w\s,{}().\\]", plain):
        error = InputError("write this condition with =, <= or >=, or give it with --subject-to")
        raise error.at(goal.string, goal.start("under"))
    return []


def _rows(text: str) -> list[str]:
    """Constraints on the lines of a LaTeX alignment, one by one."""
    rows = [text] if "matrix}" in text else text.replace("&", " ").split("\\\\")
    return [row.strip(" \t\n,.，$") for row in rows if row.strip(" \t\n,.，$")]


def frame_of(text: str) -> Frame:
    if _LAYOUT.search(text):
        text = _LAYOUT.sub(" ", text if "matrix}" in text else text.replace("&", " "))
    text, *tails = (
        _SUBJECT_TO.split(text) if re.search(r"s\.\s?t\.|subject to", text, re.I) else [text]
    )
    constraints = [row for tail in tails for row in _rows(tail) or [tail]]
    start, maximise, head = 0, False, _HEAD.match(text)
    if (goal := _GOAL.match(text)) and not _is_call(text, goal.end()):
        maximise = goal["word"].lower().startswith(("max", "最大", "极大"))
        constraints = [*_constraints_under(goal), *constraints]
        start = goal.end()
        head = _HEAD_AFTER_GOAL.match(text, start)
    arguments = head["arguments"] if head else None
    is_list = (
        arguments and re.search("[,，]", arguments) and not re.search(r"\.\.|…|dots", arguments)
    )
    return Frame(
        text, head.end() if head else start, maximise, arguments if is_list else None, constraints
    )
