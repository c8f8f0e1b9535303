"""The marked answer of `check`."""

from __future__ import annotations

from typing import Any

from symopt.coursework.checking.check import Marks
from symopt.coursework.checking.claims import Claim, quoted
from symopt.coursework.checking.marking import Mark
from symopt.coursework.checking.side_work import FORMULAS, IN_THE_STEP
from symopt.coursework.checking.working import LAGGING
from symopt.explain.answers import problem as opening
from symopt.explain.maths import Column, Math
from symopt.explain.notes.searches import polynomial
from symopt.explain.numbers import json_value
from symopt.explain.phrases import error_message
from symopt.explain.story import Story
from symopt.explain.values import SIGNIFICANT_DIGITS, Shown

_SYMBOLS = {
    "x": "x^{(#1)}",
    "f": "f(x^{(#1)})",
    "F": "F(x^{(#1)})",
    "gradient": "g_{#1}",
    "residual": "r_{#1}",
    "gradient_norm": "‖g_{#1}‖",
    "direction": "d_{#1}",
    "s": "s_{#1}",
    "y": "y_{#1}",
    "step": "λ_{#1}",
    "beta": "β_{#1}",
    "H": "H_{#1}",
    "radius": "Δ_{#1}",
    "H_inverse": "H_{#1}^{−1}",
    "hessian": "∇^2f(x^{(#1)})",
    "ratio": "ρ_{#1}",
    "hessian_inverse": "∇^2f(x^{(#1)})^{−1}",
    "interval": "[a_{#1}, b_{#1}]",
    "multipliers": "λ_{#1}",
    "gTg": "g_{#1}^Tg_{#1}",
    "gTd": "g_{#1}^Td_{#1}",
    "gTHg": "g_{#1}^T∇^2f(x^{(#1)})g_{#1}",
    "dTHd": "d_{#1}^T∇^2f(x^{(#1)})d_{#1}",
    "Hd": "∇^2f(x^{(#1)})d_{#1}",
    "sTy": "s_{#1}^Ty_{#1}",
    "yTHy": "y_{#1}^TH_{#1}y_{#1}",
    "Hy": "H_{#1}y_{#1}",
    "trial_point": "x^{(#1)} + λd_{#1}",
    "phi": "φ_{#1}(λ)",
    "phi_derivative": "φ′_{#1}(λ)",
}
_FINAL_SYMBOLS = {"x": "x^*", "f": "f(x^*)", "F": "F(x^*)", "multipliers": "λ^*"}
_FINAL_SYMBOLS |= {"f_formula": "f(x)", "gradient_formula": "∇f(x)", "hessian_formula": "∇^2f(x)"}
_MOST_MISTAKES_TOLD = 10
_IN_A_CELL = 9  # characters of an exact entry


def _symbol(story: Story, name: str, index: int | None) -> Math:
    return story.math(_FINAL_SYMBOLS[name] if index is None else _SYMBOLS[name], **{"1": index})


def _label(story: Story, mark: Mark) -> Math:
    return _symbol(story, mark.claim.name, mark.claim.index)


def _as_formula(story: Story, marks: Marks, mark: Mark, value: Any) -> Shown | None:
    """The value of a quantity that holds the step or the variables."""
    name, letter = mark.claim.name, story.math("λ")
    if name in FORMULAS:
        return story.shown(marks._mistake(mark).expected)
    if name not in IN_THE_STEP:
        return None
    coefficients = list(value * mark.sign)
    if name != "trial_point":
        return polynomial(story, coefficients, letter)
    size = len(coefficients) // 2
    rows = [polynomial(story, coefficients[i::size], letter, rising=True) for i in range(size)]
    return Shown(Column(tuple(row.math for row in rows)), all(row.exact for row in rows))


def _value(story: Story, marks: Marks, mark: Mark, value: Any) -> None:
    """With more digits than the writer gave, so that the difference can be seen."""
    label = _label(story, mark)
    if formula := _as_formula(story, marks, mark, value):
        story.equation(label, (formula.relation, formula.math))
        return
    digits = max(SIGNIFICANT_DIGITS, min(mark.claim.reading.digits + 2, 20))
    story.state(label, value * mark.sign, digits)


def _differs(story: Story, first: Any, second: Any) -> bool:
    return second is None or story.values.decimal(first) != story.values.decimal(second)


def _tell_mistake(story: Story, marks: Marks, mark: Mark, is_first: bool) -> None:
    label, statement = _label(story, mark), mark.claim.statement
    story.heading("check.first" if is_first else "check.further", level=2, label=label)
    story.say("check.wrote", line=statement.line, text=statement.text)
    if mark.expected is None:
        key = "check.before-start" if mark.k == -1 else "check.no-such"
        story.say(key, label=label, first=marks._first_index)
    else:
        story.say("check.should-be")
        _value(story, marks, mark, mark.expected)
    if not is_first and mark.own is not None and _differs(story, mark.own, mark.expected):
        story.say("check.from-own")
        _value(story, marks, mark, mark.own)
    if mark.slip_in:
        name, k = mark.slip_in
        source = _symbol(story, name, k + marks._first_index - (name in LAGGING))
        story.say("check.slip-in", label=source)
    if mark.slip:
        story.say(f"check.slip.{mark.slip}")


def _tell_sequel(story: Story, marks: Marks) -> None:
    """What became of the lines after the first mistake."""
    later = [mark.verdict for mark in marks._marks[marks._marks.index(marks._wrong[0]) + 1 :]]
    if "wrong" in later and not marks._marking.working.follows_mistakes:
        story.say("check.later.unknown")
    elif "wrong" in later:
        story.say("check.later.wrong", count=later.count("wrong"))
    elif later:
        story.say("check.later.follow" if "follows" in later else "check.later.right")


def _has_unmarked_sides(claim: Claim) -> bool:
    sides = [text for text, _ in claim.statement.sides]
    is_equation = claim.name == "phi_derivative" and sides[-1] == "0"
    return len(claim.readings) + is_equation < len(sides)


def _verdict(story: Story, mark: Mark) -> Any:
    if mark.verdict == "right" and mark.remark:
        return story.line(f"check.right.{mark.remark}", factor=mark.factor)
    return story.line(f"check.verdict.{mark.verdict}")


def _true_value(story: Story, marks: Marks, mark: Mark) -> Math | None:
    if mark.expected is None:
        return None
    formula = _as_formula(story, marks, mark, mark.expected)
    return story.inline(formula or mark.expected * mark.sign, _IN_A_CELL)


def _tell_unreadable(story: Story, marks: Marks) -> None:
    story.heading("check.unreadable")
    story.say("check.unreadable-note")
    for statement, error in marks._failures:
        cause = error_message(error, story.style.lang)
        story.say("check.unreadable-line", line=statement.line, text=quoted(statement), cause=cause)


def _tell_table(story: Story, marks: Marks) -> None:
    story.heading("check.lines")
    story.table(
        [story.line(f"check.column.{name}") for name in ("line", "quantity", "mark", "true")],
        (
            [
                mark.claim.statement.line,
                _label(story, mark),
                _verdict(story, mark),
                _true_value(story, marks, mark),
            ]
            for mark in sorted(marks._marks, key=lambda mark: mark.claim.statement.line)
        ),
    )
    if any(_has_unmarked_sides(mark.claim) for mark in marks._marks):
        story.say("check.formulas-unmarked")
    if any(mark.claim.statement.compares for mark in marks._marks):
        story.say("check.comparisons-unmarked")
    run = marks._solution._run
    last = len(run.record.iterations) - 1
    beyond = (m for m in marks._marks if m.verdict == "right" and (m.k or 0) > last)
    if run.stop.status == "converged" and any(beyond):
        story.say("check.past-the-end", label=_symbol(story, "x", last + marks._first_index))


def tell(marks: Marks, story: Story) -> None:
    solution, wrong = marks._solution, marks._wrong
    opening.tell_statement(solution.problem, story)
    if solution._run.plan.line_search is not None:
        story.letters["λ"] = story.style.step_letter
    story.say("check.method", name=story.line(f"method.{solution.method}"))
    start = solution._run.record.iterations[0].facts["x"]
    story.state(_symbol(story, "x", marks._first_index), start)
    story.heading("check.wrong" if wrong else "check.correct" if marks.correct else "check.partial")
    if not wrong:
        story.say("check.all-right", count=len(marks._marks))
    for position, mark in enumerate(
        wrong[: None if story.style.all_steps else _MOST_MISTAKES_TOLD]
    ):
        _tell_mistake(story, marks, mark, is_first=position == 0)
        if position == 0:
            _tell_sequel(story, marks)
    if marks._failures:
        _tell_unreadable(story, marks)
    _tell_table(story, marks)


def _entry(marks: Marks, mark: Mark) -> dict[str, Any]:
    found = marks._mistake(mark)
    is_matrix = mark.claim.quantity in (*marks._marking.working.matrices, "hessian_formula")
    return {
        "name": found.name,
        "index": found.index,
        "expected": json_value(found.expected, matrix=is_matrix),
        "line": found.line,
        "slip": found.slip,
    }


def data(marks: Marks) -> dict[str, Any]:
    return {
        "correct": marks.correct,
        "first_error": _entry(marks, marks._wrong[0]) if marks._wrong else None,
        "unreadable": marks.unreadable,
        "marks": [{**_entry(marks, mark), "verdict": mark.verdict} for mark in marks._marks],
    }
