"""The second-order test at a KKT point, and the matrices of an equality-constrained QP."""

from __future__ import annotations

from typing import Any

from symopt.arithmetic.arrays import Matrix, Vector
from symopt.calculus.classify import Classification
from symopt.calculus.stationary.quadratic import EqualityProgramme
from symopt.explain.answers.classification import MOST_ROWS, Show, tell_definiteness
from symopt.explain.answers.equations import named
from symopt.explain.answers.series import tell_series
from symopt.explain.story import Story

_MOST_KKT_ROWS = 12


def _state_basis(basis: list[Vector], story: Story, show: Show) -> None:
    story.state("Z", show(basis[0] if len(basis) == 1 else Matrix(basis).transpose()))


def tell_quadratic(programme: EqualityProgramme, sign: int, story: Story, show: Show) -> None:
    story.heading("heading.kkt-matrix", 2)
    if len(programme.matrix) > _MOST_KKT_ROWS and not story.style.all_steps:
        story.say("kkt.large-matrix", count=len(programme.matrix))
    else:
        story.say("kkt.matrix-minus" if sign > 0 else "kkt.matrix-plus")
        story.state("K", show(programme.matrix))
        story.state("r", show(programme.right))
        if programme.reduced is not None:
            story.say("kkt.null-space")
            _state_basis(programme.basis, story, show)
            story.state("Z^TQZ", show(programme.reduced))
    if programme.inertia is None:
        story.say("kkt.no-freedom")
        return
    kind = story.line(f"matrix.{programme.inertia.kind}")
    story.say(
        "kkt.reduced-singular" if programme.inertia.zero else "kkt.reduced-regular", kind=kind
    )


def _tell_tangent_space(found: Classification, story: Story, show: Show) -> None:
    evidence = found.evidence
    small = found.hessian is not None and (len(found.hessian) <= MOST_ROWS or story.style.all_steps)
    if small and evidence["gradients"]:
        story.say("kkt.gradients")
        for k, gradient in evidence["gradients"].items():
            story.state(f"∇c_{{{k + 1}}}(x^*)", show(gradient))
    if not evidence["independent"]:
        story.say("kkt.dependent-gradients")
    elif evidence["gradients"]:
        story.say("kkt.independent-pruned" if evidence["pruned"] else "kkt.independent")
    if evidence["weak"]:
        story.say("kkt.weak", names=named(story, "c", evidence["weak"]))
    if evidence["kept"]:
        story.say("kkt.kept", names=named(story, "c", evidence["kept"]))
    if not (small and evidence["basis"]):
        return
    story.say("kkt.hessian")
    story.state("W", show(found.hessian))
    if evidence["held"]:
        story.say("kkt.tangent", names=named(story, "c", evidence["held"]))
        _state_basis(evidence["basis"], story, show)
        story.state("Z^TWZ", show(evidence["reduced"]))
    tell_definiteness(evidence, story, show)


def tell_second_order(found: Classification, story: Story, show: Show) -> None:
    evidence = found.evidence
    if "gradients" not in evidence:
        story.say(f"point.{found.reason}")
        return
    _tell_tangent_space(found, story, show)
    values: dict[str, Any] = {
        name: show(evidence[name]) for name in ("d", "value", "up", "rise") if name in evidence
    }
    if "inertia" in evidence:
        kind = story.line(f"matrix.{evidence['inertia'].kind}")
        story.say("kkt.reduced" if evidence["held"] else "kkt.unreduced", kind=kind)
    if found.reason.startswith("cone-"):
        story.say("kkt.cone", names=named(story, "c", evidence["weak"]))
    if "series" in evidence:
        values |= tell_series(evidence, story, "kkt.eliminate")
    key = f"kkt.verdict.{found.reason}"
    story.say(key if story.has(key) else f"point.{found.reason}", **values)
