"""The objective along a line, where that is a rational function of the step."""

from __future__ import annotations

from typing import Any

from symopt.calculus.line import Line
from symopt.calculus.ratio import NotRational, Ratio, as_ratio


def rational_line(formulas: Any, x: Any, d: Any, whole: bool) -> Line | None:
    """`formulas` gives f and the conditions of its domain, on any numbers."""
    moving = [Ratio([a, b]) if b else a for a, b in zip(map(float, x), map(float, d), strict=True)]
    try:
        phi, conditions = formulas(moving)
        return Line(as_ratio(phi), [(as_ratio(each), sign) for each, sign in conditions], whole)
    except NotRational:
        return None
