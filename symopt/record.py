"""What a worked run did. Every output format is read from these types."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from symopt.arithmetic.number import Comparison


@dataclass(frozen=True, eq=False)
class Call:
    """A formula was evaluated. `parts` maps its symbols and subexpressions to their values."""

    formula: Any
    inputs: dict[str, Any]
    parts: dict[Any, Any]
    value: Any

    @property
    def key(self) -> str:
        return str(self.formula.name)


@dataclass(frozen=True, eq=False)
class Decision:
    """A branch was taken, because of this comparison."""

    key: str
    comparison: Comparison


@dataclass(frozen=True, eq=False)
class Note:
    """Something happened or was found; `key` names its wording."""

    key: str
    data: dict[str, Any] = field(default_factory=dict)


Entry = Call | Decision | Note


@dataclass(eq=False)
class Iteration:
    """A point of the run, and the work done from it.

    `facts` holds x, f and gradient, and whatever else the method reports (direction, step, ...).
    """

    facts: dict[str, Any]
    entries: list[Entry] = field(default_factory=list)


@dataclass(eq=False)
class Record:
    """A whole run: the work before the first point, then each iteration."""

    opening: list[Entry] = field(default_factory=list)
    iterations: list[Iteration] = field(default_factory=list)

    def add(self, entry: Entry) -> None:
        (self.iterations[-1].entries if self.iterations else self.opening).append(entry)

    def entries(self, key: str) -> list[Any]:
        """Every entry with this key, in order."""
        groups = [self.opening, *(iteration.entries for iteration in self.iterations)]
        return [entry for group in groups for entry in group if entry.key == key]
