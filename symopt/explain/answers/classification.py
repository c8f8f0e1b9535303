"""Why a stationary point is a minimum, a maximum or a saddle."""

from __future__ import annotations

from symopt.calculus.classify import Classification
from symopt.explain import maths
from symopt.explain.story import Story

_MOST_ROWS = 6


def tell_classification(found: Classification, story: Story) -> None:
    if found.hessian is not None and len(found.hessian) <= _MOST_ROWS:
        story.state("∇^2f(x^*)", found.hessian)
    evidence = dict(found.evidence)
    if "minors" in evidence and len(evidence["minors"]) > 1:
        story.say("point.minors", minors=maths.listed(map(story.inline, evidence["minors"])))
    if "inertia" in evidence:
        evidence |= evidence.pop("inertia")._asdict()
    story.say(f"point.{found.reason}", **evidence)
