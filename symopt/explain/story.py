"""Builds a document from wording keys and values. Narrators say what; this knows how."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import sympy

from symopt.arithmetic.arrays import Matrix, Vector
from symopt.arithmetic.linear import Cholesky
from symopt.arithmetic.number import Comparison, Number
from symopt.explain import maths
from symopt.explain.document import Block, Equation, Heading, Line, Paragraph, Table
from symopt.explain.expressions import Printer
from symopt.explain.markup import Markup
from symopt.explain.maths import Column, Grid, Math
from symopt.explain.phrases import phrase, phrases
from symopt.explain.style import Style
from symopt.explain.values import IN_PROSE, SIGNIFICANT_DIGITS, Shown, Values

_SPAN = re.compile(r"\$([^$]*)\$|(@[a-z_0-9]*[a-z0-9])", re.ASCII)
_MOST_DIGITS_TO_TELL_APART = 30
_AT_A_GLANCE = 10  # characters

Step = tuple[str, Math]


def _with_plurals(parts: list[str | Math]) -> Line:
    """Settle each "step(s)" by the count that stands before it."""
    return tuple(
        part.replace("(s)", "" if before == "1" else "s") if isinstance(part, str) else part
        for before, part in zip(["", *parts], parts, strict=False)
    )


class Story:
    """In wording, `$…$` holds markup, `@name` a value, and `@=name` a value after its = or ≈."""

    def __init__(self, style: Style) -> None:
        self.style = style
        self.blocks: list[Block] = []
        self.values = Values(style.decimals)
        self.letters: dict[str, str] = {}  # how the letters of the markup are to be written
        self.indices: dict[str, int] = {}  # k and j, inside an iteration
        self._hidden: set[str] = set()
        self.e_is_taken = False
        self._said: set[str] = set()

    def set_index(self, letter: str, value: int | None) -> None:
        self.indices.pop(letter, None)
        if value is not None:
            self.indices[letter] = value + self.style.first_index

    def hide_index(self, letter: str) -> None:
        """From here on g_k is plain g: there are no iterations to tell apart."""
        self._hidden.add(letter)

    def expression(self, value: Any, given: Mapping[Any, Math] | None = None) -> Math:
        """A SymPy expression or matrix, with `given` put in for its symbols."""
        printer = Printer(given, e_is_taken=self.e_is_taken)
        if not isinstance(value, sympy.MatrixBase):
            return printer(value)
        if len(value) == 1:
            return printer(value[0])
        if value.cols == 1:
            return Column(tuple(map(printer, value)))
        return Grid(tuple(tuple(map(printer, row)) for row in value.tolist()))

    def shown(self, value: Any, room: int = IN_PROSE) -> Shown:
        if isinstance(value, Shown):
            return value
        if isinstance(value, Number | Vector | Matrix | Cholesky | int):
            return self.values.show(value, room)
        if isinstance(value, Comparison):
            return Shown(self.comparison(value), exact=True)
        if isinstance(value, sympy.Basic | sympy.MatrixBase):
            return Shown(self.expression(value), exact=True)
        return Shown(value, exact=True)

    def inline(self, value: Any, room: int = IN_PROSE) -> Math:
        """A value that stands alone, with ≈ before it if it is rounded."""
        math, exact = self.shown(value, room)
        return math if exact else maths.row(maths.ROUGHLY, math)

    def comparison(self, comparison: Comparison) -> Math:
        """Both sides, with enough digits to tell them apart."""
        sides, digits = (comparison.left, comparison.right), SIGNIFICANT_DIGITS
        # A sum of surds or a long fraction cannot be compared by eye; its decimal can.
        rooms = [0 if side.exact and side.value.is_Add else _AT_A_GLANCE for side in sides]
        while digits < _MOST_DIGITS_TO_TELL_APART and comparison.true_relation in "<>≠":
            if len({self.values.decimal(side, digits) for side in sides}) > 1:
                break
            digits += 3
        before, after = map(self.inline, map(self.values.show, sides, rooms, [digits] * 2))
        return maths.row(before, maths.operator(comparison.true_relation), after)

    def math(self, markup: str, /, **values: Any) -> Math:
        def value_of(token: str) -> Math:
            value = values[token.lstrip("@=#")]
            if not token.startswith("@="):
                return self.inline(value)
            shown = self.shown(value)
            return maths.row(maths.operator(shown.relation), shown.math)

        return Markup(self.letters, self.indices, value_of, self._hidden).read(markup)

    def has(self, key: str) -> bool:
        return key in phrases()

    def line(self, key: str, /, **values: Any) -> Line:
        text, parts, done = phrase(key, self.style.lang), list[str | Math](), 0
        values = {**self.indices, **values}
        for match in _SPAN.finditer(text):
            parts.append(text[done : match.start()])
            done = match.end()
            parts += (
                self.cell(values[match[2][1:]]) if match[2] else [self.math(match[1], **values)]
            )
        return _with_plurals([part for part in (*parts, text[done:]) if part != ""])

    def cell(self, value: Any) -> Line:
        """Any value as a piece of a line. A string stays text; a tuple is a line already."""
        if value is None:
            return ()
        if isinstance(value, str | int):
            return (str(value),)
        if isinstance(value, tuple) and not isinstance(value, Shown):
            return value
        return (self.inline(value),)

    def add(self, block: Block) -> None:
        self.blocks.append(block)
        while self.values.unexplained:
            name, root = self.values.unexplained.pop(0)
            polynomial, decimal = self.values.polynomial_of(root), self.values.decimal(root)
            self.say("value.root", name=name, polynomial=polynomial, decimal=decimal)
        if self.values.shortened:
            self.say_once("value.shortened")

    def heading(self, key: str, /, level: int = 1, **values: Any) -> None:
        self.add(Heading(self.line(key, **values), level))

    def say(self, key: str, /, **values: Any) -> None:
        self.add(Paragraph(self.line(key, **values)))

    def say_once(self, key: str, /, **values: Any) -> None:
        if key not in self._said:
            self._said.add(key)
            self.say(key, **values)

    def result(self, value: Any, digits: int = SIGNIFICANT_DIGITS) -> list[Step]:
        """The last steps of an equation: the exact value, its decimal, or both."""
        shown = self.values.show(value, digits=digits)
        both = shown.exact and self.values.wants_decimal(value)
        return [
            (shown.relation, shown.math),
            *([("≈", self.values.decimal(value, digits))] if both else []),
        ]

    def equation(self, left: str | Math, *steps: Step) -> None:
        """A step that only repeats the one before it is left out."""
        first = self.math(left) if isinstance(left, str) else left
        kept: list[Step] = []
        for relation, math in steps:
            if math != (kept[-1][1] if kept else first):
                kept.append((relation, math))
            elif relation == "≈" and kept:
                kept[-1] = relation, math
        self.add(Equation(first, tuple(kept)))

    def state(self, left: str | Math, value: Any, digits: int = SIGNIFICANT_DIGITS) -> None:
        """left = value, for a value of a run or a SymPy one."""
        if isinstance(value, sympy.Basic | sympy.MatrixBase):
            self.equation(left, ("=", self.expression(value)))
        else:
            self.equation(left, *self.result(value, digits))

    def table(self, header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> None:
        cells = tuple(tuple(map(self.cell, row)) for row in rows)
        self.add(Table(tuple(map(self.cell, header)), cells))

    def abridged(self, items: Sequence[Any], head: int, tail: int) -> list[Any]:
        """The first and last items with None between them, unless all steps were asked for."""
        if self.style.all_steps or len(items) <= head + tail + 2:
            return list(items)
        return [*items[:head], None, *items[len(items) - tail :]]
