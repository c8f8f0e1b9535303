"""The trust-region loop. A region proposes each step, and is told to shrink or to grow."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from symopt.formulas.descent import extent, gradient_norm
from symopt.formulas.formula import Scalar, Vector
from symopt.formulas.quasi_newton import point_change
from symopt.formulas.searches import magnitude, rounding_noise
from symopt.formulas.trust_region import (
    actual_decrease,
    decrease_from_slopes,
    decrease_ratio,
    trial_point,
)
from symopt.formulas.worksheet import decide, note, quietly, report
from symopt.methods.control import Horizon, Point, Stop, gradient_at, point_of, value_at


def trust_region(f: Any, x0: Vector, options: Any, visit: Callable[..., None]) -> None:
    """A rejected step counts as an iteration, whose next iterate is the same point."""
    region = options.region(f, options)
    here = point_of(f, x0)
    distance = Horizon(here, options)
    for k in range(options.steps + 1):
        visit(here)
        region.arrive(here)
        if decide(options.stop_test, gradient_norm(here.g) <= options.tol) and region.may_stop(
            here
        ):
            raise Stop("converged", "gradient")
        distance.check(here)
        if k == options.steps:
            break
        d, predicted, on_boundary = region.propose(here)
        report(direction=d)
        ratio, there = try_step(f, here, d, predicted, options)
        report(ratio=ratio, accepted=there is not None)
        resize(region, ratio, there is not None, on_boundary, options)
        here = there or here
    raise Stop("step-limit", "step-limit")


def resize(region: Any, ratio: Scalar, accepted: bool, on_boundary: bool, options: Any) -> None:
    if not accepted or decide("shrink-test", ratio < options.shrink_below):
        region.shrink()
    elif not decide("grow-test", ratio > options.grow_above):
        note("region-kept")
    elif on_boundary or options.grow_anywhere:
        region.grow()
    else:
        note("region-not-binding")


def try_step(
    f: Any, here: Point, d: Vector, predicted: Scalar, options: Any
) -> tuple[Scalar, Point | None]:
    """The ratio of actual to predicted decrease, and the new point if it is accepted."""
    x = trial_point(here.x, d)
    with quietly():
        if predicted <= 0 or extent(point_change(x, here.x)) == 0:
            raise Stop("stalled", "no-progress")
    value, g = value_at(f, x), None
    if value is None:
        note("trial-undefined")
        return None, None
    note("trial-value", x=x, value=value)
    actual = actual_decrease(here.f, value)
    with quietly():
        noise = rounding_noise(here.f)
        if noise > 0 and predicted < noise and magnitude(actual) < noise:
            g = gradient_at(f, x)
    if g is not None:
        actual = decrease_from_slopes(here.g, g, d)
    ratio = decrease_ratio(actual, predicted)
    if not decide("accept-test", ratio > options.accept):
        return ratio, None
    g = gradient_at(f, x) if g is None else g
    if g is None:
        note("trial-undefined")
        return ratio, None
    return ratio, Point(x, value, g)
