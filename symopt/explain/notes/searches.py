"""The work of the step rules: φ written out, and tables of trials."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from symopt.arithmetic.budget import written_size
from symopt.explain import maths
from symopt.explain.entries import Scene, narrates
from symopt.explain.maths import Fraction, Math
from symopt.explain.plain import plain
from symopt.explain.story import Step, Story
from symopt.explain.values import Shown

_LONGEST_COMPOSITION = 240  # characters


def linear_combination(story: Story, terms: Sequence[tuple[Any, Math | None]]) -> Shown:
    """Σ coefficient·term, without zero terms; in decimals throughout if any coefficient is long."""
    exact = all(story.shown(coefficient).exact for coefficient, _ in terms)
    signed = []
    for coefficient, term in terms:
        if coefficient.vanishes:
            continue
        math = story.shown(coefficient).math if exact else story.values.decimal(coefficient)
        sign = "−" if maths.is_negative(math) and not maths.is_sum(math) else "+"
        factors = [maths.row(*maths.items_of(math)[1:]) if sign == "−" else math]
        if term is not None:
            factors = [term] if factors == [maths.number(1)] else [*factors, term]
        signed.append((sign, maths.product(factors)))
    return Shown(maths.summed(signed) if signed else maths.number(0), exact)


def polynomial(
    story: Story, coefficients: list[Any], letter: Math, *, rising: bool = False
) -> Shown:
    """Coefficients go from the constant term up; the highest power is written first."""
    powers = [
        None,
        letter,
        *(maths.raised(letter, maths.number(k)) for k in range(2, len(coefficients))),
    ]
    terms = list(zip(coefficients, powers, strict=False))
    return linear_combination(story, terms if rising else terms[::-1])


def _composition(scene: Scene, x: Any, d: Any) -> list[Step]:
    story, function = scene.story, scene.function
    assert function is not None
    steps = [("=", story.math("f(x^{(k)} + λd_k)"))]
    if written_size(function.expression) > _LONGEST_COMPOSITION:
        return steps
    moving = [
        polynomial(story, [a, b], story.math("λ"), rising=True) for a, b in zip(x, d, strict=True)
    ]
    given = {
        variable: entry.math for variable, entry in zip(function.variables, moving, strict=True)
    }
    math = story.expression(function.expression, given)
    if len(plain(math)) <= _LONGEST_COMPOSITION:
        steps.append(("=" if all(entry.exact for entry in moving) else "≈", math))
    return steps


@narrates("line")
def _line(scene: Scene, entries: list[Any]) -> None:
    story, data = scene.story, entries[0].data
    line, letter = data["line"], story.math("λ")
    phi, slope = polynomial(story, line.phi.above, letter), polynomial(story, line.slope, letter)
    derivative = slope
    if line.phi.below is not None:
        below = polynomial(story, line.phi.below, letter)
        phi = Shown(Fraction(phi.math, below.math), phi.exact and below.exact)
        squared = maths.raised(below.math, maths.number(2))
        derivative = Shown(Fraction(slope.math, squared), slope.exact and below.exact)
    story.say("search.exact")
    story.equation("φ(λ)", *_composition(scene, data["x"], data["d"]), (phi.relation, phi.math))
    story.equation("φ′(λ)", (derivative.relation, derivative.math))
    if line.roots:
        roots = maths.listed(story.math("λ @=t", t=root) for root in line.roots)
        story.say("search.roots", roots=roots)
    else:
        story.say("search.constant" if all(c.vanishes for c in line.slope) else "search.no-roots")
    for end in line.ends:
        if end.at is not None:
            story.say("search.edge", t=end.at)


@narrates("candidate")
def _candidates(scene: Scene, entries: list[Any]) -> None:
    story = scene.story
    rows = [(entry.data["t"], entry.data["change"]) for entry in entries]
    story.table([story.math("λ"), story.math("φ(λ) − φ(0)")], rows)


@narrates("line-minimum", "local-minimum", "accepted-step", "best-step", "fixed-step")
def _chosen_step(scene: Scene, entries: list[Any]) -> None:
    (entry,) = entries
    scene.story.say(f"search.{entry.key}{'-whole' if entry.data.get('whole') else ''}")
    scene.story.state("λ_k", entry.data["t"])


@narrates("local-line")
def _local_line(scene: Scene, entries: list[Any]) -> None:
    scene.story.say("search.exact")
    scene.story.equation("φ(λ)", *_composition(scene, entries[0].data["x"], entries[0].data["d"]))


@narrates("trial", "hidden-change")
def _trials(scene: Scene, entries: list[Any]) -> None:
    story = scene.story
    trials = [entry.data for entry in entries if entry.key == "trial"]
    wolfe = hasattr(scene.settings, "c2")
    header: list[Any] = [story.math("λ"), story.math("φ(λ) ≤ φ(0) + c_1λφ′(0)")]
    if wolfe:
        header.append(
            story.math("|φ′(λ)| ≤ c_2|φ′(0)|" if scene.settings.strong else "φ′(λ) ≥ c_2φ′(0)")
        )
    rows: list[list[Any]] = []
    for trial in story.abridged(trials, 8, 3):
        if trial is None:
            rows.append(["…", *[None] * len(header)])
            continue
        tests = [trial["decrease"], *([trial.get("curvature")] if wolfe else [])]
        verdict = "undefined" if tests[0] is None else "accepted" if all(tests) else "rejected"
        rows.append([trial["t"], *tests, story.line(f"search.{verdict}")])
    if trials:
        story.say("search.trials")
        story.table([*header, None], rows)
    if len(trials) < len(entries):
        story.say("search.hidden-change")


@narrates("probes")
def _probes(scene: Scene, entries: list[Any]) -> None:
    scene.story.say("note.probes", **entries[0].data)
    for label, name in (("f(u_k)", "fu"), ("f(v_k)", "fv")):
        scene.story.state(label, entries[0].data[name])
