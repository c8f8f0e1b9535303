"""Row reduction in which rounding noise is never taken for a value."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from symopt.arithmetic.arrays import Vector, total
from symopt.arithmetic.number import Number
from symopt.arithmetic.system import Arithmetic


def settled_sum(terms: Sequence[Number]) -> Any:
    """The sum, or 0 where it is rounded and has lost more than half its digits."""
    value = total(terms)
    if not value.exact and value * value <= value.roundoff * max(t * t for t in terms):
        return value - value
    return value


def echelon(matrix: Iterable[Iterable[Number]]) -> tuple[list[Vector], list[int]]:
    """The rows of the reduced echelon form that are not 0, and the columns of their pivots."""
    rows = [Vector(row) for row in matrix]
    pivots: list[int] = []
    for k in range(len(rows[0]) if rows else 0):
        done = len(pivots)
        usable = [i for i in range(done, len(rows)) if not rows[i][k].vanishes]
        usable.sort(key=lambda i: rows[i][k].symbolic)  # a plain pivot needs no assumption
        if not all(rows[i][k].exact for i in usable):
            usable.sort(key=lambda i: -abs(rows[i][k]))
        best = next((i for i in usable if rows[i][k] != 0), None)
        if best is None:
            continue
        pivot_row = rows[best] / rows[best][k]
        rows[best], rows[done] = rows[done], pivot_row
        for i, row in enumerate(rows):
            if i != done and not row[k].vanishes:
                pairs = zip(row, pivot_row, strict=True)
                rows[i] = Vector(
                    a if b.vanishes else settled_sum([a, -row[k] * b]) for a, b in pairs
                )
        pivots.append(k)
    return rows[: len(pivots)], pivots


def null_space(matrix: Iterable[Vector], size: int, arithmetic: Arithmetic) -> list[Vector]:
    """A basis, with one vector for each column that has no pivot."""
    rows, pivots = echelon(matrix)
    by_column = dict(zip(pivots, rows, strict=True))
    return [
        Vector(
            -by_column[k][free] if k in by_column else arithmetic.number(int(k == free))
            for k in range(size)
        )
        for free in range(size)
        if free not in by_column
    ]
