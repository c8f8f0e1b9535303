"""Newton's linear system, its Cholesky factor and its shifts; and matrices that are only stated."""

from __future__ import annotations

from typing import Any

from symopt.explain import maths
from symopt.explain.calls import tell_call
from symopt.explain.entries import Scene, narrates

_MOST_ROWS = 6


@narrates("newton_direction", "shifted_direction")
def _linear_system(scene: Scene, entries: list[Any]) -> None:
    story, (call,) = scene.story, entries
    story.say(f"formula.{call.key}")
    if len(call.value) <= _MOST_ROWS:
        matrix, right = story.shown(call.inputs["H"]), story.shown(-call.inputs["g"])
        relation = "=" if matrix.exact and right.exact else "≈"
        story.equation(maths.product([matrix.math, story.math("d_k")]), (relation, right.math))
    tell_call(story, call, put_in=False)


@narrates("cholesky", "cholesky-shifted")
def _factors(scene: Scene, entries: list[Any]) -> None:
    story, (entry,) = scene.story, entries
    if entry.data["factors"] is None:
        story.say("note.no-cholesky")
        return
    story.say(f"note.{entry.key}")
    if len(entry.data["factors"].matrix) <= _MOST_ROWS:
        story.state("L", entry.data["factors"].triangle())


@narrates("shift")
def _shifts(scene: Scene, entries: list[Any]) -> None:
    story = scene.story
    rows = [
        (e.data["shift"], story.line("word.yes" if e.data["works"] else "word.no")) for e in entries
    ]
    story.table([story.math("ε"), story.math("H_k + εI ≻ 0")], rows)


@narrates("given-matrix")
def _given_matrix(scene: Scene, entries: list[Any]) -> None:
    scene.story.state("W_k", entries[0].data["value"])


@narrates("given-direction", "inner-result")
def _stated_direction(scene: Scene, entries: list[Any]) -> None:
    (entry,) = entries
    scene.story.set_index("j", entry.data.get("j"))
    scene.story.say(f"note.{entry.key}")
    scene.story.state("d_k", entry.data["d"])
