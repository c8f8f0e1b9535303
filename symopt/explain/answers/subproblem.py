"""The worked answer of `subproblem`."""

from __future__ import annotations

from typing import Any

from symopt.driver.subproblem import Subproblem
from symopt.explain.entries import Scene, tell_entries
from symopt.explain.notes.trust_region import SCALED_LETTERS
from symopt.explain.numbers import json_value
from symopt.explain.story import Story


def tell(result: Subproblem, story: Story) -> None:
    scene, settings = Scene(story), result._settings
    story.hide_index("k")
    story.letters["H"] = "B"
    story.heading("heading.problem")
    story.say(
        "subproblem.statement" if settings.scaling is None else "subproblem.scaled",
        scaling=settings.scaling,
    )
    story.state("g_k", result._g)
    story.state("B_k", result._B)
    story.state("Δ_k", result._radius)
    story.heading("heading.method", name=story.line(f"solver.{result.method}"))
    story.say(f"convention.solver-{result.method}")
    if result.method == "steihaug":
        story.say("subproblem.residual", residual=settings.residual)
    tell_entries(scene, result._record.opening)
    story.heading("subproblem.result")
    story.state("d_k", result._step.d)
    if result._step.other is not None:
        story.say("subproblem.second")
        story.state("d_k", result._step.other)
    story.state("m(d_k)", result._model)
    if result._step.multiplier is not None and result.method == "exact":
        story.state("λ", result._step.multiplier)
    if result._checks.opening:
        story.heading("heading.checks")
        if settings.scaling is not None:
            story.say("note.scaled-problem")
            story.letters |= SCALED_LETTERS
        tell_entries(scene, result._checks.opening)


def data(result: Subproblem) -> dict[str, Any]:
    return {
        "method": result.method,
        "d": json_value(result.d),
        "model": json_value(result.model),
        **({} if result.multiplier is None else {"multiplier": json_value(result.multiplier)}),
        "solutions": [json_value(d) for d in result.solutions],
        "exact": result.exact,
        "assumptions": [json_value(each) for each in result._arithmetic.signs.stated()],
    }
