"""Golden section search, for one variable."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from symopt.formulas.formula import Scalar, Vector
from symopt.formulas.golden import centre, interval_length, left_probe, right_probe
from symopt.formulas.worksheet import decide, note, quietly, report
from symopt.methods.control import Point, Stop, gradient_at


def probed(f: Any, x: Vector) -> tuple[Vector, Scalar]:
    try:
        return x, f.value(x)
    except ZeroDivisionError:
        raise Stop("outside-domain", "undefined") from None


def golden_section(f: Any, x0: Vector, options: Any, visit: Callable[..., None]) -> None:
    """Each iterate is the centre of the interval; the ends and probes are vectors of one entry."""
    a, b = options.lower, options.upper
    left = right = None
    for k in range(options.steps + 1):
        with quietly():
            x, value = probed(f, centre(a, b))
        visit(Point(x, value, gradient_at(f, x)))
        report(interval=(a[0], b[0]))
        note("interval", a=a[0], b=b[0])
        if decide("interval-test", interval_length(a[0], b[0]) <= options.tol):
            raise Stop("converged", "interval")
        if k == options.steps:
            break
        left = left or probed(f, left_probe(a, b, options.ratio))
        right = right or probed(f, right_probe(a, b, options.ratio))
        if not a[0] < left[0][0] < right[0][0] < b[0]:
            # A rounded ratio lets the kept probe drift until it passes the new one.
            note("probes-renewed")
            left = probed(f, left_probe(a, b, options.ratio))
            right = probed(f, right_probe(a, b, options.ratio))
            if not a[0] < left[0][0] < right[0][0] < b[0]:
                raise Stop("stalled", "no-progress")
        note("probes", u=left[0][0], fu=left[1], v=right[0][0], fv=right[1])
        if decide("probe-test", left[1] <= right[1]):
            b, right, left = right[0], left, None
        else:
            a, left, right = left[0], right, None
    raise Stop("step-limit", "step-limit")
