"""Names the slip that would explain a wrong value."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

from symopt.coursework.checking.marking import Mark, Marking
from symopt.coursework.checking.slips import real_slips, slip_in_numbers
from symopt.coursework.checking.working import Form, Working

_LONGEST_TRAIL = 9  # quantities; about one iteration
_NEAR = 3  # half units of the last place


def _carried_on(working: Working, trail: list[Any], form: Form) -> Any:
    """The last quantity of the trail, if the first had this form."""
    state = trail[0][2]
    for (_, done, _), (k, name, _) in pairwise(trail):
        state = working.after(state, done, form)
        forms = working.forms(state, name, k, {})
        if not forms:
            return None
        form = forms[0]
    return form.shown


def _outcomes(working: Working, mark: Mark) -> Iterator[tuple[str, tuple[str, int] | None, Any]]:
    """Each slip in the quantity itself, or in those before it that were not written down."""
    trail = list(mark.trail[-_LONGEST_TRAIL:])
    for start in reversed(range(len(trail))):
        k, name, state = trail[start]
        is_own = start == len(trail) - 1
        for form in working.forms(state, name, k, {})[:1]:
            slips = real_slips(working, state, name, form.value)
            if not is_own and name in ("step", "direction"):
                slips.append(("half", form.value * 2) if name == "step" else ("sign", -form.value))
            for key, value in slips:
                outcome = _carried_on(working, trail[start:], replace(form, value=value))
                if outcome is not None:
                    yield key, None if is_own else (name, k), outcome


def diagnose(marking: Marking, mark: Mark) -> None:
    written, name = mark.written, mark.claim.quantity
    values = [value for value in (mark.own, mark.expected) if value is not None]
    if mark.slip or not values:
        return
    if written.has_decimals and any(written.agrees(value, _NEAR) for value in values):
        mark.slip = "rounding"
        return
    outcomes = _outcomes(marking.working, mark) if mark.k is not None else ()
    key, place = next(((key, at) for key, at, v in outcomes if written.agrees(v)), (None, None))
    plain = slip_in_numbers(written, values)
    if plain and (place or not key):
        mark.slip = plain
    elif key:
        mark.slip, mark.slip_in = key, place
    elif mark.k is not None:
        near = (marking.true_values.get((mark.k + shift, name)) for shift in (-1, 1))
        if any(value is not None and written.agrees(value) for value in near):
            mark.slip = "other-index"
