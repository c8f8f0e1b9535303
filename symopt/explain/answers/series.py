"""The Taylor series that decides a stationary point whose Hessian is singular."""

from __future__ import annotations

from typing import Any

import sympy

from symopt.arithmetic.arrays import Matrix, Vector, entries
from symopt.arithmetic.number import Number
from symopt.explain import maths
from symopt.explain.maths import Atom, Math
from symopt.explain.story import Story
from symopt.explain.values import Shown

_MOST_TERMS = 4


def readable(value: Any) -> Any:
    """Rounded if it is written in a root of a polynomial, whose powers tell a reader nothing."""
    if not any(number.exact and number.value.has(sympy.CRootOf) for number in entries(value)):
        return value
    if isinstance(value, Vector | Matrix):
        return value.map(lambda number: number.arithmetic.round(number))
    return value.arithmetic.round(value)


class _Writer:
    def __init__(self, story: Story, centre: dict[sympy.Symbol, Number]) -> None:
        self.story, self.centre, self.exact = story, centre, True

    def _signed(self, number: Number) -> tuple[str, Math]:
        negative = number.value.could_extract_minus_sign() if number.exact else bool(number < 0)
        shown = self.story.shown(-number if negative else number)
        self.exact &= shown.exact
        return "−" if negative else "+", shown.math

    def shift(self, name: sympy.Symbol) -> Math:
        letter = self.story.expression(name)
        if self.centre[name].vanishes:
            return letter
        return maths.summed([("+", letter), self._signed(-self.centre[name])])

    def series(self, terms: dict[Any, Number], letters: list[Math], most: int | None) -> Shown:
        """With `most`, only that many terms, and dots for the rest."""
        parts = []
        for powers in sorted(terms, key=lambda m: (sum(m), [-power for power in m]))[:most]:
            sign, size = self._signed(readable(terms[powers]))
            pairs = zip(letters, powers, strict=True)
            factors = [x if k == 1 else maths.raised(x, maths.number(k)) for x, k in pairs if k]
            parts.append((sign, maths.product([size, *factors][size == maths.number(1) :])))
        dots = [("+", Atom("…", "sign"))] if most else []
        return Shown(maths.summed([*(parts or [("+", maths.number(0))]), *dots]), self.exact)


def tell_series(evidence: dict[str, Any], story: Story, introduction: str) -> dict[str, Any]:
    """Returns the values that the conclusion's wording needs."""
    writer, values = _Writer(story, evidence["centre"]), {}
    letters = [writer.shift(name) for name in evidence["free"]]
    if evidence["shifts"]:
        story.say(introduction, names=maths.listed(map(story.expression, evidence["shifts"])))
        for name, terms in evidence["shifts"].items():
            left, shown = writer.shift(name), writer.series(terms, letters, _MOST_TERMS)
            story.equation(left, (shown.relation, shown.math))
    story.say("point.series-there" if evidence["shifts"] else "point.series")
    highest = max(map(sum, evidence.get("leading", [()])))
    most = max(_MOST_TERMS, sum(sum(powers) <= highest for powers in evidence["series"]))
    shown = writer.series(evidence["series"], letters, most)
    story.equation("f(x) − f(x^*)", (shown.relation, shown.math))
    if "leading" in evidence:
        values["leading"] = writer.series(evidence["leading"], letters, None)
    for curve in evidence.get("curves", ()):
        pairs = zip(letters, map(story.expression, curve["path"]), strict=True)
        path = maths.listed(maths.row(x, maths.operator("="), value) for x, value in pairs)
        term = writer.series(curve["term"], [story.math("t")], 1)
        if len(letters) > 1:
            story.say("point.curve", path=path, term=term)
    return values
