"""Turns results into answers: the record, to a document, to an output format."""

from __future__ import annotations

import json
from importlib import import_module
from typing import Any

from symopt.errors import choose
from symopt.explain.document import Heading
from symopt.explain.phrases import phrase
from symopt.explain.plots import pictures_of
from symopt.explain.style import FORMATS, Style

JSON_FORMAT = 1


def _answer_of(result: Any) -> Any:
    """The module with `tell(result, story)` and `data(result)` for this kind of result."""
    name = result._answer
    return import_module(name if "." in name else f"symopt.explain.answers.{name}")


def document_of(result: Any, style: Style) -> Any:
    from symopt.explain.story import Story

    story = Story(style)
    _answer_of(result).tell(result, story)
    return story.blocks


def data_of(result: Any) -> dict[str, Any]:
    return {"format": JSON_FORMAT, **_answer_of(result).data(result)}


def render(result: Any, format: str = "text", **choices: Any) -> str:
    style = Style.of(choices)
    style.check_suits(choose(format, FORMATS))
    if format == "json":
        return json.dumps(data_of(result), indent=2) + "\n"
    writer = import_module(f"symopt.explain.formats.{format}")
    blocks = document_of(result, style)
    if format == "html" and (pictures := pictures_of(result, style)):
        blocks += [Heading((phrase("heading.plots", style.lang),), 1), *pictures]
    return str(writer.write(blocks, style))
