"""An answer as blocks of prose and mathematics, in no particular format."""

from __future__ import annotations

from dataclasses import dataclass

from symopt.explain.maths import Math

Line = tuple[str | Math, ...]  # a string is always plain text, whoever wrote it


@dataclass(frozen=True)
class Heading:
    line: Line
    level: int  # 0 for a document's title, then 1 to 3


@dataclass(frozen=True)
class Paragraph:
    line: Line


@dataclass(frozen=True)
class Equation:
    """left = a = b ≈ c, as the left side and each relation with what follows it."""

    left: Math
    steps: tuple[tuple[str, Math], ...]


@dataclass(frozen=True)
class Table:
    header: tuple[Line, ...]
    rows: tuple[tuple[Line, ...], ...]


@dataclass(frozen=True)
class Code:
    """Python source to be pasted, so its lines and their indentation stay as they are."""

    text: str


@dataclass(frozen=True)
class Picture:
    """A plot, which only HTML shows."""

    svg: str
    description: str  # for a reader who cannot see it


@dataclass(frozen=True)
class PageBreak:
    """A new page in print, and a rule on a screen."""


Block = Heading | Paragraph | Equation | Table | Code | Picture | PageBreak
