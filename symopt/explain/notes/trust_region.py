"""The model of a trust-region step, the secular equation, and the checks of a subproblem."""

from __future__ import annotations

from typing import Any

from symopt.explain import maths
from symopt.explain.calls import state_formula
from symopt.explain.entries import Scene, narrates
from symopt.explain.maths import Column, Fraction
from symopt.explain.notes.general import tell_value
from symopt.explain.notes.searches import linear_combination, polynomial
from symopt.formulas.trust_region import secular_newton

_MOST_VARIABLES_WRITTEN_OUT = 3
MOST_RESIDUALS = 12
SCALED_LETTERS = {"g": "h", "B": "C", "H": "C", "d": "u"}


@narrates("model")
def _model(scene: Scene, entries: list[Any]) -> None:
    story, data = scene.story, entries[0].data
    g, B = data["g"], data["B"]
    story.say("note.model", radius=data["radius"])
    steps = [("=", story.math("g_k^Td + d^TB_kd/2"))]
    if len(g) <= _MOST_VARIABLES_WRITTEN_OUT:
        names = [story.math(f"d_{i + 1}" if len(g) > 1 else "d") for i in range(len(g))]
        terms = list(zip(g, names, strict=True))
        rows = g[0].arithmetic.aside().adopt(B)
        for i, name in enumerate(names):
            terms.append((rows[i][i] / 2, maths.raised(name, maths.number(2))))
            terms += [(rows[i][j], maths.row(name, names[j])) for j in range(i + 1, len(g))]
        written = linear_combination(story, terms)
        steps.append((written.relation, written.math))
    story.equation("m(d)", *steps)


@narrates("given-model")
def _given_model(scene: Scene, entries: list[Any]) -> None:
    scene.story.state("B_k", entries[0].data["value"])


@narrates("trial-value")
def _trial_value(scene: Scene, entries: list[Any]) -> None:
    assert scene.function is not None
    data = entries[0].data
    tell_value(scene, "f(x^+)", None, scene.function.expression, data["x"], data["value"])


@narrates("scaled-problem", "subspace-reduced")
def _inner_problem(scene: Scene, entries: list[Any]) -> None:
    """The same working follows for another gradient or matrix, so it gets their letters."""
    story = scene.story
    for entry in entries:
        story.say(f"note.{entry.key}", **entry.data)
        scene.outer_letters.append(dict(story.letters))
        story.letters |= SCALED_LETTERS if entry.key == "scaled-problem" else {"B": "R"}


@narrates("scaled-problem-solved", "subspace-solved")
def _outer_problem(scene: Scene, entries: list[Any]) -> None:
    for _ in entries:
        scene.story.letters = scene.outer_letters.pop()


@narrates("secular-equation")
def _secular_equation(scene: Scene, entries: list[Any]) -> None:
    story, data = scene.story, entries[0].data
    letter = story.math("λ")
    below = polynomial(story, data["below"], letter)
    above = [polynomial(story, entry, letter) for entry in data["above"]]
    parts = [
        entry.math if maths.number(0) == entry.math else Fraction(entry.math, below.math)
        for entry in above
    ]
    relation = "=" if below.exact and all(entry.exact for entry in above) else "≈"
    step = Column(tuple(parts)) if len(parts) > 1 else parts[0]
    story.equation("d(λ)", ("=", story.math("−(B_k + λI)^{−1}g_k")), (relation, step))
    story.say("note.secular-equation")
    equation = polynomial(story, data["equation"], letter)
    story.equation(equation.math, (equation.relation, maths.number(0)))


@narrates("secular-root")
def _secular_root(scene: Scene, entries: list[Any]) -> None:
    scene.story.say("note.secular-root")
    scene.story.state("λ", entries[0].data["multiplier"])


@narrates("secular-step")
def _secular_steps(scene: Scene, entries: list[Any]) -> None:
    story = scene.story
    story.say("note.secular-steps")
    state_formula(story, secular_newton)
    rows = [
        [
            story.inline(story.values.show(e.data[name], digits=12))
            for name in ("multiplier", "length")
        ]
        if e
        else ["…", None]
        for e in story.abridged(entries, 8, 3)
    ]
    story.table([story.math("λ"), story.math("‖d(λ)‖")], rows)


@narrates("secular-result")
def _secular_result(scene: Scene, entries: list[Any]) -> None:
    scene.story.state("d_k", entries[0].data["d"])


@narrates("hard-case")
def _hard_case(scene: Scene, entries: list[Any]) -> None:
    scene.story.say("note.hard-case")
    scene.story.state("p", entries[0].data["p"])
    scene.story.state("z", entries[0].data["z"])


@narrates("optimality")
def _optimality(scene: Scene, entries: list[Any]) -> None:
    story, data = scene.story, entries[0].data
    story.say("note.optimality")
    story.state("‖d_k‖", data["length"])
    story.state("λ", data["multiplier"])
    story.state("(B_k + λI)d_k + g_k", data["residual"])
    story.state("λ(Δ_k − ‖d_k‖)", data["slack"])
    story.state("μ_1 + λ", data["least"])
    story.say(f"note.optimality-{data['verdict']}")
    if data["is_one_of_many"]:
        story.say("note.many-solutions")


@narrates("residuals", "jacobian")
def _linearisation(scene: Scene, entries: list[Any]) -> None:
    for entry in entries:
        letter, data = "r" if entry.key == "residuals" else "J", entry.data
        if len(data["value"]) <= MOST_RESIDUALS or scene.story.style.all_steps:
            tell_value(
                scene,
                f"{letter}_k",
                f"{letter}(x^{{(k)}})",
                data["formulas"],
                data["x"],
                data["value"],
            )
