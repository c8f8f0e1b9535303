"""The checks at the end of a solution."""

from __future__ import annotations

from typing import Any

from symopt.explain.calls import tell_call
from symopt.explain.entries import Scene, narrates


@narrates("orthogonal", "not-orthogonal", "conjugate", "not-conjugate")
def _products(scene: Scene, entries: list[Any]) -> None:
    story, (entry,) = scene.story, entries
    middle, first = entry.data["middle"], story.style.first_index
    story.say(f"check.{entry.key}{'-P' if middle == 'P' and entry.key == 'orthogonal' else ''}")
    for i, j, value in entry.data["products"]:
        story.state(f"d_{i + first}^T{middle}d_{j + first}", value)


@narrates("value-rate", "error-rate")
def _rates(scene: Scene, entries: list[Any]) -> None:
    story, (entry,) = scene.story, entries
    story.say(f"check.{entry.key}")
    labels = ["k", "e_k", "e_{k+1}/e_k", *(["e_{k+1}/e_k^2"] if entry.key == "error-rate" else [])]
    rows = [
        (k + story.style.first_index, *(story.inline(value, 14) for value in values))
        for k, *values in entry.data["rows"]
    ]
    story.table([story.math(label) for label in labels], rows)
    if entry.data.get("singular"):
        story.say("check.singular-rate")
    elif entry.data.get("theory"):
        story.say(f"check.theory.{entry.data['theory']}")


@narrates("rate-bound")
def _bound(scene: Scene, entries: list[Any]) -> None:
    story, data = scene.story, entries[0].data
    matrix = story.math(("P^{−1}" if data["scaled"] else "") + "∇^2f(x^*)")
    story.say("check.bound" if data["quadratic"] else "check.limit-bound", matrix=matrix)
    story.state("m", data["m"])
    story.state("M", data["M"])
    tell_call(story, data["call"])
