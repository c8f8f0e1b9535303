"""How a method writes on the record. A generated solver is the method with these calls removed."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from symopt.record import Call, Decision, Entry, Note, Record


class Worksheet:
    def __init__(self, record: Record) -> None:
        self.record = record
        self.quiet = 0
        self.last_calls: dict[str, Call] = {}

    def add(self, entry: Entry) -> None:
        if not self.quiet:
            self.record.add(entry)
        elif isinstance(entry, Call):
            self.last_calls[entry.key] = entry


_current: ContextVar[Worksheet | None] = ContextVar("worksheet", default=None)


@contextmanager
def recording(record: Record) -> Iterator[None]:
    token = _current.set(Worksheet(record))
    try:
        yield
    finally:
        _current.reset(token)


def write(entry: Entry) -> None:
    if sheet := _current.get():
        sheet.add(entry)


@contextmanager
def quietly(*, notes: bool = True) -> Iterator[None]:
    """Scratch work: formula calls and decisions inside are left off the record.

    Notes and reported facts stay on it, unless `notes` is False.
    """
    sheet = _current.get() or Worksheet(Record())
    record = sheet.record
    sheet.quiet += 1
    sheet.record = record if notes else Record()
    try:
        yield
    finally:
        sheet.quiet -= 1
        sheet.record = record


def is_quiet() -> bool:
    sheet = _current.get()
    return sheet is not None and sheet.quiet > 0


def show(formula: Any) -> None:
    """Put the latest quiet call of this formula on the record after all."""
    if sheet := _current.get():
        sheet.record.add(sheet.last_calls[formula.name])


def note(key: str, **data: Any) -> None:
    if sheet := _current.get():
        sheet.record.add(Note(key, data))


def decide(key: str, comparison: Any) -> bool:
    """Record a comparison, both sides and all, as the reason for a branch."""
    write(Decision(key, comparison))
    return bool(comparison)


def report(**facts: Any) -> None:
    """Attach results, such as the direction and the step, to the current iterate."""
    if (sheet := _current.get()) and sheet.record.iterations:
        sheet.record.iterations[-1].facts.update(facts)
