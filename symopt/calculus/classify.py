"""What kind of stationary point a point is, and why."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from symopt.arithmetic import linear
from symopt.arithmetic.arrays import Matrix, Vector, all_exact
from symopt.arithmetic.linear import Inertia
from symopt.arithmetic.roots import eigenvalues
from symopt.calculus.function import Function
from symopt.calculus.objective import Objective
from symopt.errors import TooLarge

_KINDS = {"positive-definite": "minimum", "negative-definite": "maximum", "indefinite": "saddle"}
_MOST_MINORS = 4
_MOST_EIGENVALUES = 6


@dataclass(frozen=True, eq=False)
class Classification:
    """`kind` is minimum, maximum, saddle or inconclusive; `reason` names its wording."""

    kind: str
    reason: str
    hessian: Matrix | None = None
    evidence: dict[str, Any] = field(default_factory=dict)


def certain_inertia(matrix: Matrix, noise: Any = 0) -> Inertia:
    """Of rounded entries, an eigenvalue counts only if half the digits stand behind its sign.

    It must also pass `noise`, a bound on how far the matrix may be from the true one.
    """
    arithmetic = matrix[0][0].arithmetic
    if all_exact(matrix) and arithmetic.is_exact:
        with suppress(ZeroDivisionError):  # by a 0 that is not written as 0
            inertia = linear.inertia(matrix)
            if arithmetic.is_exact:
                return inertia
    scale = arithmetic.round(linear.largest(matrix))
    size = scale * scale.roundoff.apply("sqrt") + noise
    margin = linear.identity(len(matrix), arithmetic) * size
    positive = linear.inertia(matrix - margin).positive
    negative = linear.inertia(matrix + margin).negative
    return Inertia(positive, negative, len(matrix) - positive - negative)


def hessian_noise(objective: Objective, x: Vector, hessian: Matrix) -> Any:
    """How much the Hessian changes when the last half of a rounded point's digits do."""
    if all_exact(hessian):
        return 0
    rounded = x.map(objective.arithmetic.round)
    shift = rounded[0].roundoff.apply("sqrt")
    moved = Vector(v + shift * (1 + abs(v)) / (k + 2) for k, v in enumerate(rounded))
    return linear.largest(objective.hessian(moved) - hessian) * len(x)


def definiteness(matrix: Matrix, noise: Any = 0) -> dict[str, Any]:
    """The inertia of a symmetric matrix, with what lets a reader check it."""
    inertia = certain_inertia(matrix, noise)
    evidence: dict[str, Any] = {"inertia": inertia}
    if len(matrix) <= _MOST_MINORS:
        evidence["minors"] = linear.leading_minors(matrix)
    # Leading minors do not decide once one of them is 0.
    undecided = "minors" not in evidence or any(minor.vanishes for minor in evidence["minors"])
    if undecided and 1 < len(matrix) <= _MOST_EIGENVALUES and inertia.kind != "zero":
        aside = matrix[0][0].arithmetic.aside()
        with suppress(TooLarge):
            spectrum = eigenvalues(aside.adopt(matrix))
            if not aside.signs.assumptions and (all_exact(spectrum) or not inertia.zero):
                evidence["eigenvalues"] = spectrum
    return evidence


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
        noise = hessian_noise(objective, x, hessian)
    except (ArithmeticError, ValueError):
        return Classification("inconclusive", "not-smooth")
    evidence = definiteness(hessian, noise)
    inertia = evidence["inertia"]
    if inertia.kind in _KINDS:
        return Classification(_KINDS[inertia.kind], inertia.kind, hessian, evidence)
    if not (all_exact(x, hessian) and objective.arithmetic.is_exact):
        return Classification("inconclusive", "singular", hessian, evidence)
    if function.quadratic is not None and inertia.kind != "zero":
        kind = "minimum" if inertia.positive else "maximum"
        return Classification(kind, f"flat-{kind}", hessian, evidence)
    from symopt.calculus.higher_order import by_series, by_sign

    side = bool(inertia.positive) - bool(inertia.negative)
    if found := by_series(function, x, hessian, side) or by_sign(function, x):
        return Classification(found.kind, found.reason, hessian, evidence | found.evidence)
    return Classification("inconclusive", "singular", hessian, evidence)
