"""Convexity and self-concordance: shown, refuted with a witness, or unknown."""

from __future__ import annotations

import random
from collections.abc import Iterator
from contextlib import suppress
from copy import copy
from fractions import Fraction
from functools import cached_property
from itertools import combinations, islice
from typing import Any, NamedTuple

import sympy

from symopt.arithmetic import linear
from symopt.arithmetic.arrays import Vector
from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.system import Arithmetic
from symopt.calculus.classify import certain_inertia, on_a_kink
from symopt.calculus.cones import dot, negative_direction, times
from symopt.calculus.curvature import Curvature, principal_minors
from symopt.calculus.function import Function
from symopt.calculus.higher_order import factored
from symopt.calculus.objective import Objective
from symopt.calculus.positivity import negative_somewhere
from symopt.calculus.systems.effort import Effort
from symopt.errors import OutsideDomain, TooLarge

_FRACTIONS = ("0", "1", "-1", "2", "-2", "1/2", "-1/2", "3", "-3", "1/10", "-1/10", "10", "-10")
_VALUES = [sympy.Rational(text) for text in (*_FRACTIONS, "1/100", "100")]
_MOST_POINTS = 40
_MOST_CHECKS_WITH_PARAMETERS = 4  # each can take long, and most end in a new assumption
_MOST_VARIABLES_FOR_MINORS = 3
_FAILS = (ArithmeticError, ValueError, TooLarge)

Point = tuple[sympy.Rational, ...]


class Verdict(NamedTuple):
    """`status` is shown, refuted or unknown; `reason` names its wording."""

    status: str
    reason: str
    evidence: dict[str, Any]


_UNKNOWN = Verdict("unknown", "unknown", {})


def _trial_points(size: int) -> list[Point]:
    choose = random.Random(0).choice
    points = [(value,) * size for value in _VALUES]
    points += [tuple(choose(_VALUES[:9]) for _ in range(size)) for _ in range(_MOST_POINTS)]
    simple = 3 if size <= 6 else 1  # the simplest witnesses first, where there is room for them
    points[simple:simple] = [points.pop() for _ in range(4)]
    return list(dict.fromkeys(points))[: max(3, min(_MOST_POINTS, 10_000 // size**3))]


class Shape:
    """A witness is found in rounded numbers and then checked exactly, with no new assumption."""

    def __init__(self, function: Function, base: Arithmetic) -> None:
        self.function, self.base = function, base
        self.curvature = Curvature(function, base.parameters)
        self._rough = Arithmetic(30)
        self._checks = Effort(_MOST_CHECKS_WITH_PARAMETERS if base.parameters else 10**3)

    def _objective(self, point: Point) -> tuple[Objective, Vector]:
        self._checks.spend(1)
        objective = Objective(self.function, Arithmetic(parameters=self.base.parameters))
        objective.arithmetic.signs.assumptions += self.base.signs.assumptions
        return objective, Vector(map(objective.arithmetic.number, point))

    def _assumes_more(self, objective: Objective) -> bool:
        return len(objective.arithmetic.signs.assumptions) > len(self.base.signs.assumptions)

    def _roughly(self, point: Point) -> Evaluation:
        values = dict(zip(self.function.variables, point, strict=True))
        values |= self.base.signs.sample
        return Evaluation(self._rough, {name: self._rough.number(v) for name, v in values.items()})

    @cached_property
    def _inside(self) -> list[Point]:
        """Trial points in the interior of the domain."""
        found = []
        for point in _trial_points(len(self.function.variables)):
            at = self._roughly(point)
            with suppress(*_FAILS):
                if all(at(e) > 0 or (s == "≠" and at(e) < 0) for e, s in self.function.domain):
                    found.append(point)
        return found

    def _bends_down(self, point: Point) -> Verdict | None:
        with suppress(*_FAILS):
            rough = self._roughly(point).array(self.function.hessian, vector=False)
            found = negative_direction(rough, list(linear.identity(len(point), self._rough)))
            if found is None:
                return None
            objective, x = self._objective(point)
            if on_a_kink(objective, x):
                return None
            hessian, arithmetic = objective.hessian(x), objective.arithmetic
            for largest in (1, 10, 10**6):
                near = (Fraction(float(v)).limit_denominator(largest) for v in found)
                d = Vector(arithmetic.number(sympy.Rational(v)) for v in near)
                value = dot(d, times(hessian, d))
                clear = value.exact or certain_inertia(hessian).negative
                if value < 0 and clear and not self._assumes_more(objective):
                    return Verdict("refuted", "direction", {"x": x, "d": d, "value": value})
        return None

    def _above_chord(self, first: Point, second: Point) -> Verdict | None:
        middle = tuple((a + b) / 2 for a, b in zip(first, second, strict=True))
        with suppress(*_FAILS):
            objective, a = self._objective(first)
            b, m = (Vector(map(objective.arithmetic.number, p)) for p in (second, middle))
            mean = (objective.value(a) + objective.value(b)) / 2
            try:
                value = objective.value(m)
                found = Verdict("refuted", "chord", {"a": a, "b": b, "value": value, "mean": mean})
                if not value - mean > (0 if value.exact and mean.exact else abs(mean) / 10**20):
                    return None
            except (OutsideDomain, ZeroDivisionError):
                found = Verdict("refuted", "domain", {"a": a, "b": b})
            return None if self._assumes_more(objective) else found
        return None

    def _negative_points(self, expressions: Any) -> Iterator[Point]:
        for expression in expressions:
            sample = negative_somewhere(expression, self.function.domain)
            if isinstance(sample, dict):
                yield tuple(sample.get(x, sympy.S.One) for x in self.function.variables)

    def _of_quadratic(self) -> Verdict:
        arithmetic = copy(self.base)
        hessian = Evaluation(arithmetic).array(self.function.hessian, vector=False)
        inertia = certain_inertia(hessian)
        if not inertia.negative:
            certain = arithmetic.is_exact or not inertia.zero
            return Verdict("shown", f"constant-{inertia.kind}", {}) if certain else _UNKNOWN
        d = negative_direction(hessian, list(linear.identity(len(hessian), arithmetic)))
        assert d is not None
        origin = Vector(arithmetic.number(0) for _ in d)
        return Verdict("refuted", "direction", {"x": origin, "d": d, "value": d.dot(hessian * d)})

    def _shown(self) -> Verdict | None:
        expression, curvature = self.function.expression, self.curvature
        if not (self._inside and curvature.domain_is_convex):
            return None
        if len(self.function.variables) == 1 and curvature.by_minors(expression):
            return Verdict("shown", "second-derivative", {"second": self._derivatives[0]})
        if curvature.by_rules(expression, minors=False):
            return Verdict("shown", "rules", {})
        if curvature.by_rules(expression):
            return Verdict("shown", "terms" if expression.is_Add else "minors", {})
        if expression.is_Add and curvature.by_minors(expression):
            return Verdict("shown", "minors", {})
        return None

    @cached_property
    def convexity(self) -> Verdict:
        function = self.function
        if function.quadratic is not None:
            return self._of_quadratic()
        found = next(filter(None, map(self._bends_down, self._inside)), None) or self._shown()
        if found is None and len(function.variables) <= _MOST_VARIABLES_FOR_MINORS:
            points = self._negative_points(principal_minors(function.hessian))
            found = next(filter(None, map(self._bends_down, points)), None)
        if found is None and not self.curvature.is_smooth:
            pairs = islice(combinations(self._inside[:14], 2), 2 * _MOST_POINTS)
            found = next(filter(None, (self._above_chord(*pair) for pair in pairs)), None)
        return found or _UNKNOWN

    @cached_property
    def _derivatives(self) -> tuple[sympy.Expr, sympy.Expr]:
        second = self.function.hessian[0]
        return factored(second), factored(self.function.partials(second)[0])

    def _too_steep(self, point: Point) -> Verdict | None:
        with suppress(*_FAILS):
            second, third = map(self._roughly(point), self._derivatives)
            if third * third <= 4 * second**3:
                return None
            objective, x = self._objective(point)
            if on_a_kink(objective, x):
                return None
            second, third = map(objective.at(x), self._derivatives)
            left, right = third * third, 4 * second**3
            margin = 0 if left.exact and right.exact else abs(right) / 10**20
            if left - right > margin and not self._assumes_more(objective):
                return Verdict("refuted", "point", {"x": x, "left": left, "right": right})
        return None

    @cached_property
    def self_concordance(self) -> Verdict:
        """For one variable: f is convex, and |f‴| ≤ 2f″^(3/2), that is, f‴² ≤ 4f″³."""
        if self.convexity.status == "refuted":
            return Verdict("refuted", "not-convex", self.convexity.evidence)
        second, third = self._derivatives
        gap = 4 * second**3 - third**2
        found = next(filter(None, map(self._too_steep, self._inside)), None)
        if found is None:
            sample = negative_somewhere(gap, self.function.domain)
            if isinstance(sample, dict):
                found = self._too_steep((sample.get(self.function.variables[0], sympy.S.One),))
            elif not sample and self.convexity.status == "shown" and self.curvature.is_smooth:
                found = Verdict("shown", "gap", {"gap": factored(gap)})
        status, reason, evidence = found or _UNKNOWN
        return Verdict(status, reason, {"second": second, "third": third, **evidence})
