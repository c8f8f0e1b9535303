"""The `solve` of a generated file."""

from __future__ import annotations

from typing import Any

from symopt.codegen.runtime.arguments import read_options, read_start
from symopt.codegen.runtime.constrained_ending import falls_within_constraints
from symopt.codegen.runtime.ending import kind_of_point
from symopt.codegen.runtime.progress import Counted, Progress
from symopt.codegen.runtime.provided import (
    IS_CONSTRAINED,
    LOOP,
    SIGN,
)
from symopt.codegen.runtime.results import MESSAGES, Result
from symopt.codegen.runtime.scalars import strict_floats
from symopt.methods.control import Stop


def solve(
    x0: Any = None,
    tol: Any = None,
    *,
    steps: Any = None,
    callback: Any = None,
    history: bool = False,
) -> Result:
    """Run the method from x0. `tol` and `steps` default to those in SETTINGS.

    `callback(x)` is called after each iteration, and may raise StopIteration. With `history`,
    the result lists every iterate.
    """
    start, options = read_start(x0), read_options(tol, steps)
    f, progress, kind = Counted(), Progress(callback, history), None
    with strict_floats():
        try:
            LOOP(f, start, options, progress.visit)
        except (Stop, ArithmeticError, ValueError) as error:
            status, reason = progress.ending(error)
        if status == "converged" and reason not in ("interval", "feasible"):
            kind = kind_of_point(f.f, progress.last)
        elif IS_CONSTRAINED and status == "converged":
            x, multipliers = progress.last.x, progress.facts["multipliers"]
            kind = "ridge" if falls_within_constraints(f.f, x, multipliers, options) else None
    result = progress.state()
    result.update(verdict(status, reason, kind))
    result.update(nit=progress.count, nfev=f.nfev, njev=f.njev, nhev=f.nhev)
    if history:
        result["history"] = progress.history
    return result


def verdict(status: str, reason: str, kind: str | None) -> dict[str, Any]:
    """A run that converges to a saddle, or to the wrong kind of extremum, is no success."""
    is_wrong = kind in ("saddle", "maximum", "ridge")
    point = "inconclusive" if kind == "ridge" else kind
    if SIGN < 0 and point in ("minimum", "maximum"):
        point = "minimum" if point == "maximum" else "maximum"
    message = MESSAGES.get(reason) or MESSAGES[status]
    if is_wrong:
        found = "no optimum" if kind == "ridge" else f"a {point}"
        message += f" But the point is {found}: try another start, or trust-exact."
    elif point == "inconclusive":
        message += " Second derivatives do not settle whether the point is an optimum."
    success = status == "converged" and not is_wrong
    return {"success": success, "status": status, "message": message, "point": point}
