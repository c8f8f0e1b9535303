"""What kind of stationary point a point is, and why."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from symopt.arithmetic import linear
from symopt.arithmetic.arrays import Matrix, Vector, all_exact
from symopt.arithmetic.linear import Inertia
from symopt.calculus.function import Function
from symopt.calculus.objective import Objective

_KINDS = {"positive-definite": "minimum", "negative-definite": "maximum", "indefinite": "saddle"}
_MOST_MINORS = 4


@dataclass(frozen=True, eq=False)
class Classification:
    """`kind` is minimum, maximum, saddle or inconclusive; `reason` names its wording."""

    kind: str
    reason: str
    hessian: Matrix | None = None
    evidence: dict[str, Any] = field(default_factory=dict)


def certain_inertia(matrix: Matrix) -> Inertia:
    """Of rounded entries, an eigenvalue counts only if half the digits stand behind its sign."""
    if all_exact(matrix):
        return linear.inertia(matrix)
    arithmetic = matrix[0][0].arithmetic
    scale = arithmetic.round(linear.largest(matrix))
    margin = linear.identity(len(matrix), arithmetic) * (scale * scale.roundoff.apply("sqrt"))
    positive = linear.inertia(matrix - margin).positive
    negative = linear.inertia(matrix + margin).negative
    return Inertia(positive, negative, len(matrix) - positive - negative)


def on_a_kink(objective: Objective, x: Vector) -> bool:
    for kink in objective.function.kinks:
        value = objective.at(x)(kink)
        if value == 0 or (not value.exact and value * value <= value.roundoff):
            return True
    return False


def classify(function: Function, x: Vector) -> Classification:
    """Classify the stationary point x, in the arithmetic that x belongs to."""
    objective = Objective(function, x[0].arithmetic)
    try:
        if on_a_kink(objective, x):
            return Classification("inconclusive", "not-smooth")
        hessian = objective.hessian(x)
    except (ArithmeticError, ValueError):
        return Classification("inconclusive", "not-smooth")
    inertia = certain_inertia(hessian)
    evidence: dict[str, Any] = {"inertia": inertia}
    if len(x) <= _MOST_MINORS:
        evidence["minors"] = linear.leading_minors(hessian)
    if inertia.kind in _KINDS:
        return Classification(_KINDS[inertia.kind], inertia.kind, hessian, evidence)
    if function.quadratic is not None and all_exact(hessian) and inertia.kind != "zero":
        kind = "minimum" if inertia.positive else "maximum"
        return Classification(kind, f"flat-{kind}", hessian, evidence)
    return Classification("inconclusive", "singular", hessian, evidence)
