"""A quotient of polynomials in the step, over any numbers. Evaluating f on these gives φ."""

from __future__ import annotations

from typing import Any

from symopt.arithmetic.linear import difference

HIGHEST_DEGREE = 40

Polynomial = list[Any]  # the constant term first


class NotRational(Exception):
    """φ is no rational function of the step, or one of too high a degree."""


def trimmed(p: Polynomial) -> Polynomial:
    while len(p) > 1 and p[-1] == 0:
        p = p[:-1]
    return p


def subtracted(p: Polynomial, q: Polynomial) -> Polynomial:
    shared = [difference(a, b) for a, b in zip(p, q, strict=False)]
    return trimmed([*shared, *p[len(q) :], *(-b for b in q[len(p) :])])


def multiplied(p: Polynomial, q: Polynomial) -> Polynomial:
    if len(p) + len(q) - 2 > 2 * HIGHEST_DEGREE:
        raise NotRational
    product = [p[0] * b for b in q]
    for i in range(1, len(p)):
        for j in range(len(q) - 1):
            product[i + j] = product[i + j] + p[i] * q[j]
        product.append(p[i] * q[-1])
    return product


def differentiated(p: Polynomial) -> Polynomial:
    return [k * p[k] for k in range(1, len(p))] or [0 * p[0]]


class Ratio:
    """above/below; `below` is None for a polynomial."""

    def __init__(self, above: Polynomial, below: Polynomial | None = None) -> None:
        if below is not None and len(below) == 1:
            above, below = [a / below[0] for a in above], None
        if max(len(above), len(below or ())) > HIGHEST_DEGREE + 1:
            raise NotRational
        self.above, self.below = above, below

    def __neg__(self) -> Ratio:
        return Ratio([-a for a in self.above], self.below)

    def __sub__(self, other: Any) -> Ratio:
        other = as_ratio(other)
        if self.below == other.below:
            return Ratio(subtracted(self.above, other.above), self.below)
        above = subtracted(times(self.above, other.below), times(other.above, self.below))
        return Ratio(above, times(self.below, other.below))

    def __rsub__(self, other: Any) -> Ratio:
        return as_ratio(other) - self

    def __add__(self, other: Any) -> Ratio:
        return self - (-as_ratio(other))

    def __mul__(self, other: Any) -> Ratio:
        other = as_ratio(other)
        return Ratio(trimmed(multiplied(self.above, other.above)), times(self.below, other.below))

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Any) -> Ratio:
        other = as_ratio(other)
        return Ratio(times(self.above, other.below), times(other.above, self.below))

    def __rtruediv__(self, other: Any) -> Ratio:
        return as_ratio(other) / self

    def __pow__(self, exponent: Any) -> Ratio:
        whole = round(float(exponent))
        if exponent != whole or whole == 0 or abs(whole) > HIGHEST_DEGREE:
            raise NotRational
        power = self
        for _ in range(abs(whole) - 1):
            power = power * self
        return power if whole > 0 else (self.above[0] * 0 + 1) / power

    def _refuse(self, *_: Any) -> Any:
        raise NotRational

    apply = __float__ = __abs__ = __rpow__ = __lt__ = __le__ = __gt__ = __ge__ = _refuse


def as_ratio(value: Any) -> Ratio:
    return value if isinstance(value, Ratio) else Ratio([value])


def times(p: Polynomial | None, q: Polynomial | None) -> Any:
    """A product in which None stands for 1."""
    return q if p is None else p if q is None else multiplied(p, q)
