"""Exact line search: global where φ is rational, and otherwise local, to working precision."""

from __future__ import annotations

from typing import Any

from symopt.formulas.descent import next_point, slope_along, steepest_direction
from symopt.formulas.formula import Scalar, Vector
from symopt.formulas.searches import (
    cautious_step,
    gap,
    grown_step,
    half,
    half_precision,
    magnitude,
    mean_slope,
    midpoint,
    opposite,
    plunge,
    rounding_noise,
    secant_root,
    small_share,
    step_resolution,
    within_noise,
)
from symopt.formulas.worksheet import note, quietly
from symopt.methods.control import Point, Stop, value_at
from symopt.methods.steps import Search

MOST_GROWTHS = 100


class Exact(Search):
    def step(self, here: Point, d: Vector, slope: Scalar) -> tuple[Scalar, Point]:
        line = self.f.along(here.x, d, self.options.whole_line)
        if line is None:
            return self.take(here, self.local_step(here, d, slope), d)
        note("line", line=line, x=here.x, d=d)
        if any(end.falls and end.limit is None for end in line.ends):
            raise Stop("unbounded", "unbounded-ray")
        best = lowest = 0
        candidates = line.candidates()
        for t in candidates:
            change = line.change_at(t)
            if len(candidates) > 1:
                note("candidate", t=t, change=change)
            with quietly():
                if within_noise(change) < lowest:
                    best, lowest = t, change
        for end in line.ends:
            if end.falls and end.limit < lowest:
                if end.at is None:
                    raise Stop("diverged", "not-attained")
                raise Stop("outside-domain", "edge")
        if best == 0 and any(end.closed and end.at == 0 for end in line.ends):
            self.trouble = Stop("outside-domain", "edge")
        note("line-minimum", t=best, whole=self.options.whole_line)
        return self.take(here, best, d)

    def local_step(self, here: Point, d: Vector, slope: Scalar) -> Scalar:
        note("local-line", x=here.x, d=d)
        self.sides = sides_at(self.f, here.x)
        with quietly():
            if slope == 0:
                t = 0
            elif slope < 0:
                t = self.local_minimum(here, d, slope)
            else:
                t = opposite(self.local_minimum(here, steepest_direction(d), opposite(slope)))
        if self.trouble is None:
            note("local-minimum", t=t)
        else:
            note("best-step", t=t)
        return t

    def probe(self, here: Point, t: Scalar, d: Vector) -> tuple[Scalar, Scalar]:
        """φ(t) and φ′(t), or two Nones outside the domain or beyond a pole."""
        x = next_point(here.x, t, d)
        value = value_at(self.f, x)
        if value is not None and sides_at(self.f, x) == self.sides:
            try:
                return value, slope_along(self.f.gradient(x), d)
            except (ArithmeticError, ValueError):
                pass
        return None, None

    def local_minimum(self, here: Point, d: Vector, slope: Scalar) -> Scalar:
        """Grow the step until a minimum is bracketed."""
        low, low_f, low_slope = self.options.zero, here.f, slope
        t = cautious_step(here.x, d) if self.last is None else self.last
        fall = 0
        for _ in range(MOST_GROWTHS):
            value, trial_slope = self.probe(here, t, d)
            if value is not None:
                fall = gap(value, low_f)
                # A slope that fades before it reaches 0 has only underflowed, as in exp(−t).
                has_faded = trial_slope == 0 and magnitude(low_slope) <= rounding_noise(slope)
                if has_faded and fall <= rounding_noise(gap(here.f, value)):
                    raise Stop("diverged", "levels-off")
            if value is None or trial_slope >= 0 or value > within_noise(low_f):
                bracket = (low, low_f, low_slope), (t, value, trial_slope)
                t = self.narrow(here, d, slope, *bracket)
                self.last = t if t > 0 else None
                return t
            flattens = magnitude(trial_slope) < half(low_slope)  # so a minimum may be near
            low, low_f, low_slope = t, value, trial_slope
            t = half(grown_step(t)) if flattens else grown_step(t)
        if fall > small_share(gap(low_f, here.f)):
            raise Stop("unbounded", "keeps-falling")
        raise Stop("diverged", "levels-off")

    def narrow(
        self,
        here: Point,
        d: Vector,
        slope: Scalar,
        lower: tuple[Scalar, Scalar, Scalar],
        upper: tuple[Scalar, Scalar, Scalar],
    ) -> Scalar:
        """The secant method on φ′, which bisects whenever it leaves the bracket or is slow."""
        low, low_f, low_slope = lower
        t, value, trial_slope = upper
        high, at_edge = t, value is None
        before, before_slope = low, low_slope
        moves = [grown_step(high), grown_step(high)]
        for _ in range(self.options.most_trials):
            resolution = step_resolution(here.x, low, d)
            following = None if value is None else secant(before, before_slope, t, trial_slope)
            if following is not None:
                settled = gap(following, t) <= resolution and value <= within_noise(low_f)
                if settled and magnitude(trial_slope) <= half_precision(slope):
                    return t
                if not low < following < high or gap(following, t) > half(moves[-2]):
                    following = None
            if gap(high, low) <= resolution:
                break
            if following is None:
                following = midpoint(low, high)
            moves.append(gap(following, t))
            if value is not None:
                before, before_slope = t, trial_slope
            t = following
            value, trial_slope = self.probe(here, t, d)
            if value is None or trial_slope > 0 or value > within_noise(low_f):
                high, at_edge = t, value is None
            elif trial_slope == 0:
                return t
            else:
                low, low_f, low_slope = t, value, trial_slope
        # At a pole the fall is far beyond what the first slope predicts, and the last is steep.
        fall = gap(here.f, low_f)
        if fall > plunge(low, slope) and magnitude(low_slope) > mean_slope(fall, low):
            raise Stop("unbounded", "keeps-falling")
        if at_edge:
            self.trouble = Stop("outside-domain", "edge")
        elif magnitude(low_slope) > half(slope):
            self.trouble = Stop("stalled", "kink")
        return low


def sides_at(f: Any, x: Vector) -> Any:
    """On which side of each pole x lies, for an objective that knows its poles."""
    return f.sides(x) if hasattr(f, "sides") else ()


def secant(a: Scalar, slope_at_a: Scalar, b: Scalar, slope_at_b: Scalar) -> Scalar:
    """None where the slopes are equal, or too large to work with."""
    try:
        return None if slope_at_a == slope_at_b else secant_root(a, slope_at_a, b, slope_at_b)
    except OverflowError:
        return None
