"""The line-search loop: a direction rule paired with a step rule."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from symopt.formulas.descent import gradient_norm, slope_along
from symopt.formulas.formula import Vector
from symopt.formulas.worksheet import decide, report
from symopt.methods.control import Horizon, Stop, point_of


def descend(f: Any, x0: Vector, options: Any, visit: Callable[..., None]) -> None:
    """Calls `visit` with each iterate, and ends by raising Stop."""
    rule, search = options.direction(f, options), options.search(f, options)
    here = point_of(f, x0)
    distance = Horizon(here, options)
    for k in range(options.steps + 1):
        visit(here)
        size = gradient_norm(here.g)
        if options.stop_rule == "gradient":
            if decide("gradient-test", size <= options.tol):
                raise Stop("converged", "gradient")
        elif size == 0:
            raise Stop("converged", "zero-gradient")
        if search.trouble is not None:
            raise search.trouble
        distance.check(here)
        if k == options.steps and options.stop_rule == "gradient":
            break
        d = rule.direction(here, size)
        if k == options.steps:
            break
        report(direction=d)
        slope = slope_along(here.g, d)
        if options.needs_descent and not decide("descent-test", slope <= 0):
            raise Stop("not-descent", "uphill")
        t, there = search.step(here, d, slope)
        report(step=t)
        if t == 0 and not options.may_rest:
            raise search.trouble or Stop("stalled", "flat" if slope == 0 else "no-progress")
        here = there
    raise Stop("step-limit", "step-limit")
