"""Whether any feasible point does better than a given one, decided by exact elimination."""

from __future__ import annotations

import sympy

from symopt.arithmetic.arrays import Vector
from symopt.arithmetic.number import Number
from symopt.calculus.classify import Classification
from symopt.calculus.higher_order import KINDS, neighbourhood
from symopt.calculus.positivity import never_negative
from symopt.calculus.stationary.programme import Programme
from symopt.calculus.systems.fields import simplest
from symopt.notation.scalars import Condition


def gap_to(programme: Programme, level: Number) -> sympy.Expr | None:
    """f − level, where the level can be written into a formula."""
    level = simplest(level)
    if not level.exact or level.value.has(sympy.CRootOf):
        return None
    return programme.function.expression - level.value


def is_unbeaten(programme: Programme, level: Number, sign: int, near: Vector | None = None) -> bool:
    """Whether sign·f ≥ sign·level at every feasible point, or at those near one."""
    gap, box = gap_to(programme, level), neighbourhood(programme.variables, near) if near else []
    if gap is None or (near and not box):
        return False
    if not programme.constraints:
        return never_negative(sign * gap, box)
    held = [programme.constraints[k].expression for k in programme.equalities]
    better = Condition(-sign * gap, ">")
    return programme.never(held, [*programme.feasibility(programme.inequalities), *box, better])


def by_comparison(programme: Programme, x: Vector, level: Number) -> Classification | None:
    """For a constrained point that derivatives do not decide."""
    for sign, kind in KINDS.items():
        if is_unbeaten(programme, level, sign) or is_unbeaten(programme, level, sign, x):
            return Classification(kind, f"unbeaten-{kind}")
    return None
