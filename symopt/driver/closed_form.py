"""Guesses a geometric closed form for the iterates, and keeps it only once induction proves it.

The induction step runs the method itself, in exact arithmetic, from the general iterate.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import sympy

from symopt.arithmetic.arrays import Vector, all_exact
from symopt.arithmetic.number import Number
from symopt.arithmetic.system import Arithmetic
from symopt.calculus.objective import Objective
from symopt.calculus.problem import Problem
from symopt.driver.ending import Ending
from symopt.driver.run import Run, run
from symopt.errors import InputError, TooLarge

_MEMORYLESS = ("steepest", "newton", "damped-newton", "modified-newton")
_MOST_VARIABLES = 4
_MOST_CASES = 4


@dataclass(frozen=True, eq=False)
class ClosedForm:
    """For j ≥ 0, entry i of iterate `first + stride·j` is limit[i] + offset[i]·ratio[i]^j."""

    first: int
    stride: int
    limit: Vector
    offset: Vector
    ratio: Vector


def closed_form_of(problem: Problem, finished: Run, ending: Ending) -> ClosedForm | None:
    plan = finished.plan
    points = finished.column("x")[:4]
    if plan.method not in _MEMORYLESS or getattr(finished.settings, "carries_step", False):
        return None
    if len(points[0]) > _MOST_VARIABLES or not finished.arithmetic.is_exact or ending.reached:
        return None
    arithmetic = finished.arithmetic.aside()
    arithmetic.hands_over = False
    with suppress(TooLarge, ArithmeticError, InputError):
        for guess in _guesses([arithmetic.adopt(x) for x in points], ending, arithmetic):
            if _is_proved(guess, problem, finished):
                return guess
    return None


def _guesses(points: list[Vector], ending: Ending, arithmetic: Arithmetic) -> Iterator[ClosedForm]:
    for first in range(len(points) - 2):
        entries = [_geometric(*terms) for terms in zip(*points[first : first + 3], strict=True)]
        if None not in entries:
            limit, offset, ratio = map(Vector, zip(*entries, strict=True))
            guess = ClosedForm(first, 1, limit, offset, ratio)
            if all(_fits(guess, j, x) for j, x in enumerate(points[first:])):
                yield guess
    if len(points) > 2 and ending.x is not None and all_exact(ending.x):
        limit = arithmetic.adopt(ending.x)
        offset, later = points[0] - limit, points[2] - limit
        for a, b in zip(offset, later, strict=True):
            if not a.vanishes:
                guess = ClosedForm(0, 2, limit, offset, Vector(b / a for _ in offset))
                if _fits(guess, 1, points[2]):
                    yield guess
                return


def _geometric(a: Number, b: Number, c: Number) -> Any:
    """The limit, offset and ratio of the sequence that starts a, b, c; None if it has none."""
    if (b - a).vanishes:
        return (a, a - a, a - a + 1) if (c - b).vanishes else None
    ratio = (c - b) / (b - a)
    if ratio.vanishes or (ratio - 1).vanishes:
        return None
    offset = (b - a) / (ratio - 1)
    return a - offset, offset, ratio


def _fits(form: ClosedForm, j: int, x: Vector) -> bool:
    terms = zip(form.limit, form.offset, form.ratio, x, strict=True)
    return all(
        (limit + offset * ratio**j - entry).vanishes for limit, offset, ratio, entry in terms
    )


def _is_proved(form: ClosedForm, problem: Problem, finished: Run) -> bool:
    """Write |r|^j as a free positive symbol, and go through every pattern of signs of the r^j."""
    ratios = [ratio.value for ratio in form.ratio]
    # Any three points fit some guess. A fourth, in numbers, refutes a false one cheaply.
    later = {i: (ratio**2).value for i, ratio in enumerate(form.ratio)}
    if not finished.arithmetic.parameters and not _step_holds(form, later, [], problem, finished):
        return False
    moving = [i for i, offset in enumerate(form.offset) if not offset.vanishes]
    sizes = {i: sympy.factor(ratios[i] ** 2) for i in moving}
    symbols = {size: sympy.Dummy("u", positive=True) for size in dict.fromkeys(sizes.values())}
    leaders = {i: next(j for j in moving if sizes[j] == sizes[i]) for i in moving}
    unsure = [i for i in moving if leaders[i] == i and not ratios[i].is_positive]
    flipped = [i for i in moving if ratios[i] != ratios[leaders[i]]]
    cases = {
        tuple(
            (parity if i in flipped else 1)
            * dict(zip(unsure, signs, strict=True)).get(leaders[i], 1)
            for i in moving
        )
        for parity in (1, -1)
        for signs in product((1, -1), repeat=len(unsure))
        # A ratio known to be negative gives r^j the sign of the parity.
        if all(s == parity for i, s in zip(unsure, signs, strict=True) if ratios[i].is_negative)
    }
    if not moving or len(cases) > _MOST_CASES:
        return False
    for signs in sorted(cases):
        powers = {i: sign * symbols[sizes[i]] for i, sign in zip(moving, signs, strict=True)}
        if not _step_holds(form, powers, list(symbols.values()), problem, finished):
            return False
    return True


def _step_holds(
    form: ClosedForm, powers: dict[int, Any], symbols: list[Any], problem: Problem, finished: Run
) -> bool:
    known = finished.arithmetic
    arithmetic = Arithmetic(parameters=[*known.parameters, *symbols], hands_over=False)
    limit, ratio = arithmetic.adopt(form.limit), arithmetic.adopt(form.ratio)
    error = Vector(
        arithmetic.number(c) * arithmetic.number(powers.get(i, 0))
        for i, c in enumerate(form.offset)
    )
    settings = {
        **finished.plan.settings,
        "steps": form.stride,
        "tol": sympy.S.Zero,
        "watches_distance": False,
    }
    trial = run(
        replace(finished.plan, settings=settings),
        Objective(problem.minimised, arithmetic),
        limit + error,
    )
    expected = limit + Vector(r * e for r, e in zip(ratio, error, strict=True))
    points = trial.column("x")
    if len(points) <= form.stride or not all(entry.vanishes for entry in points[-1] - expected):
        return False
    # The step may rest only on what the answer has already assumed about the parameters.
    granted = {*known.signs.assumptions, *((a.expression, "≠") for a in known.signs.assumptions)}
    return set(arithmetic.signs.assumptions) <= granted
