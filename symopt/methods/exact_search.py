"""Exact line search: global where φ is rational, and otherwise local, to working precision."""

from __future__ import annotations

from symopt.formulas.descent import next_point, slope_along, steepest_direction
from symopt.formulas.formula import Scalar, Vector
from symopt.formulas.searches import (
    gap,
    grown_step,
    half,
    half_precision,
    magnitude,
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
from symopt.methods.control import Point, Stop, gradient_at, value_at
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
        note("line-minimum", t=best, whole=self.options.whole_line)
        return self.take(here, best, d)

    def local_step(self, here: Point, d: Vector, slope: Scalar) -> Scalar:
        note("local-line", x=here.x, d=d)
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
        """φ(t) and φ′(t), or two Nones outside the domain."""
        x = next_point(here.x, t, d)
        value = value_at(self.f, x)
        g = None if value is None else gradient_at(self.f, x)
        return (None, None) if g is None else (value, slope_along(g, d))

    def local_minimum(self, here: Point, d: Vector, slope: Scalar) -> Scalar:
        """Grow the step until a minimum is bracketed."""
        low, low_f, low_slope = self.options.zero, here.f, slope
        t = self.options.step if self.last is None else self.last
        fall = 0
        for _ in range(MOST_GROWTHS):
            value, trial_slope = self.probe(here, t, d)
            if value is None or trial_slope >= 0 or value > within_noise(low_f):
                bracket = (low, low_f, low_slope), (t, value, trial_slope)
                t = self.narrow(here, d, slope, *bracket)
                self.last = t if t > 0 else None
                return t
            fall = gap(value, low_f)
            low, low_f, low_slope = t, value, trial_slope
            if fall <= rounding_noise(value) and magnitude(trial_slope) <= rounding_noise(slope):
                return t  # φ has levelled off, as exp(−t) does
            t = grown_step(t)
        if fall > small_share(gap(low_f, here.f)):
            raise Stop("unbounded", "keeps-falling")
        return low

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
            following = None
            if value is not None and trial_slope != before_slope:
                following = secant_root(before, before_slope, t, trial_slope)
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
        if at_edge:
            if gap(here.f, low_f) > plunge(low, slope):
                raise Stop("unbounded", "keeps-falling")
            self.trouble = Stop("outside-domain", "edge")
        elif magnitude(low_slope) > half(slope):
            self.trouble = Stop("stalled", "kink")
        return low
