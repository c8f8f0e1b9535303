"""How a problem behaves far away, which settles whether a global extremum exists."""

from __future__ import annotations

from fractions import Fraction
from itertools import islice, product
from math import prod

import sympy

from symopt.arithmetic import linear
from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.system import Arithmetic
from symopt.calculus.cones import sign_on_cone
from symopt.calculus.function import Function
from symopt.calculus.positivity import never_negative
from symopt.calculus.stationary.programme import Programme
from symopt.calculus.systems.effort import expandable
from symopt.errors import TooLarge

_MOST_RAYS = 30
_MOST_SIDES = 8


def _terms(function: Function) -> dict[tuple[int, ...], sympy.Expr]:
    """Of a polynomial that is defined everywhere and not too large; otherwise none."""
    if function.degree is None or function.domain:
        return {}
    try:
        return dict(sympy.Poly(expandable(function.expression), *function.variables).terms())
    except TooLarge:
        return {}


def grows(function: Function, sign: int) -> bool:
    """Whether sign·f → ∞ in every direction, because its highest terms are definite."""
    terms, variables = _terms(function), function.variables
    pure = [max((m[k] for m in terms if m[k] == sum(m)), default=0) for k in range(len(variables))]
    if not all(degree and degree % 2 == 0 for degree in pure):
        return False
    weights = {m: sum(map(Fraction, m, pure)) for m in terms}
    if max(weights.values()) > 1:
        return False
    top = {m: sign * c for m, c in terms.items() if weights[m] == 1}
    powers = {m: c for m, c in top.items() if max(m) == sum(m)}
    if not all(c.is_positive for c in powers.values()):
        return False
    form, margin = (sympy.Poly.from_dict(part, *variables).as_expr() for part in (top, powers))
    return never_negative(form - margin / 10**6)


def unbounded_ray(function: Function, sign: int) -> tuple[sympy.Matrix, sympy.Expr] | None:
    """A line x = td on which sign·f → −∞ as t → ∞, and f on it."""
    terms, size, t = _terms(function), len(function.variables), sympy.Dummy("t")
    axes = [tuple(s * (j == k) for j in range(size)) for k in range(size) for s in (1, -1)]
    for d in (*axes, *islice(product((1, -1, 0, 2), repeat=size), _MOST_RAYS)) if terms else ():
        line: dict[int, sympy.Expr] = {}
        for m, c in terms.items():
            line[sum(m)] = line.get(sum(m), 0) + c * prod(map(pow, d, m))
        degree = max((power for power, c in line.items() if c != 0), default=0)
        if degree and (sign * line[degree]).is_negative:
            return sympy.Matrix(d) * t, sympy.Add(*(c * t**power for power, c in line.items()))
    return None


def is_bounded(programme: Programme) -> bool:
    """Whether one constraint, or the linear ones together, keep the feasible set bounded."""
    constraints, indices = programme.constraints, [*programme.equalities, *programme.inequalities]
    if any(grows(constraints[k], -1) for k in indices) or any(
        grows(constraints[k], 1) for k in programme.equalities
    ):
        return True
    arithmetic = Arithmetic(parameters=programme.base.parameters)
    at = Evaluation(arithmetic)
    equal, at_least = (
        [at.array(constraints[k].gradient, vector=True) for k in each if programme.is_linear([k])]
        for each in (programme.equalities, programme.inequalities)
    )
    if len(at_least) > _MOST_SIDES or len(equal) + len(at_least) < len(programme.variables):
        return False
    # −‖d‖² is positive on the cone of unbounded directions only if that cone is empty.
    minus_one = -linear.identity(len(programme.variables), arithmetic)
    return sign_on_cone(minus_one, equal, at_least).sign > 0 and not arithmetic.signs.assumptions
