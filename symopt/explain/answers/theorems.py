"""The list of theorems; in full, the page docs/theorems.md."""

from __future__ import annotations

from typing import Any

from symopt.explain.answers import theorem as one
from symopt.explain.story import Story
from symopt.theory.report import Catalogue
from symopt.theory.theorems import TOPICS


def tell(catalogue: Catalogue, story: Story) -> None:
    theorems, in_full = catalogue.theorems, catalogue.in_full or story.style.all_steps
    if not catalogue.in_full:
        story.heading("theory.title", level=0)
        story.say("theory.about")
        header = [story.line(f"theory.column.{name}") for name in ("name", "proof", "signature")]
        rows = ([t.name, story.line(f"theory.status-{t.proof}"), t.signature] for t in theorems)
        story.table(header, rows)
    if not in_full:
        story.say("theory.more")
        return
    story.say("theory.notation")
    for topic, entries in TOPICS.items():
        if chosen := [theorem for theorem in entries if theorem in theorems]:
            story.heading(f"theory.topic.{topic}")
            for theorem in chosen:
                one.tell(theorem, story, level=2)
    if lemmas := sorted({name for theorem in theorems for name in theorem.lemmas}):
        story.heading("theory.lemmas")
        story.say("theory.about-lemmas")
        for name in lemmas:
            story.say("theory.lemma", name=name, text=story.line(f"lemma.{name}"))


def data(catalogue: Catalogue) -> dict[str, Any]:
    return {"theorems": [one.data(theorem) for theorem in catalogue.theorems]}
