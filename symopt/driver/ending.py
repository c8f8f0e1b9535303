"""What kind of point a run ended at."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from symopt.arithmetic.arrays import Vector
from symopt.arithmetic.system import Arithmetic
from symopt.calculus.classify import Classification, certain_inertia, classify
from symopt.calculus.nearby import nearby_stationary
from symopt.calculus.objective import Objective
from symopt.calculus.problem import Problem
from symopt.calculus.stationary.cases import Candidate
from symopt.calculus.stationary.programme import Programme
from symopt.calculus.stationary.second_order import classify_kkt
from symopt.driver.run import Run
from symopt.errors import OutsideDomain, TooLarge

_LONGEST_CYCLE = 8
_DEFINITE = ("positive-definite", "vertex", "isolated")  # on the tangent space, which may be {0}


@dataclass(eq=False)
class Ending:
    """`x` is the stationary point near the last iterate, if any; `f` has the user's sign."""

    arithmetic: Arithmetic
    kind: str | None = None
    x: Vector | None = None
    f: Any = None
    multipliers: Vector | None = None
    reached: bool = False  # the last iterate is that very point
    classification: Classification | None = None
    period: int | None = None  # of iterates that repeat exactly
    hessian_kind: str | None = None  # at the last iterate, where the method failed there


def ending_of(problem: Problem, finished: Run) -> Ending:
    arithmetic = Arithmetic(
        budget=finished.arithmetic.budget.widened(), parameters=finished.arithmetic.parameters
    )
    arithmetic.signs.assumptions += finished.arithmetic.signs.assumptions
    ending = Ending(arithmetic)
    last = finished.record.iterations[-1].facts
    converged = finished.stop.status == "converged"
    try:
        if problem.constraints:
            if last["violation"] is not None and finished.stop.status != "unbounded":
                _find_kkt_point(problem, finished, ending)
        elif converged or finished.stop.status == "step-limit":
            _find_stationary(problem, last, ending)
        elif finished.stop.reason in ("flat", "uphill", "singular") and finished.record.entries(
            "hessian"
        ):
            hessian = finished.record.entries("hessian")[-1].data["value"]
            ending.hessian_kind = certain_inertia(arithmetic.adopt(hessian)).kind
    except TooLarge:
        pass  # with a free parameter there is no rounding to fall back on
    # Unless a gradient test has passed, a stationary point of another kind is beside the point.
    wanted = ("maximum" if problem.maximise else "minimum", "inconclusive")
    by_gradient = converged and "interval" not in last
    if not by_gradient and ending.classification and ending.classification.kind not in wanted:
        ending = Ending(arithmetic)
    if converged and (ending.classification or "interval" not in last):
        ending.kind = ending.classification.kind if ending.classification else "inconclusive"
    if finished.stop.reason == "step-limit" and finished.plan.line_search is not None:
        ending.period = _period(finished.column("x"))
    return ending


def _period(points: list[Vector]) -> int | None:
    values = [tuple(entry.value for entry in x) for x in points[-2 * _LONGEST_CYCLE :]]
    lengths = range(2, len(values) // 2 + 1)
    return next((n for n in lengths if values[-n:] == values[-2 * n : -n]), None)


def _find_stationary(problem: Problem, last: dict[str, Any], ending: Ending) -> None:
    if last["gradient"] is None:
        return
    found = nearby_stationary(problem.function, last["x"], ending.arithmetic)
    if found is None:
        return
    adopt = found.x[0].arithmetic.adopt
    if "interval" in last and not adopt(last["interval"][0]) <= found.x[0] <= adopt(
        last["interval"][1]
    ):
        return
    ending.x = found.x
    ending.f = Objective(problem.function, found.x[0].arithmetic).value(found.x)
    ending.reached = all(entry.exact and entry.vanishes for entry in found.x - adopt(last["x"]))
    if found.regular:
        ending.classification = classify(problem.function, found.x)
    else:
        ending.classification = Classification("inconclusive", "degenerate")


def _find_kkt_point(problem: Problem, finished: Run, ending: Ending) -> None:
    """A stationary point of the Lagrangian, on the constraints that have multipliers."""
    last, constraints = finished.record.iterations[-1].facts, problem.constraints
    programme = Programme(problem, ending.arithmetic, finished.settings.multiplier_sign)
    estimates = ending.arithmetic.adopt(Vector(last["multipliers"]))
    active = [j for j, c in enumerate(constraints) if c.is_equality or not estimates[j].vanishes]
    start, size = Vector([*last["x"], *(estimates[j] for j in active)]), len(last["x"])
    found = nearby_stationary(programme.lagrangian(active), start, ending.arithmetic)
    if found is None or not found.regular:
        return
    x, arithmetic = Vector(found.x.items[:size]), found.x[0].arithmetic
    by_index, zero = dict(zip(active, found.x.items[size:], strict=True)), x[0] - x[0]
    multipliers = Vector(by_index.get(j, zero) for j in range(len(constraints)))
    try:
        others = [j for j in range(len(constraints)) if j not in active]
        slacks = [Objective(constraints[j].function, arithmetic).value(x) for j in others]
    except (ArithmeticError, OutsideDomain):
        return
    signed = [programme.sign * multipliers[j] for j in programme.inequalities]
    if any(value < 0 for value in (*slacks, *signed)):
        return
    ending.x, ending.f = x, Objective(problem.function, arithmetic).value(x)
    ending.multipliers = multipliers
    is_strict = classify_kkt(programme, _candidate(programme, x, multipliers)).reason in _DEFINITE
    kind = "inconclusive" if not is_strict else "maximum" if problem.maximise else "minimum"
    ending.classification = Classification(kind, f"kkt-{kind}")


def _candidate(programme: Programme, x: Vector, multipliers: Vector) -> Candidate:
    """The test leaves out redundant equalities, so the others take over their multipliers."""
    shares, adopt = list(multipliers), x[0].arithmetic.adopt
    for redundant, weights, _ in programme.dependences:
        for j, weight in weights.items():
            shares[j] += adopt(weight) * shares[redundant]
    # A multiplier that is only rounding noise must not narrow the space that is tested.
    return Candidate(x, Vector(m if m * m > m.roundoff else m - m for m in shares))
