"""Whether a written value agrees with a computed one."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy

from symopt.arithmetic.arrays import entries
from symopt.arithmetic.number import Number
from symopt.errors import TooLarge

# Relative errors that the computed value itself may carry: at 50 digits, and in floats.
WORKING_NOISE = 1e-24
MACHINE_NOISE = 1e-12
ZERO_NOISE = 1e-42  # of a value that should be 0, beside the size that it started with


def rounded(value: Any) -> Any:
    """At 50 digits, so that side work on it is quick and cannot end the run's exactness."""
    numbers = entries(value)
    if any(number.symbolic for number in numbers):
        return value
    arithmetic = numbers[0].arithmetic
    return arithmetic.round(value) if isinstance(value, Number) else value.map(arithmetic.round)


def size_of(value: Any) -> Any:
    """The largest absolute entry, as a plain number."""
    numbers = (each for each in entries(value) if not each.symbolic)
    return max((abs(n.arithmetic.rounded.convert(n.value)) for n in numbers), default=0)


def is_within(written: Number, value: Number, slack: Any, noise: Any) -> bool:
    if written.symbolic or value.symbolic:
        try:
            return written.exact and value.exact and bool((written - value).vanishes)
        except TooLarge:
            return False
    if written.exact and value.exact and written.value.is_Rational and value.value.is_Rational:
        if abs(written.value - value.value) <= slack:
            return True
        if not slack:
            return False
    convert = written.arithmetic.rounded.convert
    return bool(abs(convert(written.value) - convert(value.value)) <= convert(slack) + noise)


def coincide(first: Any, second: Any) -> bool:
    noise = size_of(first) * WORKING_NOISE
    pairs = zip(entries(first), entries(second), strict=True)
    return all(is_within(a, b, 0, noise) for a, b in pairs)


@dataclass(frozen=True, eq=False)
class Written:
    """A reading in the run's numbers, with the sign that the method itself uses."""

    value: Any
    slacks: tuple[sympy.Expr, ...]
    floor: Any  # the noise where a value should be 0
    has_decimals: bool

    def entries_agreeing(self, value: Any, leeway: int = 1) -> list[bool]:
        noise = size_of(value) * WORKING_NOISE + self.floor
        triples = zip(entries(self.value), entries(value), self.slacks, strict=True)
        return [is_within(mine, theirs, leeway * slack, noise) for mine, theirs, slack in triples]

    def agrees(self, value: Any, leeway: int = 1) -> bool:
        return all(self.entries_agreeing(value, leeway))
