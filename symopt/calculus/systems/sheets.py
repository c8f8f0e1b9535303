"""Whether a system with infinitely many complex solutions has a real curve or surface of them.

Some unknowns are free, and the others are roots of polynomials in them. Over each open cell of the
free unknowns, the real solutions form sheets on which each side condition keeps its sign. So one
sample per cell finds every sheet, and all other solutions lie over the cells' walls.
"""

from __future__ import annotations

from itertools import combinations
from typing import Any, NamedTuple

import sympy

from symopt.calculus.systems.cells import open_cells, projection
from symopt.calculus.systems.effort import Effort
from symopt.calculus.systems.ideals import Polynomial, factors_of, groebner

_VALUE = sympy.Dummy("value")


class Sheets(NamedTuple):
    dimension: int
    moving: set[sympy.Symbol]  # the unknowns that vary along a sheet
    walls: list[Polynomial]
    slices: list[list[Polynomial]]  # for each cell, equations that fix the free unknowns


def _free_unknowns(basis: list[Polynomial], ring: Any, effort: Effort) -> list[sympy.Symbol]:
    """A largest set of unknowns of which no leading monomial is made."""
    supports = [{k for k, power in enumerate(p.LM) if power} for p in basis]
    possible = [k for k in reversed(range(ring.ngens)) if {k} not in supports]
    for size in range(len(possible), 0, -1):
        for chosen in combinations(possible, size):
            effort.spend(1 + len(supports))
            if not any(support <= set(chosen) for support in supports):
                return [ring.symbols[k] for k in sorted(chosen)]
    return []


def sheets_of(
    basis: list[Polynomial], ring: Any, conditions: list[Polynomial], effort: Effort
) -> Sheets:
    free = _free_unknowns(basis, ring, effort)
    bound = [x for x in ring.symbols if x not in free]
    wide = sympy.ring([*bound, _VALUE, *free], sympy.QQ)[0]
    value, split = wide(_VALUE), len(bound)
    ordered = groebner((p.set_ring(wide) for p in basis), effort)
    leads = [
        wide({(0,) * split + m[split:]: c for m, c in p.items() if m[:split] == p.LM[:split]})
        for p in ordered
    ]
    walls, moving = projection(leads, value, effort), set(free)
    for index, p in enumerate([*map(ring, bound), *conditions]):
        extended = groebner([*ordered, value - p.set_ring(wide)], effort)
        eliminant = next(q for q in extended if not any(q.LM[:split]))
        walls += projection([eliminant, value] if index >= split else [eliminant], value, effort)
        if index < split and any(
            q.degree(value) and sum(q.degrees()) > q.degree(value) for q in factors_of(eliminant)
        ):
            moving.add(bound[index])
    walls = [p.set_ring(ring) for p in dict.fromkeys(walls)]
    cells = open_cells(walls, [ring(x) for x in free], effort)
    slices = [[ring(x - number) for x, number in cell.items()] for cell in cells]
    return Sheets(len(free), moving, walls, slices)
