"""An outer iteration of the penalty and augmented Lagrangian methods."""

from __future__ import annotations

from typing import Any

from symopt.calculus.merit import merit_expression
from symopt.explain.entries import Scene, narrates
from symopt.explain.notes.general import tell_value
from symopt.explain.plain import plain

_LONGEST_MERIT = 400  # characters


@narrates("merit")
def _merit(scene: Scene, entries: list[Any]) -> None:
    story, data, problem = scene.story, entries[0].data, scene.problem
    assert problem is not None
    merit = merit_expression(problem, scene.settings, data["multipliers"])
    values = [data["weight"], *data["multipliers"]]
    shown = {
        s: story.shown(v) for s, v in zip(merit.symbols, values, strict=True) if not v.vanishes
    }
    story.say("note.merit", weight=data["weight"])
    math = story.expression(merit.expression, {symbol: each.math for symbol, each in shown.items()})
    if len(plain(math)) <= _LONGEST_MERIT:
        story.equation("Q(x)", ("=" if all(each.exact for each in shown.values()) else "≈", math))


@narrates("merit-minimum")
def _minimum(scene: Scene, entries: list[Any]) -> None:
    story, data = scene.story, entries[0].data
    reached = data["size"].exact and data["size"].vanishes
    story.say(
        "note.merit-solved" if reached else "note.merit-minimum",
        count=data["count"],
        size=data["size"],
    )
    story.state("x^{(k+1)}", data["x"])


@narrates("constraint-value")
def _constraint(scene: Scene, entries: list[Any]) -> None:
    story, data, problem = scene.story, entries[0].data, scene.problem
    assert problem is not None
    story.indices["j"] = data["index"] + 1  # constraints count from 1 in every book
    expression = problem.constraints[data["index"]].function.expression
    tell_value(scene, "c_j", "c_j(x^{(k+1)})", expression, data["x"], data["value"])
