"""Tells the entries of a record in order.

By default a call is its equation, after the wording `formula.<name>` if there is any; a decision
is `decision.<key>.yes` or `.no`; and a note is `note.<key>`. The modules in `notes/` register
narrators for the keys that need more than that.
"""

from __future__ import annotations

import pkgutil
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from itertools import groupby
from typing import Any

from symopt.calculus.function import Function
from symopt.calculus.problem import Problem
from symopt.explain import notes
from symopt.explain.calls import tell_call
from symopt.explain.story import Story
from symopt.record import Call, Decision, Entry


@dataclass
class Scene:
    """What a narrator may need besides its entries."""

    story: Story
    function: Function | None = None
    settings: Any = None
    problem: Problem | None = None
    outer_letters: list[dict[str, str]] = field(default_factory=list)


Narrator = Callable[[Scene, list[Any]], None]  # gets each run of neighbouring entries at once
_NARRATORS: dict[str, Narrator] = {}


def narrates(*keys: str) -> Callable[[Narrator], Narrator]:
    def register(narrator: Narrator) -> Narrator:
        _NARRATORS.update(dict.fromkeys(keys, narrator))
        return narrator

    return register


@cache
def _narrators() -> dict[str, Narrator]:
    for module in pkgutil.iter_modules(notes.__path__):
        import_module(f"{notes.__name__}.{module.name}")
    return _NARRATORS


def tell_entries(scene: Scene, entries: Iterable[Entry]) -> None:
    for narrator, group in groupby(
        entries, lambda entry: _narrators().get(entry.key, tell_plainly)
    ):
        narrator(scene, list(group))


def tell_plainly(scene: Scene, entries: list[Any]) -> None:
    story = scene.story
    for entry in entries:
        if isinstance(entry, Call):
            if story.has(f"formula.{entry.key}"):
                story.say(f"formula.{entry.key}")
            tell_call(story, entry)
        elif isinstance(entry, Decision):
            key = f"decision.{entry.key}.{'yes' if entry.comparison else 'no'}"
            if story.has(key) or not entry.comparison:  # a test that passes may go without saying
                story.say(key, test=entry.comparison)
        else:
            if "j" in entry.data:
                story.set_index("j", entry.data["j"])
            if entry.data.keys() != {"j"} or story.has(f"note.{entry.key}"):
                story.say(f"note.{entry.key}", **{k: v for k, v in entry.data.items() if k != "j"})
