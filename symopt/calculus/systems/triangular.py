"""Back substitution in a lexicographic basis whose coefficients hold parameters, π or e.

Each division and each sign goes through the arithmetic, which states what it assumes.
"""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy

import sympy

from symopt.arithmetic.arrays import Vector
from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.number import Number
from symopt.arithmetic.roots import real_roots
from symopt.arithmetic.system import Arithmetic
from symopt.calculus.systems.ideals import Polynomial
from symopt.calculus.systems.settled import Settled


class FreeUnknown(Exception):
    """No equation is left for one of the unknowns."""


def _roots(terms: list[Number]) -> list[Number]:
    degree = len(terms) - 1
    if degree < 2 or terms[0].vanishes or not all(term.vanishes for term in terms[1:-1]):
        return real_roots(terms)
    power = -terms[0] / terms[-1]
    size = abs(power) ** sympy.Rational(1, degree)
    if degree % 2:
        return [size if power > 0 else -size]
    return [-size, size] if power > 0 else []


def _extended(basis: list[Polynomial], index: int, known: Vector) -> Iterator[Vector]:
    """`known` holds the values of the letters after the one at `index`."""
    ring = basis[0].ring
    at = Settled(ring.symbols[index + 1 :], known)
    lines = []
    for p in basis:
        if p.LM[index] and not any(p.LM[:index]):
            terms = [at(p.coeff_wrt(index, k).as_expr()) for k in range(p.LM[index] + 1)]
            while terms and terms[-1] == 0:
                terms.pop()
            lines += [(terms, p)] if terms else []
    if not lines:
        raise FreeUnknown
    lines.sort(key=lambda line: len(line[0]))
    for root in _roots(lines[0][0]):
        point = Vector([root, *known])
        if all(Settled(ring.symbols[index:], point)(p.as_expr()) == 0 for _, p in lines[1:]):
            yield from _extended(basis, index - 1, point) if index else [point]


def back_substituted(
    basis: list[Polynomial], given: list[sympy.Expr], base: Arithmetic
) -> list[Vector]:
    """The real solutions; `given` holds the values of the ring's last letters."""
    if not basis:
        raise FreeUnknown
    ring, known = basis[0].ring, Vector(map(Evaluation(copy(base)), given))
    count = ring.ngens - len(given)
    at = Settled(ring.symbols[count:], known)
    if any(at(p.as_expr()) != 0 for p in basis if not any(p.LM[:count])):
        return []
    return list(_extended(basis, count - 1, known))
