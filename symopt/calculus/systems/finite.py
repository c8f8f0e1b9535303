"""The real points of a system with finitely many complex solutions.

A linear form t that separates the solutions has a minimal polynomial, and each unknown is a
polynomial in t. So the real solutions are as many as that polynomial's real roots.
"""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy
from itertools import count

import sympy

from symopt.arithmetic.arrays import Vector
from symopt.arithmetic.number import Number
from symopt.arithmetic.sign_changes import horner
from symopt.arithmetic.system import Arithmetic
from symopt.calculus.systems.effort import Effort
from symopt.calculus.systems.fields import RootArithmetic, T, in_powers, roots_of, simplest
from symopt.calculus.systems.ideals import Polynomial, bits_of, groebner, remainder
from symopt.errors import TooLarge

_MOST_SOLUTIONS = 64  # complex ones, of a system that does not split
_MOST_BITS = 900
_POINT = 1500


def _solution_count(basis: list[Polynomial]) -> int:
    """With multiplicity: the number of monomials that no leading monomial divides."""
    ring, leads = basis[0].ring, [p.LM for p in basis]
    level, total = {ring.zero_monom}, 0
    while level:
        total += len(level)
        if total > _MOST_SOLUTIONS:
            raise TooLarge("system")
        above = {ring.monomial_mul(m, x.LM) for m in level for x in ring.gens}
        level = {m for m in above if all(ring.monomial_div(m, lead) is None for lead in leads)}
    return total


def _in_terms_of(
    form: Polynomial, basis: list[Polynomial], effort: Effort
) -> tuple[Polynomial, list[Polynomial] | None]:
    size, powers = _solution_count(basis), [form.ring.one]
    for _ in range(size):
        powers.append(remainder(powers[-1] * form, basis, effort))
    bits = max((bits_of(c) for power in powers for c in power.values()), default=0)
    effort.spend(size**2 * sum(map(len, powers)) * (100 + bits) // 4000)
    return in_powers(powers, [remainder(x, basis, effort) for x in form.ring.gens])


def _parametrised(basis: list[Polynomial], effort: Effort) -> tuple[Polynomial, list[Polynomial]]:
    letters, simple = basis[0].ring.gens, []
    for x in letters[::-1]:
        minimal, coordinates = _in_terms_of(x, basis, effort)
        if coordinates is not None:
            return minimal, coordinates
        simple.append(sum(x**power * c for (power,), c in minimal.sqf_part().items()))
    basis = groebner([*basis, *simple], effort)  # now no solution is a multiple one
    for weight in count(1):
        form = sum(weight**k * x for k, x in enumerate(letters))
        minimal, coordinates = _in_terms_of(form, basis, effort)
        if coordinates is not None:
            break
    assert coordinates is not None
    return minimal, coordinates


def _rounded(
    coordinates: list[Polynomial], modulus: Polynomial, root: sympy.Expr, base: Arithmetic
) -> Vector:
    """Times the modulus's derivative, a coordinate has short coefficients and cancels little."""
    arithmetic, slope = copy(base), modulus.diff(T)

    def at_root(p: Polynomial) -> Number:
        value = sympy.Add(*(sympy.QQ.to_sympy(c) * root**k for (k,), c in p.items()))
        return arithmetic.round(arithmetic.number(value))

    return Vector(
        arithmetic.number(sympy.QQ.to_sympy(p.LC))
        if p.is_ground
        else at_root(p * slope % modulus) / at_root(slope)
        for p in coordinates
    )


def _exact(coordinates: list[Polynomial], root: sympy.Expr, base: Arithmetic) -> Vector:
    plain = copy(base)
    if not isinstance(root, sympy.CRootOf):
        terms = ([sympy.QQ.to_sympy(c) for c in p.to_dense()[::-1] or [0]] for p in coordinates)
        return Vector(horner(list(map(plain.number, each)), plain.number(root)) for each in terms)
    field = RootArithmetic(root, base.budget)
    point = Vector(map(field.of, coordinates))
    if root.poly.degree() in (4, 8):
        surds = point.map(simplest)
        parts = (term for each in surds for term in sympy.Add.make_args(each.value))
        if all((term**2).is_Rational for term in parts):
            return plain.adopt(surds)  # type: ignore[no-any-return]
    field.radicals = [p for p, value in zip(coordinates, point, strict=True) if value >= 0]
    return point


def real_points(basis: list[Polynomial], effort: Effort, base: Arithmetic) -> Iterator[Vector]:
    """Each point has an arithmetic of its own. One of too high a degree is rounded."""
    minimal, coordinates = _parametrised(basis, effort)
    for factor, _ in minimal.factor_list()[1]:
        if factor.degree() > 2 and max(map(bits_of, factor.values())) > _MOST_BITS:
            raise TooLarge("system")  # its roots could lie too close together to isolate
        reduced = [p % factor for p in coordinates]
        for root in roots_of(factor):
            effort.spend(_POINT * factor.degree())
            try:
                if factor.degree() > base.budget.degree:
                    raise TooLarge("degree")
                yield _exact(reduced, root, base)
            except TooLarge:
                yield _rounded(reduced, factor, root, base)
