"""Gröbner bases that count their work, and the splitting of a system by factoring.

SymPy's own `groebner` cannot be stopped, and its running time cannot be told from its input.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import Any

import sympy

from symopt.calculus.systems.effort import Effort

Polynomial = Any  # an element of one of SymPy's sparse rings over the rationals

_MOST_TERMS_TO_FACTOR = 70
_MOST_LETTERS_TO_FACTOR = 8
_MOST_BITS_TO_FACTOR = 600
_BRANCH = 300


def bits_of(coefficient: Any) -> int:
    return int(coefficient.numerator.bit_length() + coefficient.denominator.bit_length())


def _width(ring: Any) -> int:
    """The cost of one operation on a monomial."""
    return 1 + int(ring.ngens) // 5


def remainder(p: Polynomial, basis: list[Polynomial], effort: Effort) -> Polynomial:
    """The normal form of p; the basis must be monic."""
    ring, p, rest = p.ring, p.copy(), p.ring.zero.copy()
    leads, width = [(g.LM, g) for g in basis], _width(ring)
    effort.spend(width * sum(map(len, basis)) // 4)
    while p:
        effort.spend(1 + width * (len(p) + len(leads)) // 4)
        monomial = p.leading_expv()
        for lead, g in leads:
            if (shift := ring.monomial_div(monomial, lead)) is not None:
                size = bits_of(p[monomial]) // 256
                effort.spend(len(g) * (width + size + size * size // 16))
                p = p._iadd_poly_monom(g, (shift, -p[monomial]))
                break
        else:
            rest[monomial] = p.pop(monomial)
    return rest


def groebner(polynomials: Iterable[Polynomial], effort: Effort) -> list[Polynomial]:
    """The reduced basis, by Buchberger's algorithm with his two criteria."""
    waiting = [p for p in polynomials if p]
    if not waiting:
        return []
    ring = waiting[0].ring
    waiting.sort(key=lambda p: ring.order(p.LM), reverse=True)
    found: list[Polynomial] = []
    leads: list[Any] = []
    pairs: dict[tuple[int, int], Any] = {}
    live: list[int] = []
    while waiting or pairs:
        effort.spend(1 + _width(ring) * (len(found) + len(pairs) // 4))
        if waiting:
            p = waiting.pop()
        else:
            i, j = min(pairs, key=lambda pair: ring.order(pairs[pair]))
            common = pairs.pop((i, j))
            if any(
                ring.monomial_div(common, lead) is not None
                and not {(min(i, k), max(i, k)), (min(j, k), max(j, k))} & pairs.keys()
                for k, lead in enumerate(leads)
                if k not in (i, j)
            ):
                continue
            first, second = (
                found[k].mul_monom(ring.monomial_div(common, leads[k])) for k in (i, j)
            )
            p = first - second
        if not (p := remainder(p, [found[k] for k in live], effort)):
            continue
        if p.is_ground:
            return [ring.one]
        lead = p.LM
        for k, other in enumerate(leads):
            if (common := ring.monomial_lcm(lead, other)) != ring.monomial_mul(lead, other):
                pairs[k, len(found)] = common
        live = [k for k in live if ring.monomial_div(leads[k], lead) is None] + [len(found)]
        found.append(p.monic())
        leads.append(lead)
    minimal = [found[k] for k in sorted(live, key=lambda k: ring.order(leads[k]))]
    return [remainder(g, minimal[:k], effort) for k, g in enumerate(minimal)]


def _is_plainly_irreducible(p: Polynomial) -> bool:
    """Without a monomial factor, ax + b cannot factor if a or b is a single term."""
    linear = (k for k, degree in enumerate(p.degrees()) if degree == 1)
    return any(sum(monomial[k] for monomial in p) in (1, len(p) - 1) for k in linear)


@lru_cache(maxsize=2048)
def factors_of(p: Polynomial) -> tuple[Polynomial, ...]:
    """The distinct monic factors. Of a large polynomial only single letters are taken out."""
    ring, lowest = p.ring, p.tail_degrees()
    letters = [x for x, power in zip(ring.gens, lowest, strict=True) if power]
    p = p.quo_term((lowest, p.LC))
    if p.is_ground:
        return tuple(letters)
    used = [x for x, degree in zip(ring.symbols, p.degrees(), strict=True) if degree]
    if (
        _is_plainly_irreducible(p)
        or len(p) > _MOST_TERMS_TO_FACTOR
        or len(used) > _MOST_LETTERS_TO_FACTOR
        or max(map(bits_of, p.values())) > _MOST_BITS_TO_FACTOR
        or (len(used) > 1 and len(used) * max(map(sum, p)) > _MOST_TERMS_TO_FACTOR)
    ):
        return (*letters, p)
    parts = p.set_ring(sympy.ring(used, sympy.QQ)[0]).factor_list()[1]
    return (*letters, *(part.set_ring(ring).monic() for part, _ in parts))


def components(
    polynomials: Iterable[Polynomial], effort: Effort, nonzero: Collection[Polynomial] = ()
) -> list[list[Polynomial]]:
    """Bases whose solutions together are the system's, apart from zeros of `nonzero`."""
    excluded = {factor for p in nonzero if p for factor in factors_of(p)}
    waiting = [([p for p in polynomials if p], False)]
    seen: set[frozenset[Polynomial]] = set()
    found: list[list[Polynomial]] = []
    while waiting:
        system, is_basis = waiting.pop()
        effort.spend(_BRANCH)
        for k, p in enumerate(system):
            factors = [factor for factor in factors_of(p) if factor not in excluded]
            if factors != [p.monic()]:
                effort.spend(_BRANCH * len(p))
                waiting += [([*system[:k], q, *system[k + 1 :]], False) for q in factors[::-1]]
                break
        else:
            if is_basis:
                if all(remainder(p, system, effort) for p in excluded):
                    found.append(system)
            elif (key := frozenset(basis := groebner(system, effort))) not in seen:
                seen.add(key)
                waiting.append((basis, True))
    return [
        basis
        for basis in found
        if not any(len(other) <= len(basis) and _within(basis, other, effort) for other in found)
    ]


def _within(basis: list[Polynomial], other: list[Polynomial], effort: Effort) -> bool:
    return other is not basis and not any(remainder(p, basis, effort) for p in other)


def is_finite(basis: list[Polynomial]) -> bool:
    """Whether there are finitely many complex solutions: each letter has a pure leading power."""
    pure = {p.LM.index(max(p.LM)) for p in basis if max(p.LM) == sum(p.LM)}
    return bool(basis) and len(pure) == basis[0].ring.ngens
