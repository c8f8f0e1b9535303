"""A rational φ(t) = f(x + td): where it is defined, where it is level, and how it ends."""

from __future__ import annotations

from typing import Any

from symopt.arithmetic.linear import difference
from symopt.arithmetic.roots import real_roots
from symopt.arithmetic.sign_changes import horner
from symopt.calculus.ratio import Polynomial, Ratio, differentiated, multiplied, subtracted, times


def value_of(p: Polynomial, t: Any) -> Any:
    """p(t), and 0 where that is rounding noise."""
    return difference(p[0], -t * horner(p[1:], t)) if len(p) > 1 else p[0]


class End:
    """One end of the part of the line around t = 0 on which φ is defined.

    `side` is +1 or −1, and `at` is None for an end at infinity. Where φ falls towards the end
    without reaching a least value, `limit` is what φ − φ(0) tends to, or None for −∞.
    """

    def __init__(self, side: int) -> None:
        self.side = side
        self.at: Any = None
        self.closed = False
        self.falls = False
        self.limit: Any = None

    def holds(self, t: Any) -> bool:
        """Whether t lies before this end."""
        return self.at is None or bool(self.side * t < self.side * self.at)

    def narrow(self, condition: Ratio, relation: str) -> None:
        """Move in to where `condition relation 0` first fails."""
        roots = [self.side * t for t in real_roots(condition.above)[:: self.side]]
        roots = [t for t in roots if t >= 0]
        for index, root in enumerate(roots):
            if relation == "≥":
                beyond = (root + roots[index + 1]) / 2 if index + 1 < len(roots) else 2 * root + 1
                if horner(times(condition.above, condition.below), self.side * beyond) > 0:
                    continue
            if self.holds(self.side * root):
                self.at, self.closed = self.side * root, relation == "≥"
            return


class Line:
    """`slope` is the numerator of φ′, `level` its roots in the domain, nearest to 0 first."""

    def __init__(self, phi: Ratio, conditions: list[tuple[Ratio, str]], whole: bool) -> None:
        self.phi = phi
        above, below = phi.above, phi.below
        if below is None:
            self.slope = differentiated(above)
            self.change = [0 * above[0], *above[1:]]
        else:
            self.slope = subtracted(
                multiplied(differentiated(above), below), multiplied(above, differentiated(below))
            )
            # The constant is dropped, not subtracted, so that a large offset in f costs no digits.
            self.change = subtracted(above, [b * above[0] / below[0] for b in below])
            self.change[0] = 0 * above[0]
        self.ends = [End(1), End(-1)] if whole else [End(1)]
        for end in self.ends:
            for condition, relation in conditions:
                end.narrow(condition, relation)
        self.roots = real_roots(self.slope)
        inside = [t for t in self.roots if all(end.holds(t) for end in self.ends)]
        self.level = [t for t in inside if t >= 0]
        if whole:
            self.level = sorted([*self.level, *(t for t in inside if t < 0)], key=abs)
        for end in self.ends:
            self._approach(end)

    def change_at(self, t: Any) -> Any:
        """φ(t) − φ(0)."""
        value = horner(self.change, t)
        return value if self.phi.below is None else value / horner(self.phi.below, t)

    def candidates(self) -> list[Any]:
        return [*self.level, *(end.at for end in self.ends if end.closed)]

    def _approach(self, end: End) -> None:
        above, below = self.change, self.phi.below
        if end.at is None:
            end.falls = bool(self.slope[-1] * end.side ** len(self.slope) < 0)
            if below is not None and len(above) <= len(below):
                end.limit = above[-1] / below[-1] if len(above) == len(below) else 0 * above[0]
        elif not end.closed:
            last = max([0 * end.at, *(end.side * t for t in self.level)])
            end.falls = bool(end.side * horner(self.slope, (end.side * last + end.at) / 2) < 0)
            if not end.falls:
                return
            below = below or [0 * above[0] + 1]
            while len(below) > 1 and value_of(below, end.at) == 0 and value_of(above, end.at) == 0:
                above, below = differentiated(above), differentiated(below)  # l'Hôpital's rule
            if value_of(below, end.at) != 0:
                end.limit = horner(above, end.at) / horner(below, end.at)
