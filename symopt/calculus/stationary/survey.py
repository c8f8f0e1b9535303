"""Everything that `analyze` finds out about one problem."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import sympy

from symopt.arithmetic.arrays import Vector, all_exact
from symopt.arithmetic.number import Number
from symopt.calculus.classify import Classification, classify
from symopt.calculus.convexity import Shape
from symopt.calculus.higher_order import KINDS, by_sign
from symopt.calculus.stationary import exceptions, extent
from symopt.calculus.stationary.cases import Candidate, Case, candidate_of, solved_cases
from symopt.calculus.stationary.comparison import by_comparison, is_unbeaten
from symopt.calculus.stationary.exceptions import Exceptions
from symopt.calculus.stationary.families import classify_family
from symopt.calculus.stationary.programme import Programme
from symopt.calculus.stationary.quadratic import equality_programme
from symopt.calculus.stationary.second_order import classify_kkt
from symopt.calculus.systems.settled import Settled
from symopt.calculus.systems.solve import Family, same_point
from symopt.errors import TooLarge

_STRICT = ("positive-definite", "negative-definite", "vertex", "isolated", "cone-positive")


@dataclass(eq=False)
class Found:
    """`value` and the kind are those of the programme's function."""

    x: Vector
    value: Number
    classification: Classification | None = None
    multipliers: Vector = field(default_factory=lambda: Vector([]))


@dataclass(eq=False)
class FoundFamily:
    """`classification` holds for all its points, and a sample's only for that sample."""

    case: Case
    family: Family
    samples: list[Found]
    classification: Classification | None = None


class Extreme(NamedTuple):
    """The global minimum or maximum: `reason` names the wording; without points there is none."""

    kind: str
    reason: str
    points: list[Found]
    evidence: dict[str, Any]


def _position(found: Found) -> list[Any]:
    return [0 if v.symbolic else v.arithmetic.rounded.convert(v.value) for v in found.x]


class Survey:
    def __init__(self, programme: Programme) -> None:
        self.programme, base = programme, programme.base
        self.shape, self.mirror = Shape(programme.function, base), Shape(-programme.function, base)
        self.conflict = programme.contradiction
        self.cases = [] if self.conflict else solved_cases(programme)
        self.quadratic = None if self.conflict else equality_programme(programme)
        self.is_convex = self.shape.convexity.status == "shown" and self._feasible_set_is_convex()
        self.is_concave = not programme.constraints and self.mirror.convexity.status == "shown"
        self.points: list[Found] = []
        for candidate in (each for case in self.cases for each in case.candidates):
            if not (candidate.objection or any(same_point(candidate.x, p.x) for p in self.points)):
                self.points.append(self._examined(candidate))
        self.families = [
            self._family(case, family)
            for case in self.cases
            for family in case.solutions.families
            if not self._is_repeated(case, family)
        ]
        if programme.constraints and not (self.conflict or self.points or self.families):
            self.conflict = programme.conflict()
        self.irregular = Exceptions() if self.conflict else exceptions.irregular_points(programme)
        self.kinks = Exceptions() if self.conflict else exceptions.kink_points(programme)
        self.irregular_points = [self._compared(self._valued(x)) for x in self.irregular.points]
        self.kink_points = list(filter(None, map(self._at_kink, list(self.kinks.points))))
        self.points.sort(key=_position)
        self.extremes = [] if self.conflict else list(filter(None, map(self._extreme, KINDS)))

    def _is_repeated(self, case: Case, family: Family) -> bool:
        """Where an active inequality has the multiplier 0, the case without it holds the set."""
        idle = [k for k in case.active if self.programme.multipliers[k] in family.equations]
        rest = tuple(k for k in case.active if k not in idle)
        return bool(idle) and any(c.active == rest and not c.obstacle for c in self.cases)

    def _feasible_set_is_convex(self) -> bool:
        programme = self.programme
        shapes = (Shape(-programme.constraints[k], programme.base) for k in programme.inequalities)
        linear = programme.is_linear(programme.equalities)
        return linear and all(shape.convexity.status == "shown" for shape in shapes)

    def _valued(self, x: Vector) -> Found:
        return Found(x, Settled(self.programme.variables, x)(self.programme.function.expression))

    def _by_convexity(self, found: Classification) -> Classification:
        if found.kind != "inconclusive" or not (self.is_convex or self.is_concave):
            return found
        kind = "minimum" if self.is_convex else "maximum"
        return replace(found, kind=kind, reason=f"convex-{kind}")

    def _examined(self, candidate: Candidate) -> Found:
        if self.programme.constraints:
            found = classify_kkt(self.programme, candidate)
        elif candidate.degenerate:
            found = Classification("inconclusive", "degenerate")
        else:
            found = classify(self.programme.function, candidate.x)
        point = self._valued(candidate.x)
        found = self._by_convexity(found)
        if found.kind == "inconclusive" and (better := self._compared(point).classification):
            found = replace(found, kind=better.kind, reason=better.reason)
        return Found(point.x, point.value, found, candidate.multipliers)

    def _compared(self, point: Found) -> Found:
        if not self.programme.constraints:
            return point
        return replace(point, classification=by_comparison(self.programme, point.x, point.value))

    def _at_kink(self, x: Vector) -> Found | None:
        """None for a point that is stationary after all; it joins the others."""
        programme, found = self.programme, self._valued(x)
        if programme.constraints:
            return self._compared(found)
        if by_values := by_sign(programme.function, x):
            found.classification = Classification(*by_values[:2], evidence=by_values.evidence)
        if not exceptions.is_flat_at_kink(programme.function, x):
            return found
        unknown = Classification("inconclusive", "not-smooth")
        found.classification = self._by_convexity(found.classification or unknown)
        self.points.append(found)
        self.kinks.points = [other for other in self.kinks.points if other is not x]
        return None

    def _family(self, case: Case, family: Family) -> FoundFamily:
        programme = self.programme
        chosen = [s for s in family.samples if all_exact(s)][:2] or family.samples[:1]
        samples = [self._examined(candidate_of(programme, case, s)) for s in chosen]
        found = self._by_convexity(Classification("inconclusive", "unknown"))
        quadratic = programme.function.quadratic is not None and not programme.inequalities
        if found.reason != "unknown" or not samples:
            return FoundFamily(case, family, samples, found)
        if quadratic and programme.is_linear(programme.equalities) and samples[0].classification:
            found = Classification(samples[0].classification.kind, "alike")
        else:
            inside = [*case.system.domain, *case.system.wanted]
            members = case.system._replace(equations=family.equations, domain=inside, wanted=())
            found = classify_family(programme, members, samples[0].value) or found
        if found.reason == "varies":
            samples = [self._examined(Candidate(x, Vector([]))) for x in found.evidence["changes"]]
        return FoundFamily(case, family, samples, found)

    @property
    def is_unique(self) -> bool:
        """A convex problem with a strict minimum has no other stationary point."""
        reasons = [point.classification.reason for point in self.points if point.classification]
        strict = any(reason in _STRICT or reason.startswith("higher-m") for reason in reasons)
        return (self.is_convex or self.is_concave) and strict and len(self.points) == 1

    @property
    def is_exhaustive(self) -> bool:
        """Whether the points and families together are certainly all."""
        solved = not any(case.obstacle for case in self.cases) and not self.kinks
        return bool(self.conflict) or self.is_unique or solved

    def _extreme(self, sign: int) -> Extreme | None:
        programme, kind = self.programme, KINDS[sign]
        if sign < 0 and programme.inequalities:
            return None  # the KKT points are candidates for a minimum only
        if (self.is_convex if sign > 0 else self.is_concave) and (self.points or self.families):
            return Extreme(kind, "convex", self.points, {})
        if not programme.constraints and (ray := extent.unbounded_ray(programme.function, sign)):
            return Extreme(kind, "unbounded", [], {"x": ray[0], "along": ray[1]})
        others = (
            p for p in self.irregular_points if not any(same_point(p.x, q.x) for q in self.points)
        )
        candidates = [*self.points, *others]
        with suppress(TooLarge):
            if found := self._of_all_candidates(sign, candidates):
                return found
        own = [p for p in candidates if p.classification and p.classification.kind == kind]
        best = self._best(sign, "unbeaten", own) if own else None
        return best if best and is_unbeaten(programme, best.points[0].value, sign) else None

    def _of_all_candidates(self, sign: int, candidates: list[Found]) -> Extreme | None:
        programme, kind = self.programme, KINDS[sign]
        listed = self.is_exhaustive and not (self.families or self.kinks)
        if not listed or self.irregular.sets or self.irregular.unsure:
            return None
        if not self.irregular_points and not any(
            point.classification is None
            or point.classification.kind in (kind, "inconclusive")
            or point.classification.reason == "isolated"
            for point in self.points
        ):
            return Extreme(kind, "none", [], {})
        if programme.domain or programme.function.expression.has(sympy.sign, sympy.Piecewise):
            return None
        if programme.constraints and extent.is_bounded(programme):
            return self._best(sign, "bounded", candidates)
        if extent.grows(programme.function, sign):
            return self._best(sign, "grows", candidates)
        return None

    def _best(self, sign: int, reason: str, candidates: list[Found]) -> Extreme | None:
        side = self.programme.base.aside()
        values = [side.number(point.value) * sign for point in candidates]
        least = min(values if side.parameters else map(side.round, values))
        best = [p for p, v in zip(candidates, values, strict=True) if same_point([least], [v])]
        return None if side.signs.assumptions else Extreme(KINDS[sign], reason, best, {})
