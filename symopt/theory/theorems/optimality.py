"""The first- and second-order conditions for a minimum."""

from __future__ import annotations

from typing import Any

from symopt.arithmetic.roots import least_eigenvector
from symopt.calculus.classify import classify
from symopt.calculus.function import Function
from symopt.calculus.objective import Objective
from symopt.theory.entry import Example, built, theorem
from symopt.theory.foreign import Finding
from symopt.theory.strategies import draws, functions, matrices
from symopt.theory.strategies.draws import Draw, pick
from symopt.theory.theorems.common import square
from symopt.theory.trial import Trial

_CASES = ("definite", "singular", "indefinite", "negative-definite")


def _stationary_point(draw: Draw, case: str) -> Example:
    """A quadratic plus w(aᵀe)⁴, which leaves the Hessian at the centre as it is."""
    row = draws.vector(draw, 2, nonzero=True, reach=2)
    f = functions.assembled(draw, matrices.symmetric(draw, 2, case), "quartic", [row], [1])
    return {"f": f, "v": draws.vector(draw, 2, nonzero=True) / pick(draw, 1, 2, 9)}


@theorem(lambda _: {case: built(_stationary_point, case) for case in _CASES}, 28)
def optimality_conditions(trial: Trial, f: Any, v: Any) -> None:
    source, x, least = f.source, f.centre, f.m
    function = Function(source.expression, source.variables)
    derived, kind = Objective(function, trial.arithmetic), classify(function, x).kind
    if (least > 0 and kind != "minimum") or (least < 0 and kind in ("minimum", "inconclusive")):
        raise Finding("classified", found=kind)
    if least < 0:
        # Without H ⪰ 0 there are lower points along an eigenvector; t keeps the quartic small.
        z = least_eigenvector(derived.hessian(x))
        t = min(1, -least / (4 * square(f.rows[0]) ** 2 * square(z)))
        trial.check("f(x^* + tz) < f(x^*)", f.value(x + z * t), f.value(x), aside=True)
        return
    # f is convex, so its stationary point is a global minimum.
    trial.check("∇f(x^*) = 0", derived.gradient(x), 0)
    trial.check("v^THv ≥ 0", v.dot(derived.hessian(x) * v), 0, aside=True)
    trial.check("f(x^* + v) − f(x^*) ≥ λ_1‖v‖^2/2", f.value(x + v), least * square(v) / 2)
    # Where g ≠ 0, the point is no local minimum: a short enough step along −g is lower.
    y = x + v
    g = derived.gradient(y)
    if square(g) > 0:
        # This keeps the step shorter than 1, and bounds the Hessian within that reach.
        quartic = 24 * square(f.rows[0]) ** 2 * (square(v) + 1)
        stiffness = trial.number(source.Q.trace()) + quartic + square(g) + 1
        trial.check("f(y − tg) < f(y)", f.value(y - g / stiffness), f.value(y), aside=True)
