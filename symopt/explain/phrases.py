"""The wording of answers, from the TOML files in wording/: each key has a text per language."""

from __future__ import annotations

import tomllib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from symopt.errors import InputError

_FOLDER = Path(__file__).with_name("wording")


def _flattened(table: dict[str, Any], prefix: str) -> Iterator[tuple[str, dict[str, str]]]:
    for name, value in table.items():
        if isinstance(value.get("en"), str):
            yield prefix + name, value
        else:
            yield from _flattened(value, f"{prefix}{name}.")


@cache
def phrases() -> dict[str, dict[str, str]]:
    found: dict[str, dict[str, str]] = {}
    for path in sorted(_FOLDER.glob("*.toml")):
        for key, texts in _flattened(tomllib.loads(path.read_text(encoding="utf-8")), ""):
            if found.setdefault(key, texts) is not texts:
                raise KeyError(f"{key} is worded twice, the second time in {path.name}")
    return found


@cache
def error_templates() -> dict[str, str]:
    """The Chinese of each English template."""
    paths = sorted((_FOLDER / "errors").glob("*.toml"))
    tables = (tomllib.loads(path.read_text(encoding="utf-8")) for path in paths)
    return {template: text for table in tables for template, text in table.items()}


def translated(template: str, lang: str) -> str:
    return error_templates().get(template, template) if lang == "zh" else template


def error_message(error: InputError, lang: str) -> str:
    return error.describe(lambda template: translated(template, lang))


def phrase(key: str, lang: str) -> str:
    return phrases()[key][lang]
