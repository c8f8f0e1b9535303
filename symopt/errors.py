"""The one error that users see, and the signals that pass between symopt's parts."""

import difflib
import unicodedata
from collections.abc import Callable, Iterable
from typing import Self

_CONTEXT = 34


class InputError(ValueError):
    """Bad input. The English template is also the key of its translation."""

    def __init__(self, template: str, /, **values: object) -> None:
        super().__init__(template)
        self.template = template
        self.values = values
        self.suggestion: str | None = None
        self.subject: str | None = None
        self.place: tuple[str, int] | None = None

    def at(self, text: str, position: int) -> Self:
        """Point at a place in the user's text, unless an inner reader already did."""
        self.place = self.place or (text, position)
        return self

    def about(self, subject: str) -> Self:
        """Name the option or file that the message is about."""
        self.subject = self.subject or subject
        return self

    def suggesting(self, word: str, choices: Iterable[str]) -> Self:
        close = difflib.get_close_matches(word.lower(), list(choices), n=1, cutoff=0.55)
        self.suggestion = close[0] if close else None
        return self

    def describe(self, translate: Callable[[str], str] = str) -> str:
        message = translate(self.template).format(**self.values)
        if self.subject:
            message = f"{self.subject}: {message}"
        if self.suggestion:
            message += translate("; did you mean {name}?").format(name=self.suggestion)
        return message + (_pointer(*self.place) if self.place else "")

    def __str__(self) -> str:
        return self.describe()


def display_width(text: str) -> int:
    """Terminal columns that the text takes: Chinese characters take two."""
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in text
    )


def _pointer(text: str, position: int) -> str:
    start = max(0, position - _CONTEXT)
    shown = "".join(c if c.isprintable() else " " for c in text[start : position + _CONTEXT])
    lead = "…" if start else ""
    tail = "…" if position + _CONTEXT < len(text) else ""
    indent = display_width(lead + shown[: position - start])
    return f"\n  {lead}{shown}{tail}\n  {' ' * indent}^"


def choose(word: object, choices: Iterable[str]) -> str:
    """The word if it is one of the choices, else an error that lists them."""
    known = list(choices)
    if isinstance(word, str) and word in known:
        return word
    raise InputError(
        "{word!r} is unknown (choose from {choices})", word=word, choices=", ".join(known)
    ).suggesting(str(word), known)


class OutsideDomain(ValueError):
    """A function has no real value here. A ValueError, as in Python's `math`."""


class SingularMatrix(ArithmeticError):
    """A linear system has no unique solution."""


class TooLarge(Exception):
    """An exact value passed a size budget; `reason` is a key in the wording."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason
