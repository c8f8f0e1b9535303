"""The conditions that the inexact line searches meet."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from symopt.arithmetic.arrays import Matrix, Vector
from symopt.theory import bounds, running
from symopt.theory.entry import DIGITS, Cases, Example, Promises, built, theorem
from symopt.theory.objective import size
from symopt.theory.smooth import SmoothFunction
from symopt.theory.strategies import draws
from symopt.theory.strategies.draws import Draw, pick
from symopt.theory.theorems.common import HALF, constants, start
from symopt.theory.trial import Trial

_CASES = ("definite", "flat", "steep", "rational", "well", "square-root", "other-direction")
_JUST_UNDER = Fraction(99, 100)


def _line(draw: Draw, case: str, rule: str, user: Promises | None) -> Example:
    """Without a d the direction is −g. On a flat f the unit step is far too short."""
    shape = pick(draw, "definite", "rational", "well") if case == "other-direction" else case
    example = start(draw, "definite" if case in ("flat", "steep") else shape)
    f = example["f"]
    if case in ("flat", "steep"):
        factor = pick(draw, 10, 30, 90)
        example["f"] = SmoothFunction(
            f.Q * factor if case == "steep" else f.Q / factor / 5, f.centre
        )
    if case == "other-direction":
        d = draws.vector(draw, f.size, nonzero=True) * pick(draw, 1, HALF**4, 4)
        slope = f.jac([float(x) for x in example["x0"]]) @ [float(entry) for entry in d]
        example["d"] = -d if slope > 0 else d
    if user is None and rule == "wolfe":
        example["line_search"] = pick(draw, "wolfe", "strong-wolfe")
    rounded = {"digits": DIGITS if case == "square-root" else None}
    return example | constants(draw, rule, user) | rounded


def _near_miss(draw: Draw, rule: str, user: Promises | None) -> Example:
    """A quadratic, and a d so long that one of the usual trial steps just fails a condition."""
    example = _line(draw, pick(draw, "flat", "definite", "steep"), rule, user)
    f, c1 = example["f"], Fraction(str(example["c1"]))
    Q = Matrix(draws.to_fractions(f.Q[i, :]) for i in range(f.size))
    g = Q * (example["x0"] - draws.to_fractions(f.centre))
    d = -g if pick(draw, True, False) else Vector([-g[0], *(-3 * entry for entry in list(g)[1:])])
    # At u times the exact step, the fall is 1 − u/2 of its linear estimate and the slope 1 − u.
    reach = 2 * (1 - c1 * _JUST_UNDER)
    if rule == "wolfe" and pick(draw, True, False):
        reach = (1 - Fraction(str(example["c2"]))) * _JUST_UNDER
    elif pick(draw, False, True):
        reach /= Fraction(str(example.get("shrink") or HALF))
    return example | {"d": d * (-reach * g.dot(d) / d.dot(Q * d))}


def _lines(rule: str) -> Any:
    def cases(user: Promises | None) -> Cases:
        usual = {case: built(_line, case, rule, user) for case in _CASES}
        return {**usual, "near-miss": built(_near_miss, rule, user)}

    return cases


def _decreasing_step(trial: Trial, f: Any, x0: Any, d: Any, rule: str, **given: Any) -> Any:
    g = f.gradient(x0)
    d = -g if d is None else d
    # Along a direction that is all but level, rounding alone decides whether it goes downhill.
    trial.assume(size(g.dot(d)) > 10**6 * trial.unit * size(g) * size(d))
    t, here, there = running.search(trial, f, x0, d, rule, **given)
    trial.check("t > 0", t, 0, aside=True)
    noise = running.noise_at(trial, f, here)
    wanted = -given["c1"] * t * g.dot(d)
    trial.check("f − f^+ ≥ −c_1tg^Td", here.f - there.f, wanted, noise=noise.f)
    return t, d, here, there


@theorem(_lines("backtracking"), 70, calls="search", proof="whole", lemmas=("taylor-upper",))
def armijo(trial: Trial, f: Any, x0: Any, c1: Any, shrink: Any = None, d: Any = None) -> None:
    t, *_ = _decreasing_step(trial, f, x0, d, "backtracking", c1=c1, shrink=shrink)
    if d is None and shrink is not None and 2 * c1 < 1:
        trial.check("t ≥ min(1, β/M)", t, bounds.backtracking_floor(shrink, f.M))


@theorem(_lines("wolfe"), 70, calls="search", proof="part")
def wolfe(
    trial: Trial, f: Any, x0: Any, c1: Any, c2: Any, d: Any = None, line_search: str = "wolfe"
) -> None:
    t, d, here, there = _decreasing_step(trial, f, x0, d, line_search, c1=c1, c2=c2)
    slope, new_slope = here.g.dot(d), there.g.dot(d)
    noise = size(d) * sum(running.noise_at(trial, f, point).g for point in (here, there))
    trial.check("∇f(x + td)^Td ≥ c_2g^Td", new_slope, c2 * slope, noise=noise)
    if line_search == "strong-wolfe":
        trial.check("|∇f(x + td)^Td| ≤ c_2|g^Td|", abs(new_slope), -c2 * slope, noise=noise)
    trial.check("s^Ty > 0", t * (new_slope - slope), 0, noise=noise * size(t), aside=True)
