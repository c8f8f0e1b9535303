"""How a worked answer ends: the table, the result, the kind of point, and the checks."""

from __future__ import annotations

from typing import Any

from symopt.arithmetic.arrays import Vector, entries
from symopt.driver.closed_form import ClosedForm
from symopt.driver.solution import Solution
from symopt.explain import maths
from symopt.explain.answers.classification import tell_classification
from symopt.explain.entries import Scene, tell_entries
from symopt.explain.maths import Column, Math
from symopt.explain.story import Story
from symopt.record import Call

_IN_A_CELL = 13  # characters of an exact entry
_RESULT_DIGITS = 10
_MOST_VARIABLES_IN_A_TABLE = 6
# The facts that get a column of the table, where a method reports them.
COLUMNS = {
    "step": "λ_k",
    "radius": "Δ_k",
    "damping": "μ_k",
    "ratio": "ρ_k",
    "violation": "v_k",
    "multipliers": "λ",
    "weight": "μ_k",
}


def _tell_table(solution: Solution, story: Story) -> None:
    iterations = solution._run.record.iterations
    first = iterations[0].facts
    columns = {"x": "x^{(k)}"} if len(first["x"]) <= _MOST_VARIABLES_IN_A_TABLE else {}
    columns |= {"f": "f(x^{(k)})", "lower": "a_k", "upper": "b_k", "norm": "‖g_k‖", **COLUMNS}
    rows: list[dict[str, Any] | None] = []
    for item in story.abridged(list(enumerate(iterations)), 8, 4):
        if item is None:
            rows.append(None)
            continue
        k, iteration = item
        row = {
            **iteration.facts,
            "k": k + story.style.first_index,
            "f": solution._own_sign(iteration.facts["f"]),
        }
        if "multipliers" in row:
            row["multipliers"] = Vector(row["multipliers"])
        if "interval" in row:
            row["lower"], row["upper"] = row["interval"]
        norms = [e for e in iteration.entries if isinstance(e, Call) and e.key == "gradient_norm"]
        rows.append(row | ({"norm": norms[0].value} if norms else {}))
    names = [name for name in columns if any(row and row.get(name) is not None for row in rows)]
    cells = [
        [
            row["k"],
            *(None if row.get(n) is None else story.inline(row[n], _IN_A_CELL) for n in names),
        ]
        if row
        else ["…", *[None] * len(names)]
        for row in rows
    ]
    story.heading("heading.table")
    story.table([story.math(label) for label in ("k", *(columns[name] for name in names))], cells)


def _digits(solution: Solution, value: Any) -> int:
    """Ten, or all that the reader asked to compute with; never more than the value has."""
    kind = solution._run.arithmetic.kind
    known = min(number.arithmetic.rounded.digits for number in entries(value))
    return min(kind, known) if isinstance(kind, int) else _RESULT_DIGITS


def _reason(solution: Solution) -> str:
    reason = solution._run.stop.reason
    if reason in ("far-away", "overflow"):
        return f"{reason}-{solution.status}"
    if solution._ending.period:
        return "cycle"
    if reason != "step-limit" or solution._steps_were_given:
        return reason
    if not solution.problem.constraints:
        return "step-cap"
    return "fixed-weight-cap" if "weight-fixed" in solution._run.plan.conventions else "outer-cap"


def _tell_result(solution: Solution, scene: Scene) -> None:
    story, finished, ending = scene.story, solution._run, solution._ending
    last, count = finished.record.iterations[-1].facts, len(finished.record.iterations) - 1
    story.heading("heading.result", status=story.line(f"status.{solution.status}"))
    story.set_index("k", count)
    if solution.assumptions:
        story.say(
            "result.assuming", conditions=maths.listed(map(story.expression, solution.assumptions))
        )
    story.say(f"stop.{_reason(solution)}", count=count, period=ending.period)
    if ending.hessian_kind not in (None, "positive-definite"):
        story.say("stop.hessian", kind=story.line(f"matrix.{ending.hessian_kind}"))
    story.letters.pop("f", None)
    digits = 6 if story.style.decimals is not None else _digits(solution, last["x"])
    story.state("x^{(k)}", last["x"], digits)
    story.state("f(x^{(k)})", solution._own_sign(last["f"]), digits)
    if solution.problem.constraints:
        story.state("λ", Vector(last["multipliers"]), digits)
        _tell_kkt_point(solution, story, digits)
    elif ending.x is not None and ending.classification is not None:
        converged = solution.status == "converged"
        where = "reached" if ending.reached else "nearby" if converged else "ahead"
        at_kink = ending.classification.reason == "not-smooth"
        story.say("point.at-kink" if at_kink else f"point.{where}")
        if at_kink or not ending.reached:
            digits = digits if ending.classification.reason != "degenerate" else 6
            story.state("x^*", ending.x, digits)
            story.state("f(x^*)", ending.f, digits)
        tell_classification(ending.classification, story)
        if converged and not solution.success:
            story.say("point.not-a-maximum" if solution.problem.maximise else "point.not-a-minimum")
        elif (
            ending.classification.reason.endswith("-definite")
            and solution.problem.function.quadratic
        ):
            story.say("point.global")
    elif solution.status == "converged":
        story.say("point.unimodal" if "interval" in last else "point.none-nearby")
    story.set_index("k", None)


def _tell_kkt_point(solution: Solution, story: Story, digits: int) -> None:
    ending = solution._ending
    if ending.x is not None and ending.classification is not None:
        story.say("point.kkt-nearby" if solution.status == "converged" else "point.kkt-ahead")
        story.state("x^*", ending.x, digits)
        story.state("f(x^*)", ending.f, digits)
        story.state("λ^*", ending.multipliers, digits)
        story.say(f"point.{ending.classification.reason}")
    elif solution.status == "converged":
        story.say("point.kkt-none")


def _tell_remedy(solution: Solution, story: Story) -> None:
    remedy = solution._remedy
    if remedy is None:
        return
    if remedy.method is None:
        story.say("remedy.none")
        return
    rule = f" --line-search {remedy.line_search}" if remedy.line_search else ""
    story.say(
        "remedy.found", options=f"--method {remedy.method}{rule}", count=remedy.steps, x=remedy.x
    )


def _general_term(form: ClosedForm, story: Story, exponent: Math) -> Math:
    parts = []
    for limit, offset, ratio in zip(form.limit, form.offset, form.ratio, strict=True):
        terms = (
            [] if limit.vanishes and not offset.vanishes else [("+", story.shown(limit, 200).math)]
        )
        if not offset.vanishes:
            negative = offset.value.could_extract_minus_sign()
            size = story.shown(-offset if negative else offset, 200).math
            power = maths.raised(story.shown(ratio, 200).math, exponent)
            terms.append(
                (
                    "−" if negative else "+",
                    power if size == maths.number(1) else maths.product([size, power]),
                )
            )
        parts.append(maths.summed(terms))
    return Column(tuple(parts)) if len(parts) > 1 else parts[0]


def _tell_closed_form(form: ClosedForm, story: Story) -> None:
    first = form.first + story.style.first_index
    if form.stride == 1:
        left, exponent = "x^{(k)}", f"k − {first}" if first else "k"
    else:
        left, exponent = f"x^{{(2k+{first})}}" if first else "x^{(2k)}", "k"
    story.say("check.closed-form", first=first if form.stride == 1 else 0)
    story.equation(left, ("=", _general_term(form, story, story.math(exponent))))
    story.say(
        "check.induction" if form.stride == 1 else "check.induction-by-two",
        first=first if form.stride == 1 else 0,
    )


def tell_closing(solution: Solution, scene: Scene) -> None:
    story = scene.story
    working_letters = dict(story.letters)
    story.letters.pop("f", None)
    _tell_table(solution, story)
    story.letters = dict(working_letters)
    _tell_result(solution, scene)
    _tell_remedy(solution, story)
    story.letters = working_letters
    if solution._checks or solution._closed_form:
        story.heading("heading.checks")
        tell_entries(scene, solution._checks)
    if solution._closed_form:
        _tell_closed_form(solution._closed_form, story)
