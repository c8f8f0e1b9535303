"""The quadratic penalty and augmented Lagrangian methods. The first holds the multipliers at 0."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from symopt.arithmetic.linear import cholesky
from symopt.formulas.descent import gradient_norm
from symopt.formulas.formula import Matrix, Scalar, Vector
from symopt.formulas.penalty import add_term, expected_violation, larger_weight
from symopt.formulas.trust_region import curvature_noise, full_step, least_eigenvalue, step_length
from symopt.formulas.worksheet import decide, note, quietly, report
from symopt.methods.control import Point, Stop, point_of, stop_for
from symopt.methods.trust_region import trust_region

MOST_FAILURES = 6  # weights at which the inner problem is unbounded


class Merit:
    """f plus one term for each constraint, as an objective for the inner method."""

    def __init__(self, f: Any, weight: Scalar, multipliers: list[Scalar], options: Any) -> None:
        self.f = f
        self.weight = weight
        self.options = options
        self.terms = list(zip(f.constraints, options.equalities, multipliers, strict=True))

    def updated(self, c: Scalar, is_equality: bool, multiplier: Scalar) -> Scalar:
        update = self.options.equality_update if is_equality else self.options.inequality_update
        return update(c, multiplier, self.weight)

    def value(self, x: Vector) -> Scalar:
        total = self.f.value(x)
        for constraint, is_equality, multiplier in self.terms:
            term = self.options.equality_term if is_equality else self.options.inequality_term
            total = add_term(total, term(constraint.value(x), multiplier, self.weight))
        return total

    def active(self, x: Vector) -> list[tuple[Any, Scalar]]:
        """The constraints whose terms vary at x, each with its updated multiplier."""
        found = []
        for constraint, is_equality, multiplier in self.terms:
            updated = self.updated(constraint.value(x), is_equality, multiplier)
            if is_equality or updated != 0:
                found.append((constraint, updated))
        return found

    def gradient(self, x: Vector) -> Vector:
        g = self.f.gradient(x)
        for constraint, updated in self.active(x):
            g = self.options.add_gradient(g, updated, constraint.gradient(x))
        return g

    def hessian(self, x: Vector) -> Matrix:
        H = self.f.hessian(x)
        for constraint, updated in self.active(x):
            C, a = constraint.hessian(x), constraint.gradient(x)
            H = self.options.add_hessian(H, updated, C, self.weight, a)
        return H


class InnerOptions:
    """The method's options, with the inner run's own radius and step limit."""

    def __init__(self, options: Any, radius: Scalar) -> None:
        self.options = options
        self.radius = radius
        self.steps = options.inner_limit

    def __getattr__(self, name: str) -> Any:
        value = getattr(self.options, name)
        setattr(self, name, value)
        return value


def minimise(merit: Merit, x: Vector, options: Any) -> tuple[Stop, list[Point]]:
    """The trust-region method, with a first radius that lets Newton's step through."""
    H, radius = merit.hessian(x), options.radius
    factors = cholesky(H)
    if factors is not None:
        length = step_length(full_step(merit.gradient(x), factors))
        radius = length if length > 0 else radius
    elif options.quadratic and least_eigenvalue(H) < curvature_noise(H):
        return Stop("unbounded", "merit-indefinite"), []
    points: list[Point] = []
    try:
        trust_region(merit, x, InnerOptions(options, radius), points.append)
    except Stop as stop:
        return stop, points
    except OverflowError as error:
        if not points:
            raise
        return stop_for(error, [point.f for point in points]), points
    raise AssertionError("a loop ends by raising Stop")


def penalise(f: Any, x0: Vector, options: Any, visit: Callable[..., None]) -> None:
    here, weight = point_of(f, x0), options.weight
    multipliers = estimates = options.multipliers
    failures = 0
    violation: Scalar = None
    last_violation: Scalar = None
    for constraint in f.constraints:
        constraint.value(x0)  # a start outside a constraint's domain is bad input
    for k in range(options.steps + 1):
        visit(here, multipliers=estimates, violation=violation)
        if violation is not None and decide("violation-test", violation <= options.tol):
            raise Stop("converged", "feasible")
        if k == options.steps:
            break
        report(weight=weight)
        note("merit", weight=weight, multipliers=multipliers)
        merit = Merit(f, weight, multipliers, options)
        with quietly(notes=False):
            stop, points = minimise(merit, here.x, options)
        if stop.status == "unbounded":
            note("merit-indefinite" if stop.reason == "merit-indefinite" else "merit-unbounded")
            failures += 1
            if options.weight_growth == 1 or k == options.steps - 1 or failures == MOST_FAILURES:
                raise Stop("unbounded", "merit-unbounded")
            weight = larger_weight(options.weight_growth, weight)
            continue
        if stop.status == "step-limit":
            raise Stop("stalled", "inner-limit")
        with quietly():
            size = gradient_norm(points[-1].g)
        here = point_of(f, points[-1].x)
        note("merit-minimum", x=here.x, count=len(points) - 1, size=size)
        estimates, violation = new_multipliers(merit, here.x, options)
        if stop.status != "converged" and violation <= options.tol:
            visit(here, multipliers=estimates, violation=violation)
            raise Stop("stalled", "inner-stalled")
        if violation <= options.tol:
            continue
        if options.updates_multipliers:
            multipliers = estimates
            with quietly():
                goal = None if last_violation is None else expected_violation(last_violation)
            last_violation = violation
            if (
                goal is None
                or options.weight_growth == 1
                or decide("progress-test", violation <= goal)
            ):
                continue
        weight = larger_weight(options.weight_growth, weight)
    raise Stop("step-limit", "step-limit")


def new_multipliers(merit: Merit, x: Vector, options: Any) -> tuple[list[Scalar], Scalar]:
    """The multipliers that x suggests, and the largest violation there."""
    found, violations = [], []
    for index, (constraint, is_equality, multiplier) in enumerate(merit.terms):
        c = constraint.value(x)
        note("constraint-value", index=index, x=x, value=c)
        if options.updates_multipliers:
            found.append(merit.updated(c, is_equality, multiplier))
        else:
            estimate = options.equality_estimate if is_equality else options.inequality_estimate
            found.append(estimate(c, merit.weight))
        with quietly():
            violations.append(options.violation(multiplier, found[-1], merit.weight))
    return found, max(violations)
