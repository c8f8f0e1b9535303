"""The true stationary point that a run has come close to, where it can be found."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import mpmath
import sympy

from symopt.arithmetic import linear
from symopt.arithmetic.arrays import Matrix, Vector, all_exact
from symopt.arithmetic.system import HAND_OVER_DIGITS, Arithmetic
from symopt.calculus.function import Function
from symopt.calculus.objective import Objective
from symopt.errors import SingularMatrix, TooLarge

_MOST_STEPS = 60
_SETTLING_STEPS = 6  # Newton's steps need not shrink before the iteration has settled
_SLOWEST = sympy.Rational(19, 20)  # the ratio of steps towards a root of multiplicity 20
_FARTHEST = 25  # first steps away: such a root is 20 of them away
_LARGEST_DENOMINATOR = 10_000


class Nearby(NamedTuple):
    """`regular`: known exactly, or reached at the quadratic rate, so its Hessian can be trusted."""

    x: Vector
    regular: bool


def nearby_stationary(function: Function, start: Vector, arithmetic: Arithmetic) -> Nearby | None:
    """`arithmetic` must be exact; it holds the result."""
    objective = Objective(function, arithmetic)
    try:
        if all_exact(start) and _is_stationary(objective, arithmetic.adopt(start)):
            return Nearby(arithmetic.adopt(start), regular=True)
        if function.quadratic is not None:
            origin = Vector(arithmetic.number(0) for _ in start)
            x = linear.solve(objective.hessian(origin), -objective.gradient(origin))
            return Nearby(x, regular=True)
    except (SingularMatrix, TooLarge):
        pass
    if arithmetic.parameters:
        return None
    digits = max(HAND_OVER_DIGITS, start[0].arithmetic.rounded.digits)
    precise = Arithmetic(digits + 10)
    try:
        found = _newton_limit(Objective(function, precise), start)
    except (ArithmeticError, ValueError):
        found = None
    return _recognised(function, found.x if found else precise.adopt(start), arithmetic) or found


def _is_stationary(objective: Objective, x: Vector) -> bool:
    return all(entry.exact and entry.vanishes for entry in objective.gradient(x))


def _newton_step(H: Matrix, g: Vector) -> Vector:
    if all(entry.vanishes for entry in g):
        return g
    try:
        return linear.solve(H, -g)
    except SingularMatrix:
        shift = linear.largest(H) * g[0].roundoff.apply("sqrt")
        return linear.solve(H + linear.identity(len(g), g[0].arithmetic) * shift, -g)


def _model_holds(objective: Objective, x: Vector) -> bool:
    """Whether the gradient falls along Newton's step as the quadratic model says it will.

    Otherwise Newton's method may still converge, but to a point that x has nothing to do with.
    """
    H = objective.hessian(x)
    step = _newton_step(H, objective.gradient(x))
    for share in (sympy.Rational(1, 7), sympy.Rational(1, 2), sympy.S.One):
        rest = _newton_step(H, objective.gradient(x + step * share))
        if 2 * linear.largest(rest - step * (1 - share)) > linear.largest(step):
            return False
    return True


def _newton_limit(objective: Objective, start: Vector) -> Nearby | None:
    x = origin = objective.arithmetic.adopt(start)
    if all(entry.vanishes for entry in objective.gradient(x)):
        # Where the Hessian vanishes too, f may only have underflowed.
        return Nearby(x, regular=True) if linear.largest(objective.hessian(x)) > 0 else None
    if not _model_holds(objective, x):
        return None
    sizes = []
    for count in range(_MOST_STEPS):
        step = _newton_step(objective.hessian(x), objective.gradient(x))
        x = x + step
        sizes.append(linear.largest(step))
        if linear.largest(x - origin) > _FARTHEST * sizes[0]:
            return None
        if sizes[-1] <= 10**8 * sizes[-1].roundoff * (linear.largest(x) + sizes[0]):
            return Nearby(x, regular=count == 0 or bool(1000 * sizes[-1] <= sizes[-2]))
        if count >= _SETTLING_STEPS and sizes[-1] > _SLOWEST * sizes[-2]:
            return None
    ratio = sizes[-1] / sizes[-2]
    return Nearby(x + step * (ratio / (1 - ratio)), regular=False)  # the rest of a geometric series


def _recognised(function: Function, x: Vector, arithmetic: Arithmetic) -> Nearby | None:
    """A simple rational point beside x, if the gradient there is exactly 0."""
    values = [
        Fraction(*mpmath.libmp.to_rational(entry.value._mpf_))
        if abs(entry) * 10**99 > 1
        else Fraction(0)
        for entry in x
    ]
    guesses = [value.limit_denominator(_LARGEST_DENOMINATOR) for value in values]
    if any(abs(a - b) * 10**10 > 1 + abs(a) for a, b in zip(values, guesses, strict=True)):
        return None
    trial = arithmetic.aside()
    point = Vector(trial.number(sympy.Rational(g.numerator, g.denominator)) for g in guesses)
    try:
        stationary = _is_stationary(Objective(function, trial), point)
    except (ArithmeticError, ValueError):
        return None
    return Nearby(arithmetic.adopt(point), regular=True) if stationary else None
