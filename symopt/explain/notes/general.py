"""Entries that any method can make: derivatives at a point, the hand-over and assumptions."""

from __future__ import annotations

from typing import Any

from symopt.arithmetic.budget import written_size
from symopt.explain import maths
from symopt.explain.entries import Scene, narrates
from symopt.explain.plain import plain
from symopt.explain.story import Step

_LONGEST_PUT_IN = 160  # characters


def put_in(scene: Scene, expression: Any, x: Any) -> list[Step]:
    """The expression with the entries of x in place of the variables, if that is worth a line."""
    story, function = scene.story, scene.function
    if (
        function is None
        or written_size(expression) > _LONGEST_PUT_IN
        or not expression.has(*function.variables)
    ):
        return []
    shown = [story.shown(entry) for entry in x]
    given = {
        variable: entry.math for variable, entry in zip(function.variables, shown, strict=True)
    }
    math = story.expression(expression, given)
    relation = "=" if all(entry.exact for entry in shown) else "≈"
    return [(relation, math)] if len(plain(math)) <= _LONGEST_PUT_IN else []


def tell_value(
    scene: Scene, left: str, formula: str | None, expression: Any, x: Any, value: Any
) -> None:
    story = scene.story
    result, numbers = story.result(value), put_in(scene, expression, x)
    if numbers and numbers[0][0] == "≈" and result[0][0] == "=":
        numbers = []
    story.equation(left, *([("=", story.math(formula))] if formula else []), *numbers, *result)


@narrates("hessian")
def _hessian(scene: Scene, entries: list[Any]) -> None:
    assert scene.function is not None
    data = entries[-1].data
    tell_value(scene, "H_k", "∇^2f(x^{(k)})", scene.function.hessian, data["x"], data["value"])


@narrates("hand-over")
def _hand_over(scene: Scene, entries: list[Any]) -> None:
    story, data = scene.story, entries[0].data
    reason = story.line(
        f"hand-over.{data['reason']}", limit=getattr(data["budget"], data["reason"], None)
    )
    story.say("hand-over.step" if "k" in story.indices else "hand-over.start", reason=reason)


@narrates("assume")
def _assumptions(scene: Scene, entries: list[Any]) -> None:
    story = scene.story
    conditions = (
        maths.row(
            story.expression(e.data["expression"]),
            maths.operator(e.data["relation"]),
            maths.number(0),
        )
        for e in entries
    )
    story.say("note.assume", conditions=maths.listed(conditions))
