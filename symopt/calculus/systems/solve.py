"""All real solutions of an algebraic system: isolated points, and families of them."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import sympy

from symopt.arithmetic.arrays import Vector
from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.rows import echelon
from symopt.arithmetic.system import Arithmetic
from symopt.calculus.function import Function, degree_bound
from symopt.calculus.systems.effort import Effort
from symopt.calculus.systems.finite import real_points
from symopt.calculus.systems.ideals import Polynomial, components, is_finite
from symopt.calculus.systems.lifting import NotAlgebraic, essential_factors, lifted
from symopt.calculus.systems.settled import Settled
from symopt.calculus.systems.sheets import sheets_of
from symopt.calculus.systems.triangular import FreeUnknown, back_substituted
from symopt.errors import TooLarge
from symopt.notation.scalars import Condition

_LEXICOGRAPHIC = 40_000  # that order reads best, but on larger systems it is far slower
_SAME = sympy.Rational(1, 10**40)


class System(NamedTuple):
    """Solutions outside `domain` are dropped, and so are families that miss `wanted`.

    Solutions that share their first `visible` unknowns count as one.
    """

    equations: Sequence[sympy.Expr]
    unknowns: tuple[sympy.Symbol, ...]
    visible: int
    domain: Sequence[Condition] = ()
    wanted: Sequence[Condition] = ()


class Family(NamedTuple):
    """The real solutions of `equations`. Without samples it is not known whether there are any."""

    equations: list[sympy.Expr]
    dimension: int | None
    samples: list[Vector]


@dataclass
class Solutions:
    points: list[Vector] = field(default_factory=list)
    families: list[Family] = field(default_factory=list)
    branches: list[list[sympy.Expr]] = field(default_factory=list)  # triangular, for the reader
    is_linear: bool = False
    trimmed: bool = False  # solutions were dropped for missing the conditions


def same_point(a: Sequence[Any] | Vector, b: Sequence[Any] | Vector) -> bool:
    for u, v in zip(a, b, strict=True):
        if u.symbolic or v.symbolic:
            if sympy.factor(u.value - v.value) != 0:
                return False
        elif u.exact and v.exact and u.value.is_Rational and v.value.is_Rational:
            if u.value != v.value:
                return False
        elif abs(u.arithmetic.round(u) - v) > abs(u.arithmetic.round(u)) * _SAME:
            return False
    return True


def _linear(system: System, base: Arithmetic, effort: Effort) -> Solutions | None:
    """None for a family that has to be cut down to its conditions."""
    unknowns, size, arithmetic = system.unknowns, len(system.unknowns), copy(base)
    at_origin = Evaluation(arithmetic, dict.fromkeys(unknowns, arithmetic.number(0)))
    partials = Function(sympy.S.Zero, unknowns).partials
    matrix = [[*map(at_origin, partials(e)), -at_origin(e)] for e in system.equations]
    effort.spend(size * sum(not entry.vanishes for row in matrix for entry in row))
    rows, pivots = echelon(matrix)
    if size in pivots:
        return Solutions()
    by_column = dict(zip(pivots, rows, strict=True))
    point = Vector(by_column[k][-1] if k in pivots else arithmetic.number(0) for k in range(size))
    if len(pivots) == size:
        inside = Settled(unknowns, point).meets(system.domain)
        return Solutions([point] if inside else [], is_linear=True, trimmed=not inside)
    moves = any(
        k not in by_column or sum(not a.vanishes for a in by_column[k].items[:size]) > 1
        for k in range(system.visible)
    )
    if system.domain or system.wanted or not moves or not arithmetic.is_exact:
        return None
    equations = [
        sympy.Add(*(a.value * x for a, x in zip(row, (*unknowns, -1), strict=True))) for row in rows
    ]
    return Solutions(families=[Family(equations, size - len(pivots), [point])])


class _Solver:
    def __init__(self, system: System, base: Arithmetic, effort: Effort) -> None:
        self.system, self.base, self.effort = system, base, effort
        self.lifting = lifting = lifted(system.equations, system.unknowns, system.domain)
        self.given, self.found = list(lifting.given), Solutions()
        # Only a family needs its conditions as polynomials; a point is simply tested.
        self.conditions, self.all_conditions = [], True
        for condition in (*system.domain, *system.wanted):
            try:
                self.conditions.append(lifting.condition(condition))
            except (NotAlgebraic, TooLarge):
                self.all_conditions = False
        if len(lifting.given) > len(self.given):
            extra = list(lifting.given.values())[len(self.given) :]
            if any(equation.has(*extra) for equation in lifting.equations):
                self.given = list(lifting.given)
            else:
                self.conditions = [c for c in self.conditions if not c.expression.has(*extra)]
                self.all_conditions = False
        letters = [*system.unknowns, *lifting.radicals.values()]
        self.letters = [*letters, *(lifting.given[value] for value in self.given)]

    def solve(self) -> Solutions:
        try:
            bases = self._split("lex", self.effort if self.given else self._briefly())
            self.found.branches = [self._written(basis) for basis in bases]
        except TooLarge:
            if self.given:
                raise
            bases = self._split("grevlex", self.effort)
        for basis in bases:
            if self.given:
                self._with_given(basis)
            else:
                self._component(basis, self.system.domain)
        return self.found

    def _briefly(self) -> Effort:
        return Effort(_LEXICOGRAPHIC, self.effort)

    def _split(self, order: str, effort: Effort) -> list[list[Polynomial]]:
        self.ring = sympy.ring(self.letters, sympy.QQ, order)[0]
        strict = [c for c in self.system.domain if c.relation != "≥"]
        self.nonzero = [self.ring(e) for e, sign in self.lifting.conditions if sign == "≠"]
        for condition in strict:
            with suppress(NotAlgebraic, TooLarge, ValueError):
                self.nonzero.append(self.ring(self.lifting.condition(condition).expression))
        return components(map(self.ring, self.lifting.equations), effort, self.nonzero)

    def _written(self, basis: list[Polynomial]) -> list[sympy.Expr]:
        whole = (p.clear_denoms()[1].as_expr().xreplace(self.lifting.meanings) for p in basis)
        return [equation for equation in whole if sympy.expand_mul(equation) != 0]

    def _passing(self, points: Any, conditions: Sequence[Condition]) -> list[Vector]:
        passed = []
        for point in points:
            at = Settled(self.letters, point)
            if at.meets(self.lifting.conditions) and at.meets(conditions):
                passed.append(Vector(point[: len(self.system.unknowns)]))
            else:
                self.found.trimmed |= at.meets(self.lifting.conditions)
        return passed

    def _with_given(self, basis: list[Polynomial]) -> None:
        try:
            points = back_substituted(basis, self.given, self.base)
            self.found.points += self._passing(points, self.system.domain)
        except FreeUnknown:
            self.found.families.append(Family(self._written(basis), None, []))

    def _component(self, basis: list[Polynomial], conditions: Sequence[Condition]) -> None:
        system, effort = self.system, self.effort
        if is_finite(basis):
            self.found.points += self._passing(real_points(basis, effort, self.base), conditions)
            return
        sides = [self.ring(e) for e, _ in (*self.lifting.conditions, *self.conditions)]
        sheets = sheets_of(basis, self.ring, [p for p in sides if not p.is_ground], effort)
        conditions = [*system.domain, *system.wanted]
        samples = [
            sample
            for fixed in sheets.slices
            for part in components([*basis, *fixed], effort)
            for sample in self._passing(real_points(part, effort, self.base), conditions)
        ]
        samples.sort(key=lambda point: not all(v.exact and v.value.is_Rational for v in point))
        if samples and sheets.moving & set(system.unknowns[: system.visible]):
            self.found.families.append(Family(self._written(basis), sheets.dimension, samples))
        elif not samples and not self.all_conditions:
            self.found.families.append(Family(self._written(basis), None, []))
        else:
            self.found.points += samples
            for wall in sheets.walls:
                for part in components([*basis, wall], effort, self.nonzero):
                    self._component(part, conditions)


def _lies_on(point: Vector, family: Family, system: System) -> bool:
    equations = (Condition(equation, "=") for equation in family.equations)
    return Settled(system.unknowns, point).meets(equations)


def solve_system(system: System, base: Arithmetic, effort: Effort) -> Solutions:
    """Raises NotAlgebraic or TooLarge where it cannot find all the solutions."""
    unknowns = frozenset(system.unknowns)
    linear = all(degree_bound(e, unknowns) in (0, 1) for e in system.equations)
    if not linear and not all(map(essential_factors, system.equations)):
        return Solutions()
    found = (linear and _linear(system, base, effort)) or _Solver(system, base, effort).solve()
    visible = system.visible
    families = {tuple(family.equations): family for family in found.families}
    found.families, points, found.points = list(families.values()), found.points, []
    for point in points:
        effort.spend(len(found.points) * 10)
        seen = (same_point(point.items[:visible], p.items[:visible]) for p in found.points)
        on_family = (f.samples and _lies_on(point, f, system) for f in found.families)
        if not any(seen) and not any(on_family):
            found.points.append(point)
    return found


def has_no_solution(system: System, base: Arithmetic, effort: Effort) -> bool:
    """True only where that is certain. Equations that are not algebraic are left out."""
    kept = []
    try:
        for equation in system.equations:
            with suppress(NotAlgebraic):
                lifted([equation], system.unknowns, system.domain)
                kept.append(equation)
        found = solve_system(system._replace(equations=kept), base, effort)
    except TooLarge:
        return False
    return not (found.points or found.families)
