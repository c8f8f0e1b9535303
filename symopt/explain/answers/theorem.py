"""One theorem: its statement, its derivation, and how far it is proved."""

from __future__ import annotations

from itertools import count, takewhile
from typing import Any

from symopt.explain.document import Heading, Paragraph
from symopt.explain.plain import plain
from symopt.explain.story import Story
from symopt.explain.style import Style
from symopt.theory.entry import Theorem


def tell_statement(theorem: Theorem, story: Story, level: int = 1) -> None:
    story.add(Heading((theorem.name,), level))
    for part in ("hypotheses", "statement"):
        story.say(f"theory.{part}", text=story.line(f"theorem.{theorem.name}.{part}"))


def tell(theorem: Theorem, story: Story, level: int = 1) -> None:
    tell_statement(theorem, story, level)
    key = f"theorem.{theorem.name}"
    for number in takewhile(lambda n: story.has(f"{key}.{n}"), count(1)):
        story.say("theory.step", number=number, text=story.line(f"{key}.{number}"))
    part = story.line(f"{key}.proved") if theorem.proof == "part" else ()
    sentences = [story.line(f"theory.proof-{theorem.proof}", part=part)]
    if theorem.lemmas:
        sentences.append(story.line("theory.lemmas-used", names=", ".join(theorem.lemmas)))
    if theorem.limit:
        sentences.append(story.line("theory.limit", bound=story.line(f"{key}.bound")))
    gap = " " if story.style.lang == "en" else ""
    story.add(Paragraph(tuple(piece for each in sentences for piece in (gap, *each))[1:]))
    if theorem.signature:
        story.say("theory.signature", signature=theorem.signature)
        if story.has(f"{key}.yours"):
            story.say(f"{key}.yours")


def _as_text(key: str) -> str:
    line = Story(Style()).line(key)
    return "".join(part if isinstance(part, str) else plain(part) for part in line)


def data(theorem: Theorem) -> dict[str, Any]:
    return {
        "name": theorem.name,
        "hypotheses": _as_text(f"theorem.{theorem.name}.hypotheses"),
        "statement": _as_text(f"theorem.{theorem.name}.statement"),
        "proof": theorem.proof,
        "lemmas": list(theorem.lemmas),
        "limit": theorem.limit,
        "signature": theorem.signature,
    }
