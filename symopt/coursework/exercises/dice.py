"""Seeded draws, and the small quadratics that exercises are made of."""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

Item = TypeVar("Item")
Pair = tuple[int, int]

LARGEST_COEFFICIENT = 9


class Dice:
    """Of the `random` module, only `random()` is promised to repeat on every Python version."""

    def __init__(self, seed: str) -> None:
        self._source = random.Random()
        self._source.seed(seed, version=2)

    def between(self, least: int, most: int) -> int:
        return least + int(self._source.random() * (most - least + 1))

    def pick(self, items: Sequence[Item]) -> Item:
        return items[self.between(0, len(items) - 1)]

    def sign(self) -> int:
        return self.pick((-1, 1))

    def pair(self, most: int) -> Pair:
        return self.between(-most, most), self.between(-most, most)

    def shuffled(self, items: Sequence[Item]) -> list[Item]:
        return sorted(items, key=lambda _: self._source.random())


def dot(u: Sequence[int], v: Sequence[int]) -> int:
    return sum(a * b for a, b in zip(u, v, strict=True))


class Bowl(NamedTuple):
    """The symmetric matrix [[a, b], [b, c]]."""

    a: int
    b: int
    c: int

    @classmethod
    def drawn(cls, dice: Dice, *, crossed: bool, unit: int = 2) -> Bowl:
        """Positive definite. With an even diagonal, ½xᵀQx has whole coefficients."""
        while True:
            a, c = (unit * dice.between(1, 5) for _ in range(2))
            bowl = cls(a, dice.sign() * dice.between(1, 4) if crossed else 0, c)
            if bowl.determinant > 0:
                return bowl

    @property
    def determinant(self) -> int:
        return self.a * self.c - self.b**2

    @property
    def adjugate(self) -> Bowl:
        return Bowl(self.c, -self.b, self.a)

    @property
    def terms(self) -> list[tuple[int, str]]:
        return [(self.a // 2, "x1**2"), (self.b, "x1*x2"), (self.c // 2, "x2**2")]

    def times(self, v: Pair) -> Pair:
        return self.a * v[0] + self.b * v[1], self.b * v[0] + self.c * v[1]

    def form(self, v: Pair) -> int:
        return dot(v, self.times(v))

    def tilted(self, x: Pair, gradient: Sequence[int]) -> list[tuple[int, str]]:
        """The terms of the quadratic that has this Hessian, and this gradient at x."""
        return [*self.terms, *linear([g - q for g, q in zip(gradient, self.times(x), strict=True)])]


def linear(coefficients: Sequence[int]) -> list[tuple[int, str]]:
    return [(coefficient, f"x{i}") for i, coefficient in enumerate(coefficients, start=1)]


def are_small(terms: Iterable[tuple[int, str]]) -> bool:
    return all(abs(coefficient) <= LARGEST_COEFFICIENT for coefficient, _ in terms)


def written(terms: Iterable[tuple[int, str]]) -> str:
    """As text that both symopt and SymPy read."""
    parts = (
        f"{'-' if factor < 0 else '+'} {'' if abs(factor) == 1 else f'{abs(factor)}*'}{monomial}"
        for factor, monomial in terms
        if factor
    )
    text = " ".join(parts)
    return text[2:] if text.startswith("+") else "-" + text[2:]
