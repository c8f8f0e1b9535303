"""The report on one theorem: what was covered, or the counterexample."""

from __future__ import annotations

from typing import Any

import sympy

from symopt.explain.answers.theorem import tell_statement
from symopt.explain.document import Code, Line
from symopt.explain.numbers import json_value
from symopt.explain.story import Story
from symopt.theory.report import FEWEST_EXAMPLES, Counterexample, Relation, Report
from symopt.theory.smooth import SmoothFunction
from symopt.theory.trial import sides

_LABELS = {
    "radius": "Δ",
    "x0": "x_0",
    "c1": "c_1",
    "c2": "c_2",
    "shrink": "β",
    "eta": "η",
    "epsilon": "ε",
    "multiplier": "λ",
    "weight": "μ",
    "damping": "μ",
    "H0": "H_0",
    "x_k": "x_k",
    "x_next": "x_{k+1}",
    "H_next": "H^+",
    "d_C": "d^C",
    "d_best": "d^*",
}
_MOST_DIGITS = 18


def margin(value: float | None) -> str:
    return "–" if value is None else f"{value:.2g}"


def verdict(report: Report, story: Story) -> Line:
    return story.line(f"verify.verdict.{report.verdict}")


def tell(report: Report, story: Story, level: int = 1) -> None:
    tell_statement(report.theorem, story, level)
    if report.against and story.has(f"theorem.{report.name}.yours"):
        story.say(f"theorem.{report.name}.yours")
    subject = story.line("verify.yours", name=report.against) if report.against else None
    facts = {"subject": subject or story.line("verify.ours"), "count": report.examples}
    if report.counterexample is not None:
        story.say("verify.refuted", **facts)
        _tell_counterexample(report.counterexample, story)
        return
    story.say(f"verify.{report.verdict}", **facts, least=FEWEST_EXAMPLES)
    story.say(
        "verify.counts-floats" if report.against else "verify.counts",
        drawn=report.drawn,
        count=report.examples,
        exact=report.exact,
        seed=report.seed,
    )
    if report.theorem.limit:
        story.say("theory.limit", bound=story.line(f"theorem.{report.name}.bound"))
    story.say("verify.cases", cases=", ".join(f"{case} {n}" for case, n in report.cases.items()))
    if report.relations:
        header = [story.line(f"verify.column.{name}") for name in ("relation", "checks", "closest")]
        story.table(header, (_row(each, story) for each in report.relations))
        story.say_once("verify.closest")


def _row(relation: Relation, story: Story) -> list[Any]:
    return [(story.math(relation.relation),), relation.count, margin(relation.closest)]


def _state(name: str, value: Any, story: Story) -> None:
    label = _LABELS.get(name, name if len(name) == 1 else f'"{name}"')
    if isinstance(value, SmoothFunction):
        story.state("f(x)", value.expression)
    elif isinstance(value, str | bool):
        story.say("verify.setting", name=name, value=str(value))
    else:
        story.state(label, sympy.Integer(value) if isinstance(value, int) else value)


def _tell_counterexample(found: Counterexample, story: Story) -> None:
    story.say("verify.inputs")
    for name, value in found.inputs.items():
        _state(name, value, story)
    if found._numbers:
        story.say("verify.outputs")
        for name, value in found._numbers.items():
            _state(name, value, story)
    if found.relation is None:
        story.say(f"verify.finding.{found.kind}", **found._details)
    else:
        _tell_sides(found.relation, found._details, story)
    story.say("verify.test")
    story.add(Code(found.test))


def _tell_sides(relation: str, details: dict[str, Any], story: Story) -> None:
    story.say("verify.finding.relation", relation=story.math(relation))
    left, _, right = sides(relation)
    values = details["left"], details["right"]
    apart = (
        digits
        for digits in range(6, _MOST_DIGITS, 3)
        if len({story.values.decimal(value, digits) for value in values}) > 1
    )
    digits = next(apart, 6)
    for label, value in zip((left, right), values, strict=True):
        if label != "0":
            story.state(label, value, digits)
    if details["slack"]:
        story.say("verify.allowed", slack=margin(details["slack"]))


def _json(name: str, value: Any) -> Any:
    if isinstance(value, SmoothFunction):
        return json_value(value.expression)
    is_matrix = isinstance(value, sympy.MatrixBase) and (value.cols > 1 or name[:1].isupper())
    return json_value(value, matrix=is_matrix)


def _number(value: float | None) -> str | None:
    return None if value is None else f"{value:.6g}"


def data(report: Report) -> dict[str, Any]:
    found = report.counterexample
    return {
        "name": report.name,
        "against": report.against,
        "seed": report.seed,
        "verdict": report.verdict,
        "holds": report.holds,
        "examples": report.examples,
        "drawn": report.drawn,
        "exact": report.exact,
        "cases": report.cases,
        "closest": _number(report.closest),
        "relations": [
            {"relation": each.relation, "count": each.count, "closest": _number(each.closest)}
            for each in report.relations
        ],
        "counterexample": found
        and {
            "kind": found.kind,
            "message": found.message,
            "inputs": {name: _json(name, value) for name, value in found.inputs.items()},
            "outputs": {name: _json(name, value) for name, value in found.outputs.items()},
            "relation": found.relation,
            "left": _json("", found.left),
            "right": _json("", found.right),
            "test": found.test,
        },
    }
