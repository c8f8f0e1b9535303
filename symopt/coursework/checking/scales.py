"""The factors by which a writer may have rescaled a direction."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

import sympy

from symopt.arithmetic.arrays import Vector
from symopt.coursework.checking.agreement import Written, coincide, rounded, size_of
from symopt.formulas.descent import gradient_norm

_SIMPLE = 12  # the largest term of a factor that a person would pick
_NEAR_ONE = 0.1


def _picks(d: Vector, ratio: Any, written: Written, implied: Iterable[Any]) -> Iterator[Any]:
    """Some factor fits almost any decimals, so only those that a person would pick are tried."""
    yield 1 / gradient_norm(d)
    size = float(ratio)
    if abs(size - 1) <= _NEAR_ONE:
        return  # more likely a wrong digit
    simple = Fraction(max(size, 1 / size)).limit_denominator(_SIMPLE) ** (1 if size > 1 else -1)
    picks = [1 / abs(entry) for entry in d if not entry.vanishes]
    if 1 in simple.as_integer_ratio() or max(simple.as_integer_ratio()) <= _SIMPLE:
        picks.append(ratio.arithmetic.number(sympy.Rational(*simple.as_integer_ratio())))
    if coincide(written.value, d * ratio):
        picks.append(ratio)
    yield from picks
    yield from implied


def scales_between(d: Vector, written: Written, implied: Iterable[Any]) -> Iterator[Any]:
    """Positive factors c with written = c·d. The writer's step asks for the `implied` ones."""
    place = max(range(len(d)), key=lambda i: size_of(d[i]) + int(d[i].symbolic))
    ratio = written.value[place] / d[place]
    if ratio > 0:
        scales = _picks(rounded(d), ratio, written, implied) if written.has_decimals else [ratio]
        yield from (scale for scale in scales if scale > 0 and written.agrees(d * scale))
