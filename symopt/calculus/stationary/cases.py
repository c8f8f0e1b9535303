"""The KKT equations, solved once for each set of active inequalities.

Without constraints there is one case, ∇f = 0.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field
from itertools import combinations
from math import comb
from typing import TYPE_CHECKING, NamedTuple

import sympy

from symopt.arithmetic.arrays import Vector, all_exact
from symopt.arithmetic.number import Number
from symopt.calculus.function import Function
from symopt.calculus.stationary.programme import Programme
from symopt.calculus.systems.lifting import NotAlgebraic, essential_factors
from symopt.calculus.systems.settled import Settled
from symopt.calculus.systems.solve import Family, Solutions, System, has_no_solution, solve_system
from symopt.errors import InputError, TooLarge
from symopt.notation.scalars import Condition

if TYPE_CHECKING:
    from symopt.calculus.systems.search import Search

MOST_CASES = 256
_SEARCHES_IN_FULL, _MOST_SEARCHES = 4, 64
_CLOSE = 10**60  # a point within 10⁻³⁰ of a factor's zero is on it


class Objection(NamedTuple):
    """Why a solution is no KKT point: `reason` is infeasible or sign."""

    reason: str
    constraint: int
    value: Number


@dataclass(eq=False)
class Candidate:
    x: Vector
    multipliers: Vector  # one for each constraint
    objection: Objection | None = None
    degenerate: bool = False  # rounded, and known to few digits


@dataclass(eq=False)
class Case:
    """`obstacle` tells why algebra gave way to a search: transcendental or large."""

    active: tuple[int, ...]
    held: list[int]
    system: System
    solutions: Solutions = field(default_factory=Solutions)
    candidates: list[Candidate] = field(default_factory=list)
    obstacle: str | None = None
    search: Search | None = None


def largest_active_set(programme: Programme) -> int:
    """A KKT point always has multipliers whose constraints' gradients are independent."""
    fixed = sum(programme.is_linear([k]) for k in programme.equalities)
    return min(len(programme.inequalities), len(programme.variables) - fixed)


def active_sets(programme: Programme) -> list[tuple[int, ...]]:
    sizes = range(largest_active_set(programme) + 1)
    count = sum(comb(len(programme.inequalities), size) for size in sizes)
    if count > MOST_CASES:
        raise InputError(
            "the inequalities give {count} cases, and the limit is {limit}; "
            "use symopt solve --method augmented-lagrangian",
            count=count,
            limit=MOST_CASES,
        )
    return [chosen for size in sizes for chosen in combinations(programme.inequalities, size)]


def candidate_of(programme: Programme, case: Case, solution: Vector) -> Candidate:
    size, zero = len(programme.variables), solution[0].arithmetic.number(0)
    found = dict(zip(case.held, solution.items[size:], strict=True))
    multipliers = Vector(found.get(k, zero) for k in range(len(programme.constraints)))
    degenerate = case.search is not None and any(solution is x for x in case.search.degenerate)
    candidate = Candidate(Vector(solution.items[:size]), multipliers, degenerate=degenerate)
    at = Settled(programme.variables, solution)
    for k in programme.inequalities:
        if k not in case.active and (value := at(programme.constraints[k].expression)) < 0:
            candidate.objection = Objection("infeasible", k, value)
            return candidate
    for k in case.active:
        if multipliers[k] * programme.sign < 0:
            candidate.objection = Objection("sign", k, multipliers[k])
            break
    return candidate


def _system(programme: Programme, active: tuple[int, ...], held: list[int]) -> System:
    lagrangian, size = programme.lagrangian(held), len(programme.variables)
    slopes = (lagrangian.gradient if held else programme.function.gradient)[:size]
    functions = [programme.function, *(programme.constraints[k] for k in held)]
    smooth = [Condition(kink, "≠") for function in functions for kink in function.kinks]
    return System(
        [*slopes, *(function.expression for function in functions[1:])],
        lagrangian.variables,
        size,
        [*programme.domain, *smooth],
        programme.feasibility(k for k in programme.inequalities if k not in active)
        + [Condition(programme.sign * programme.multipliers[k], "≥") for k in active],
    )


def _shared_zeros(case: Case, solutions: list[Vector]) -> list[Family]:
    """Where a factor of every equation passes through 0 at a solution, its zeros form a set."""
    unknowns, found = case.system.unknowns, []
    factors = [essential_factors(equation) for equation in case.system.equations if equation != 0]
    for shared in factors[0] if factors and len(unknowns) > 1 else ():
        if all(shared in each for each in factors):
            slope = sum(entry**2 for entry in Function(shared, unknowns).gradient)
            crossing = [Condition(slope - _CLOSE * shared**2, ">"), *case.system.wanted]
            if samples := [x for x in solutions if Settled(unknowns, x).meets(crossing)]:
                samples.sort(key=lambda x: not all_exact(x))
                found.append(Family([shared], len(unknowns) - 1, samples))
    return found


def _searched(programme: Programme, case: Case, share: int) -> None:
    from symopt.calculus.systems.search import search

    system = case.system
    case.search = search(programme.lagrangian(case.held), system, programme.base, share)
    # Iterates can also come to rest at a hole or an open end of the domain, where no point is.
    edges = [Condition(_CLOSE * e**2 - 1, ">") for e, sign in system.domain if sign != "≥"]
    flat = [x for x in case.search.degenerate if Settled(system.unknowns, x).meets(edges)]
    found = (*case.search.points, *flat)
    inside = [x for x in found if Settled(system.unknowns, x).meets(system.domain)]
    families = _shared_zeros(case, inside)
    case.solutions = Solutions(families=families, trimmed=case.search.trimmed)
    for solution in inside:
        if not any(solution is x for family in families for x in family.samples):
            with suppress(ArithmeticError, ValueError):
                case.candidates.append(candidate_of(programme, case, solution))


def solved_cases(programme: Programme) -> list[Case]:
    """Raises TooLarge or NotAlgebraic where a free parameter rules a numerical search out."""
    cases, base = [], programme.base
    for active in active_sets(programme):
        held = sorted([*programme.equalities, *active])
        cases.append(Case(active, held, _system(programme, active, held)))
    for case in cases[::-1]:  # the more is active the easier it is, so these get the budget first
        if programme.is_ruled_out(case.held):
            continue
        try:
            case.solutions = solve_system(case.system, base, programme.case_effort())
            case.candidates = [candidate_of(programme, case, s) for s in case.solutions.points]
        except NotAlgebraic:
            if not has_no_solution(case.system, base, programme.side_effort()):
                case.obstacle = "transcendental"
                if base.parameters:
                    raise
        except TooLarge:
            case.obstacle = "large"
            if base.parameters:
                raise
    unsolved = [case for case in cases if case.obstacle]
    if len(unsolved) > _MOST_SEARCHES:
        raise InputError(
            "{count} cases are too large to solve exactly, and at most {limit} are searched; "
            "use symopt solve --method augmented-lagrangian",
            count=len(unsolved),
            limit=_MOST_SEARCHES,
        )
    for case in unsolved:
        _searched(programme, case, 1 + len(unsolved) // _SEARCHES_IN_FULL)
    return cases


def stationarity(programme: Programme) -> list[sympy.Expr]:
    """∇ₓL, with every multiplier in it."""
    held = sorted([*programme.equalities, *programme.inequalities])
    return list(_system(programme, (), held).equations[: len(programme.variables)])
