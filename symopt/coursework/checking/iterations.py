"""Which iteration a line without an index belongs to, from the lines above it."""

from __future__ import annotations

from collections.abc import Sequence

from symopt.coursework.checking.side_work import SIDE_WORK
from symopt.coursework.checking.statements import Statement
from symopt.coursework.checking.working import LAGGING

_ANCHORS = ("x", "gradient", "direction", "step")


class Place:
    """`index` is that of the iteration in hand, or None where the file leaves it open."""

    def __init__(self, first: int) -> None:
        self.first = first
        self.index: int | None = first
        self.seen: set[str] = set()  # in this iteration
        self.section: int | None = None
        self.offset: int | None = None  # from a heading's number to its index
        self.has_begun = False
        self.is_clear = True  # no work on the iteration before is likely to follow

    def enter(self, statement: Statement) -> None:
        """Headings count from 0 or from 1, as the first shows if no work stands before it."""
        if statement.section is None or statement.section == self.section:
            return
        if self.section is None and not self.has_begun and statement.section <= 1:
            self.offset = self.first - statement.section
        self.section = statement.section
        if self.offset is not None:
            self._move(self.section + self.offset)
            self.is_clear = True
        elif self.seen - {"x", "f", "gradient", "gradient_norm"}:
            self._move(None)

    def _move(self, index: int | None) -> None:
        if index != self.index:
            self.is_clear = not self.seen or "step" in self.seen
            self.index, self.seen = index, set()

    def note(self, quantity: str, index: int | None) -> None:
        if index is not None and quantity in _ANCHORS:
            self._move(index)
            self.seen.discard("unread")
        if index is not None and index == self.index:
            self.seen.add(quantity)
            self.has_begun |= quantity in ("direction", "step") or index != self.first

    def lose(self, statement: Statement) -> None:
        """After a line that cannot be read, and that may have ended the iteration."""
        label = statement.label
        if statement.sides and (label is None or label.meanings[0] in _ANCHORS):
            self.seen.add("unread")

    def index_for(self, quantity: str, later: Sequence[Statement]) -> int | None:
        is_headed = self.section is not None
        if self.index is None or "unread" in self.seen:
            return None
        if "step" in self.seen:
            if quantity in LAGGING:
                return self.index
            return self.index + 1 if quantity == "x" and is_headed else None
        if not (self.is_clear or "direction" in self.seen):
            return None
        if quantity in LAGGING:
            is_between = self.index > self.first and "direction" not in self.seen
            return self.index - 1 if is_between else None
        if quantity in SIDE_WORK:
            return self.index
        if quantity == "step":
            return self.index if is_headed or self.seen - {"x"} else None
        if not is_headed or quantity in self.seen:
            return None
        if quantity == "x":  # the start of the iteration, if its step is still to come
            below = (each.label for each in later if each.section == self.section)
            return self.index if any(b and b.meanings[0] == "step" for b in below) else None
        return self.index if quantity in ("f", "gradient", "gradient_norm", "direction") else None
