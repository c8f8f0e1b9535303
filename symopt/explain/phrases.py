"""The wording of answers, from the TOML files in wording/: each key has a text per language."""

from __future__ import annotations

import tomllib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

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


def phrase(key: str, lang: str) -> str:
    return phrases()[key][lang]
