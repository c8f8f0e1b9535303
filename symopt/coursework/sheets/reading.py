"""Reads a sheet. This is a stored format: a file of version 1 must open in every later release."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from symopt.decoding import read_text
from symopt.errors import InputError, choose
from symopt.explain.style import Style
from symopt.notation.names import split_bindings
from symopt.notation.values import about

VERSION = 1
STATUSES = (
    *("converged", "step-limit", "stalled", "singular-hessian", "not-descent", "unbounded"),
    *("diverged", "outside-domain"),
)
# For each command, its options as Python keywords, each a "flag", a "value" or a "list".
Commands = Mapping[str, Mapping[str, str]]

_MOST_BYTES = 2_000_000
_STYLE = {"first_index": "value", "step_letter": "value", "decimals": "value", "all_steps": "flag"}
_OF_A_PROBLEM = {"name": "value", "command": "value", "plot": "flag", **_STYLE}
_OF_A_SHEET = {"title": "value", "lang": "value", "plot": "flag", **_STYLE}
_SYNONYMS = {
    **dict.fromkeys(("f", "formula", "function"), "objective"),
    **dict.fromkeys(("constraint", "constraints"), "subject_to"),
    "version": "format",
    "start": "x0",
    "language": "lang",
    "title": "name",
    "name": "title",
}
# What a word processor or a Chinese keyboard puts in place of TOML's own signs.
_TYPED = str.maketrans(
    "“”„＂‘’＝，［］【】｛｝＃\u00a0\u3000\u202f", '""""\'\'=,[][]{}#   ', "\u200b"
)
# In double quotes, TOML reads the \f of \frac as a control character.
_LOST_BACKSLASH = re.compile(r"[\b\f\r]|\t(?:frac|imes|an|heta|au|op|ext)|\n(?:abla|u\b)")


@dataclass(frozen=True)
class Entry:
    """One problem: a command with its keywords."""

    command: str
    keywords: dict[str, Any]
    style: dict[str, Any]
    plot: bool | None
    expect: str | None


@dataclass(frozen=True)
class SheetFile:
    title: str | None
    style: dict[str, Any]
    plot: bool
    tables: list[dict[str, Any]]


def _value(value: Any) -> Any:
    """As the command line would give it, or a list of such."""
    if isinstance(value, list):
        return [_value(item) for item in value]
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError("text in quotes, a number or a list is needed")
    if isinstance(value, str) and _LOST_BACKSLASH.search(value):
        raise InputError("put LaTeX in 'single quotes', where a backslash stays a backslash")
    return str(value).strip()


def _bindings(value: Any) -> dict[str, Any]:
    if isinstance(value, dict):
        return {name: _value(item) for name, item in value.items()}
    return split_bindings(map(str, _value(value if isinstance(value, list) else [value])))


def _checked(name: str, kind: str, value: Any) -> Any:
    if kind == "flag":
        if not isinstance(value, bool):
            raise InputError("true or false is needed")
        return value
    if name == "let":
        return _bindings(value)
    if isinstance(value, list) and name in (*_OF_A_PROBLEM, *_OF_A_SHEET, "objective", "method"):
        raise InputError("one value is needed, not a list")
    return _value([value] if kind == "list" and not isinstance(value, list) else value)


def _unknown(key: str, known: Collection[str]) -> InputError:
    error = InputError("unknown key {name!r}", name=key)
    word = key.lower().strip("-").replace("-", "_")
    word = _SYNONYMS[word] if _SYNONYMS.get(word) in known else word
    return error.suggesting(word.replace("_", "-"), [name.replace("_", "-") for name in known])


def _keywords(table: Mapping[str, Any], kinds: Mapping[str, str]) -> dict[str, Any]:
    found = {}
    for key, value in table.items():
        name = key.replace("-", "_")
        if name not in kinds:
            raise _unknown(key, kinds)
        with about(key):
            if name in found:
                raise InputError("{name} is named twice", name=key)
            found[name] = _checked(name, kinds[name], value)
    return found


def entry_of(table: Mapping[str, Any], commands: Commands) -> Entry:
    with about("command"):
        command = choose(table.get("command", "solve"), commands)
    kinds = {**commands[command], **_OF_A_PROBLEM}
    kinds |= {"expect": "value"} if command == "solve" else {}
    for key in table:
        name = key.replace("-", "_")
        if name not in kinds and (homes := [c for c in commands if name in commands[c]]):
            raise InputError('{name} needs command = "{command}"', name=key, command=homes[0])
    keywords = _keywords(table, kinds)
    style = {name: keywords.pop(name) for name in _STYLE if name in keywords}
    own = {name: keywords.pop(name, None) for name in ("name", "command", "plot", "expect")}
    with about("expect"):
        expect = own["expect"] and choose(own["expect"], STATUSES)
    return Entry(command, keywords, style, own["plot"], expect)


def _parsed(text: str) -> dict[str, Any]:
    def parse(source: str) -> dict[str, Any]:
        # A decimal stays as it was typed, to be read exactly.
        return tomllib.loads(source, parse_float=lambda digits: digits.replace("_", ""))

    try:
        return parse(text)
    except (ValueError, RecursionError) as error:
        with suppress(ValueError, RecursionError):
            return parse(text.translate(_TYPED))
        cause = str(error)[:200]
    if re.search("escape|hex value", cause, re.IGNORECASE):
        raise InputError(
            "this is not valid TOML: {cause}; put LaTeX in 'single quotes'", cause=cause
        )
    raise InputError("this is not valid TOML: {cause}", cause=cause)


def read_sheet(path: str | Path) -> SheetFile:
    """Faults of the whole file are raised here; those of one problem, by `entry_of`."""
    text = read_text(path, _MOST_BYTES)
    with about(str(path)):
        table = _parsed(text)
        digits = re.fullmatch(r"([1-9][0-9]{0,8})(?:\.0)?", str(table.pop("format", "")))
        version = int(digits[1]) if digits else None
        # A newer sheet may have keys that this release would call misspelt.
        if version and version > VERSION:
            raise InputError(
                "this sheet has format {found}, but this symopt reads only {known}; upgrade it",
                found=version,
                known=VERSION,
            )
        tables = table.pop("problem", [])
        keywords = _keywords(table, {**_OF_A_SHEET, "problem": "list", "format": "value"})
        if version is None:
            raise InputError("a sheet begins with its format version, the line: format = 1")
        tables = [tables] if isinstance(tables, dict) else tables
        if not (tables and isinstance(tables, list) and all(isinstance(t, dict) for t in tables)):
            raise InputError("there is no problem here; begin each with the line [[problem]]")
        title, plot = keywords.pop("title", None), keywords.pop("plot", False)
        Style.of(keywords)
    return SheetFile(title, keywords, plot, tables)
