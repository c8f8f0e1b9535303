"""Why a stationary point is a minimum, a maximum or a saddle."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from symopt.calculus.classify import Classification
from symopt.explain import maths
from symopt.explain.answers.series import readable, tell_series
from symopt.explain.story import Story

MOST_ROWS = 6

Show = Callable[[Any], Any]  # a value as the reader is to see it


def tell_definiteness(evidence: dict[str, Any], story: Story, show: Show) -> None:
    for name in ("minors", "eigenvalues"):
        if len(evidence.get(name, ())) > 1:
            values = (story.inline(show(value)) for value in evidence[name])
            story.say(f"point.{name}", **{name: maths.listed(values)})


def tell_classification(found: Classification, story: Story, show: Show = readable) -> None:
    if found.hessian is not None and len(found.hessian) <= MOST_ROWS:
        story.state("∇^2f(x^*)", show(found.hessian))
    tell_definiteness(found.evidence, story, show)
    values = found.evidence["inertia"]._asdict() if "inertia" in found.evidence else {}
    if values and values["zero"] and ("series" in found.evidence or "gap" in found.evidence):
        story.say("point.undecided", kind=story.line(f"matrix.{found.evidence['inertia'].kind}"))
    if "series" in found.evidence:
        values |= tell_series(found.evidence, story, "point.eliminate")
    if "gap" in found.evidence:
        story.state("f(x) − f(x^*)", found.evidence["gap"])
    story.say(f"point.{found.reason}", **values)
