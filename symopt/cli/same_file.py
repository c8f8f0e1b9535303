"""Keeps an answer from being written over another file of the same command."""

from contextlib import suppress
from pathlib import Path

from symopt.errors import InputError


def keep_apart(output: Path | None, other: str | Path | None) -> None:
    if output is None or other is None:
        return
    same = output.resolve() == Path(other).resolve()
    with suppress(OSError):
        same = same or output.samefile(other)
    if same:
        raise InputError("{path} would be overwritten; choose another name", path=other).about("-o")
