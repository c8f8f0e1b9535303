"""Backtracking, and the searches for the Wolfe conditions."""

from __future__ import annotations

from typing import Any

from symopt.formulas.derived import parabola_minimiser
from symopt.formulas.descent import next_point, slope_along
from symopt.formulas.formula import Scalar, Vector
from symopt.formulas.searches import (
    armijo_bound,
    armijo_slope_bound,
    carried_step,
    change_in_sight,
    curvature_bound,
    gap,
    grown_step,
    magnitude,
    midpoint,
    plunge,
    rounding_noise,
    short_step,
    shrunk_step,
    small_share,
    smallest_step,
    step_resolution,
    strong_curvature_bound,
    well_inside,
    within_noise,
)
from symopt.formulas.worksheet import note, quietly, show
from symopt.methods.control import Point, Stop, gradient_at, value_at
from symopt.methods.exact_search import MOST_GROWTHS
from symopt.methods.steps import Search


class TrialSearch(Search):
    floor: Scalar = None  # steps below it are given up; the run's first step sets its scale

    def step(self, here: Point, d: Vector, slope: Scalar) -> tuple[Scalar, Point]:
        if slope == 0:
            return 0, here
        with quietly():
            t, there = self.search(here, d, slope)
            if self.floor is None:
                self.floor = smallest_step(t)
        if self.trouble is not None:
            note("best-step", t=t)
        else:
            note("accepted-step", t=t)
            show(next_point)
        return t, there

    def search(self, here: Point, d: Vector, slope: Scalar) -> tuple[Scalar, Point]:
        raise NotImplementedError

    def decrease_test(
        self, here: Point, d: Vector, slope: Scalar, t: Scalar, x: Vector, value: Scalar
    ) -> Any:
        """Armijo's test; where rounding hides the change in f, its equivalent on the slope."""
        noise = rounding_noise(here.f)
        if noise > 0 and change_in_sight(here.f, value, t, slope) < noise:
            g = gradient_at(self.f, x)
            if g is not None:
                note("hidden-change")
                return slope_along(g, d) <= armijo_slope_bound(self.options.c1, slope)
        return value <= armijo_bound(here.f, self.options.c1, t, slope)

    def is_hopeless(self, here: Point, d: Vector, t: Scalar, width: Scalar) -> bool:
        if self.floor is not None and width < self.floor:
            return True
        return bool(rounding_noise(width) > 0 and width <= step_resolution(here.x, t, d))


class Backtracking(TrialSearch):
    def search(self, here: Point, d: Vector, slope: Scalar) -> tuple[Scalar, Point]:
        t = self.options.step
        for _ in range(self.options.most_trials):
            x = next_point(here.x, t, d)
            value = value_at(self.f, x)
            decrease = None if value is None else self.decrease_test(here, d, slope, t, x, value)
            g = gradient_at(self.f, x) if decrease else None
            note("trial", t=t, decrease=None if decrease and g is None else decrease)
            if g is not None:
                return t, Point(x, value, g)
            t = shrunk_step(t, self.options.shrink)
            if self.is_hopeless(here, d, t, t):
                break
        self.trouble = Stop("stalled", "no-decrease")
        return self.options.zero, here


class Wolfe(TrialSearch):
    """Grows the step until it brackets acceptable ones, then interpolates (Nocedal and Wright)."""

    def first_trial(self, d: Vector, slope: Scalar) -> Scalar:
        if self.options.starts_short and self.last is None:
            return short_step(self.options.step, d)
        if self.last is None or not self.options.carries_step:
            return self.options.step
        return carried_step(self.last[0], self.last[1], slope)

    def curvature_test(self, slope: Scalar, trial_slope: Scalar) -> Any:
        if self.options.strong:
            return magnitude(trial_slope) <= strong_curvature_bound(self.options.c2, slope)
        return trial_slope >= curvature_bound(self.options.c2, slope)

    def search(self, here: Point, d: Vector, slope: Scalar) -> tuple[Scalar, Point]:
        low, best, low_slope = self.options.zero, here, slope
        high = high_f = fall = None
        t = self.first_trial(d, slope)
        for count in range(self.options.most_trials):
            x = next_point(here.x, t, d)
            value = value_at(self.f, x)
            decrease = None if value is None else self.decrease_test(here, d, slope, t, x, value)
            g = gradient_at(self.f, x) if decrease else None
            if g is None:
                note("trial", t=t, decrease=None if decrease else decrease)
                high, high_f = t, None if decrease else value
            else:
                trial_slope = slope_along(g, d)
                curvature = self.curvature_test(slope, trial_slope)
                note("trial", t=t, decrease=decrease, curvature=curvature)
                if curvature:
                    self.last = t, slope
                    return t, Point(x, value, g)
                if value > within_noise(best.f):
                    high, high_f = t, value
                else:
                    if bool(trial_slope > 0) == (high is None or bool(high > low)):
                        high, high_f = low, best.f
                    fall = gap(value, best.f)
                    low, best, low_slope = t, Point(x, value, g), trial_slope
            if high is None:
                if count == MOST_GROWTHS and fall > small_share(gap(best.f, here.f)):
                    raise Stop("unbounded", "keeps-falling")
                t = grown_step(t)
            elif self.is_hopeless(here, d, low, gap(high, low)):
                break
            else:
                t = between(low, best.f, low_slope, high, high_f)
        if high_f is None and gap(here.f, best.f) > plunge(low, slope):
            raise Stop("unbounded", "keeps-falling")
        at_edge = high is not None and high_f is None
        self.trouble = Stop("outside-domain", "edge") if at_edge else Stop("stalled", "no-wolfe")
        return low, best


def between(low: Scalar, low_f: Scalar, low_slope: Scalar, high: Scalar, high_f: Scalar) -> Scalar:
    if high_f is not None:
        try:
            return well_inside(parabola_minimiser(low, low_f, low_slope, high, high_f), low, high)
        except ArithmeticError:
            pass  # the three values lie on a straight line, or overflow
    return midpoint(low, high)
