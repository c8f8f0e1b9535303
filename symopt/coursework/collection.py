"""Several answers in one document."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from symopt.explain.document import Block, Heading


def nested(blocks: Iterable[Block]) -> list[Block]:
    """One result's blocks, to stand under a heading of their own."""
    return [replace(b, level=min(b.level + 1, 3)) if isinstance(b, Heading) else b for b in blocks]
