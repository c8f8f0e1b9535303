"""What kind of point a KKT point is: the second-order test on the critical cone."""

from __future__ import annotations

from typing import Any

from symopt.arithmetic import linear
from symopt.arithmetic.arrays import Matrix, Vector, all_exact
from symopt.arithmetic.rows import echelon, null_space
from symopt.calculus.classify import Classification, definiteness, hessian_noise, on_a_kink
from symopt.calculus.cones import dot, restricted, sign_on_cone
from symopt.calculus.function import Function
from symopt.calculus.higher_order import by_series
from symopt.calculus.objective import Objective
from symopt.calculus.stationary.cases import Candidate
from symopt.calculus.stationary.programme import Programme
from symopt.calculus.systems.settled import Settled

_MOST_WEAK = 6
Outcome = tuple[str, str]  # the kind, and the reason


class _Test:
    """A constraint is `held` if it is an equality or its multiplier is not 0, and else `weak`."""

    def __init__(self, programme: Programme, point: Candidate, hold_all: bool = False) -> None:
        self.programme, self.x, self.multipliers = programme, point.x, point.multipliers
        at, size = Settled(programme.variables, point.x), len(point.x)
        active = [k for k in programme.inequalities if at(programme.constraints[k].expression) == 0]
        self.weak = [k for k in active if point.multipliers[k] == 0]
        self.strong = [k for k in active if k not in self.weak]
        kept = self.weak if hold_all else []
        self.weak = [] if hold_all else self.weak
        self.held = sorted([*programme.equalities, *self.strong, *kept])
        self.gradients = {
            k: at.array(programme.constraints[k].gradient, vector=True)
            for k in sorted([*self.held, *self.weak])
        }
        self.independent = len(echelon(self.gradients.values())[1]) == len(self.gradients)
        # With the multipliers first, the series is in the variables and not in them.
        lagrangian = programme.lagrangian(self.held)
        unknowns = (*lagrangian.variables[size:], *programme.variables)
        self.lagrangian = Function(lagrangian.expression, unknowns, programme.domain)
        self.point = Vector([*(point.multipliers[k] for k in self.held), *point.x])
        objective = Objective(self.lagrangian, at.arithmetic)
        self.whole = Settled(unknowns, self.point).array(self.lagrangian.hessian, vector=False)
        self.hessian = Matrix(row[-size:] for row in self.whole[-size:])
        self.noise = hessian_noise(objective, self.point, self.whole)
        self.basis = null_space(self._rows(self.held), size, at.arithmetic)
        self.evidence: dict[str, Any] = {
            "gradients": self.gradients,
            "held": self.held,
            "weak": self.weak,
            "kept": kept,
            "pruned": bool(programme.dependences),
            "independent": self.independent,
            "basis": self.basis,
        }

    def _rows(self, indices: list[int]) -> list[Vector]:
        return [self.gradients[k] for k in indices]

    def outcome(self) -> Outcome:
        if not self.basis:
            return "minimum", "vertex" if self.strong else "isolated"
        reduced = restricted(self.hessian, self.basis)
        if not all_exact(reduced):
            self.noise += linear.largest(self.hessian) * self._rounding()
            self.noise *= max(dot(z, z) for z in self.basis) * len(self.basis)
        self.evidence |= {"reduced": reduced, **definiteness(reduced, self.noise)}
        inertia = self.evidence["inertia"]
        if inertia.kind == "positive-definite":
            return "minimum", "positive-definite"
        found = self._on_cone() if self.weak else None
        # Too many dependent constraints to examine may leave no feasible point but this one.
        can_fall = not self.strong and (self.independent or len(self.weak) <= _MOST_WEAK)
        if found is None and inertia.kind == "negative-definite" and can_fall:
            return "maximum", "negative-definite"
        if found is None and not self.independent:
            return "inconclusive", "unqualified"
        if found is None and not self.weak and inertia.negative and self.strong:
            return "saddle", "inward"
        if found is None and not self.weak and inertia.kind == "indefinite":
            return "saddle", "indefinite"
        return found or self._beyond(inertia) or ("inconclusive", "singular")

    def _rounding(self) -> Any:
        return self.x[0].arithmetic.round(self.x[0]).roundoff.apply("sqrt")

    def _on_cone(self) -> Outcome | None:
        if len(self.weak) > _MOST_WEAK:
            return None
        rows = self._rows(self.held), self._rows(self.weak)
        lowest = sign_on_cone(self.hessian, *rows, self.noise)
        if lowest.sign > 0:
            return "minimum", "cone-positive"
        highest = sign_on_cone(-self.hessian, *rows, self.noise)
        if highest.sign > 0 and not self.strong:
            return "maximum", "cone-negative"
        linear_only = self.programme.is_linear(self.gradients)
        if lowest.sign == 0 or not (self.independent or linear_only):
            return None
        self.evidence |= {"d": lowest.direction, "value": lowest.value}
        if highest.sign < 0:
            self.evidence |= {"up": highest.direction, "rise": -highest.value}
            return "saddle", "cone-both"
        if self.strong and self.independent:
            return "saddle", "cone-inward"
        return "inconclusive", "cone-not-minimum"

    def _beyond(self, inertia: linear.Inertia) -> Outcome | None:
        if not all_exact(self.point, self.whole):
            return None
        side = bool(inertia.positive) - bool(inertia.negative)
        one_sided = inertia.zero and inertia.kind != "indefinite"
        found = by_series(self.lagrangian, self.point, self.whole, side) if one_sided else None
        if found is None or (self.weak and found.kind != "minimum"):
            return None
        shifts = found.evidence["shifts"].items()
        own = {name: shift for name, shift in shifts if name in self.programme.variables}
        self.evidence |= found.evidence | {"shifts": own}
        if found.kind == "maximum" and self.strong:
            return "saddle", "higher-inward"
        return found.kind, found.reason


def classify_kkt(programme: Programme, point: Candidate) -> Classification:
    """The kind is that of the minimised function; a saddle is neither minimum nor maximum."""
    if point.degenerate:
        return Classification("inconclusive", "degenerate")
    try:
        test = _Test(programme, point)
        functions = (programme.function, *(programme.constraints[k] for k in test.gradients))
        if any(on_a_kink(Objective(f, point.x[0].arithmetic), point.x) for f in functions):
            return Classification("inconclusive", "not-smooth")
        kind, reason = test.outcome()
        if kind == "inconclusive" and test.weak and test.independent:
            # A saddle of the part of the feasible set where they stay active is one of the whole.
            face = _Test(programme, point, hold_all=True)
            if (outcome := face.outcome())[0] == "saddle":
                test, (kind, reason) = face, outcome
    except (ArithmeticError, ValueError):
        return Classification("inconclusive", "not-smooth")
    return Classification(kind, reason, test.hessian, test.evidence)
