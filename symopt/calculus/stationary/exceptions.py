"""Where an extremum can lie without being a stationary or KKT point."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import combinations
from math import comb

import sympy

from symopt.arithmetic.arrays import Vector, all_exact
from symopt.calculus.curvature import determinant
from symopt.calculus.function import Function
from symopt.calculus.stationary.cases import MOST_CASES
from symopt.calculus.stationary.programme import Programme
from symopt.calculus.systems.lifting import NotAlgebraic
from symopt.calculus.systems.settled import Settled
from symopt.calculus.systems.solve import same_point, solve_system
from symopt.errors import TooLarge

_MOST_MINORS = 40
_LARGEST_MINOR = 5


@dataclass
class Exceptions:
    """Feasible points, and sets of them as equations. `unsure`: there may be more."""

    points: list[Vector] = field(default_factory=list)
    sets: list[list[sympy.Expr]] = field(default_factory=list)
    unsure: bool = False

    def __bool__(self) -> bool:
        return bool(self.points or self.sets or self.unsure)

    def add(self, programme: Programme, equations: list[sympy.Expr]) -> bool:
        """Add the feasible solutions; False if they could not be found."""
        held = [programme.constraints[k].expression for k in programme.equalities]
        inside = programme.feasibility(programme.inequalities)
        system = programme.system([*equations, *held], inside)
        try:
            found = solve_system(system, programme.base, programme.side_effort())
        except (NotAlgebraic, TooLarge):
            return programme.never(system.equations, inside)
        self.sets += [each.equations for each in found.families if each.equations not in self.sets]
        self.points += [x for x in found.points if not any(same_point(x, y) for y in self.points)]
        return True


def irregular_points(programme: Programme) -> Exceptions:
    """Where the active constraints' gradients are dependent. Linear constraints need no test."""
    found, size = Exceptions(), len(programme.variables)
    if programme.is_linear([*programme.equalities, *programme.inequalities]):
        return found
    sizes = range(max(1, size + 1 - len(programme.equalities)) + 1)
    if sum(comb(len(programme.inequalities), count) for count in sizes) > 2 * MOST_CASES:
        return Exceptions(unsure=True)
    for active in (each for count in sizes for each in combinations(programme.inequalities, count)):
        held = [*programme.equalities, *active]
        if programme.is_linear(held) or programme.is_ruled_out(held):
            continue
        if comb(size, len(held)) > _MOST_MINORS * len(held) or size >= len(held) > _LARGEST_MINOR:
            found.unsure = True
            continue
        rows = sympy.Matrix([list(programme.constraints[k].gradient) for k in held])
        minors = [determinant(rows[:, list(c)]) for c in combinations(range(size), len(held))]
        own = [programme.constraints[k].expression for k in active]
        found.unsure |= not found.add(programme, [*minors, *own])
    return found


def kink_points(programme: Programme) -> Exceptions:
    """Where a formula changes, or its domain ends, so that a derivative may not exist."""
    found = Exceptions()
    for kink in programme.kinks:
        if not found.add(programme, [kink]):
            found.sets.append([kink])
    return found


def is_flat_at_kink(function: Function, x: Vector) -> bool:
    """Whether the gradient tends to 0 from every side, as that of |x|³ does at 0."""
    if function.expression.has(sympy.sign, sympy.Piecewise):
        return False
    at = Settled(function.variables, x)
    switches = function.gradient.atoms(sympy.sign, sympy.Piecewise)
    try:
        pieces = (piece for s in switches if isinstance(s, sympy.Piecewise) for piece, _ in s.args)
        for piece in pieces:
            at(piece)  # each must be finite at x
        jumping = {
            switch: sympy.Dummy()
            for switch in sorted(switches, key=sympy.default_sort_key)
            if isinstance(switch, sympy.Piecewise) or at(switch.args[0]) == 0
        }
        slopes = [slope.xreplace(jumping) for slope in function.gradient]
        parts = [
            part
            for slope in slopes
            for part in (sympy.Poly(slope, *jumping.values()).coeffs() if jumping else [slope])
        ]
        return all_exact(x) and all(at(part) == 0 for part in parts)
    except (ArithmeticError, ValueError, TooLarge, sympy.PolynomialError):
        return False
