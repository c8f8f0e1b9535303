"""What kind of points make up a curve or surface of stationary points."""

from __future__ import annotations

from collections.abc import Sequence

import sympy

from symopt.arithmetic.arrays import Vector
from symopt.calculus.classify import Classification
from symopt.calculus.function import degree_bound
from symopt.calculus.higher_order import KINDS, factored
from symopt.calculus.positivity import never_negative
from symopt.calculus.stationary.exceptions import Exceptions
from symopt.calculus.stationary.programme import Programme
from symopt.calculus.systems.rows import Settled
from symopt.notation.scalars import Condition


def classify_family(
    programme: Programme, equations: Sequence[sympy.Expr], sample: Vector
) -> Classification | None:
    """For all its points at once, from the factors of f minus its value there. No constraints."""
    function = programme.function
    level = Settled(function.variables, sample)(function.expression)
    if not level.exact or level.value.has(sympy.CRootOf):
        return None
    gap = function.expression - level.value
    gap = gap if gap.is_nonnegative or gap.is_nonpositive else factored(gap)

    def never(expression: sympy.Expr, relation: str) -> bool:
        return programme.never(equations, [Condition(expression, relation)])

    if not never(gap, "≠"):
        return None
    evidence = {"gap": gap, "level": level}
    for sign, kind in KINDS.items():
        if never_negative(sign * gap):
            return Classification(kind, f"everywhere-{kind}", evidence=evidence)
    if gap.is_Add or not gap.is_rational_function():
        return None
    powers = [factor.as_base_exp() for factor in sympy.Mul.make_args(gap)]
    vanishing = {base: k for base, k in powers if k > 0 and never(base, "≠")}
    odd = [base for base, power in vanishing.items() if power.is_odd]
    if len(odd) == 1 and degree_bound(odd[0], frozenset(function.variables)) == 1:
        if any(sympy.rem(base, odd[0]) == 0 for base, _ in powers if base != odd[0]):
            return None
        return Classification("saddle", "odd", evidence=evidence | {"factor": odd[0]})
    if odd or not vanishing:
        return None
    rest = sympy.Mul(*(base**power for base, power in powers if base not in vanishing))
    for sign, kind in KINDS.items():
        if never(-sign * rest, "≥"):
            return Classification(kind, f"factor-{kind}", evidence=evidence | {"rest": rest})
    changes = Exceptions()
    changes.add(programme, [*equations, rest])
    evidence |= {"rest": rest, "changes": changes.points}
    return Classification("inconclusive", "varies", evidence=evidence)
