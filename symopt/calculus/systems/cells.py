"""A rational point in each open region on which some polynomials keep their signs.

This is cylindrical algebraic decomposition without the cells of lower dimension, so no
algebraic number is needed.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, count, pairwise

import sympy

from symopt.calculus.systems.effort import Effort
from symopt.calculus.systems.ideals import Polynomial, bits_of, factors_of

Sample = dict[sympy.Symbol, sympy.Rational]
_CELL = 100


def _distinct_factors(polynomials: Iterable[Polynomial]) -> list[Polynomial]:
    return list(dict.fromkeys(factor for p in polynomials if p for factor in factors_of(p)))


def _resultant(p: Polynomial, q: Polynomial, x: Polynomial, effort: Effort) -> Polynomial:
    ring = p.ring
    degrees = zip(ring.gens, p.degrees(), q.degrees(), strict=True)
    others = [y.as_expr() for y, a, b in degrees if (a or b) and y != x]
    if not others or not q.degree(x):
        return q if others else ring.one
    m, n = p.degree(x), q.degree(x)
    degree = m * max(map(sum, q)) + n * max(map(sum, p)) - m * n
    terms = min(math.comb(degree + len(others), degree), len(p) ** n * len(q) ** m)
    bits = max(map(bits_of, [*p.values(), *q.values()]))
    effort.spend(_CELL + terms * (terms + degree) * min(m, n) * (1 + bits // 32))
    small = sympy.ring([x.as_expr(), *others], sympy.QQ)[0]
    return p.set_ring(small).resultant(q.set_ring(small)).set_ring(ring)


def projection(
    polynomials: Iterable[Polynomial], x: Polynomial, effort: Effort
) -> list[Polynomial]:
    """Polynomials without x; where none is 0, the roots in x neither meet nor escape."""
    factors = _distinct_factors(polynomials)
    found = [p for p in factors if not p.degree(x)]
    moving = [p for p in factors if p.degree(x)]
    found += [p.coeff_wrt(x, p.degree(x)) for p in moving]
    pairs = [*((p, p.diff(x)) for p in moving), *combinations(moving, 2)]
    for p, q in pairs:
        found.append(_resultant(p, q, x, effort))
        if not found[-1]:
            effort.spend(effort.left + 1)  # a shared factor that was too large to find
    return _distinct_factors(found)


def _simple_between(low: sympy.Rational, high: sympy.Rational) -> sympy.Rational:
    if low < 0 < high:
        return sympy.S.Zero
    if high <= 0:
        return -_simple_between(-high, -low)
    above = (sympy.Rational(low.p * 2**k // low.q + 1, 2**k) for k in count())
    return next(value for value in above if value < high)


def _between_roots(polynomials: list[sympy.Poly], effort: Effort) -> list[sympy.Rational]:
    """A rational in each interval that the real roots leave, the simplest first."""
    effort.spend(_CELL + sum(p.degree() ** 3 for p in polynomials))
    width = sympy.Rational(1, 4)
    while polynomials:
        roots = sorted(ends for ends, _ in sympy.intervals(polynomials, eps=width, fast=True))
        gaps = [(left[1], right[0]) for left, right in pairwise(roots)]
        if not roots:
            break
        if all(low < high for low, high in gaps):
            first, last = roots[0][0], roots[-1][1]
            gaps += [(min(first, 0) - 2, first), (last, max(last, 0) + 2)]
            values = [_simple_between(*gap) for gap in gaps]
            return sorted(values, key=lambda value: (abs(value.p) + value.q, -value))
        effort.spend(_CELL * len(roots))
        width **= 2
    return [sympy.S.Zero]


def open_cells(
    polynomials: Iterable[Polynomial], letters: Sequence[Polynomial], effort: Effort
) -> Iterator[Sample]:
    """The polynomials may hold no other letters than these."""
    if not letters:
        yield {}
        return
    factors, x = _distinct_factors(polynomials), letters[0]
    for sample in open_cells(projection(factors, x, effort), letters[1:], effort):
        effort.spend(10 * sum(map(len, factors)))
        values = [(x.ring(symbol), value) for symbol, value in sample.items()]
        lines = [(p.subs(values) if values else p).as_expr() for p in factors if p.degree(x)]
        for value in _between_roots([sympy.Poly(p, x.as_expr()) for p in lines], effort):
            yield {**sample, x.as_expr(): value}
