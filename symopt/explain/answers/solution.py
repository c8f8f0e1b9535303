"""The worked answer of `solve`."""

from __future__ import annotations

from dataclasses import fields
from typing import Any

from symopt.arithmetic.system import HAND_OVER_DIGITS
from symopt.driver.solution import Solution
from symopt.explain.answers import problem as opening
from symopt.explain.answers.closing import tell_closing
from symopt.explain.calls import state_formula
from symopt.explain.entries import Scene, tell_entries
from symopt.explain.notes.general import tell_value
from symopt.explain.notes.trust_region import MOST_RESIDUALS
from symopt.explain.numbers import json_value
from symopt.explain.story import Story
from symopt.record import Iteration, Note

_ALWAYS_TOLD = ("hand-over", "assume")
_SPARE_LETTERS = {"λ": "lambda", "α": "alpha", "t": "t", "σ": "sigma"}


def choose_letters(solution: Solution, story: Story) -> None:
    statement, plan = solution.problem._statement, solution._run.plan
    if plan.line_search is not None:
        taken = {*statement.variable_names, *(p.name for p in statement.parameters)}
        letters = [story.style.step_letter, *_SPARE_LETTERS]
        story.letters["λ"] = next((c for c in letters if _SPARE_LETTERS[c] not in taken), "ℓ")
    if plan.method.startswith("trust-"):
        story.letters["H"] = "B"
    story.values.prefers_decimals = plan.method == "golden" and plan.settings["ratio"].is_Rational
    if "quasi-newton" in plan.conventions:
        story.letters |= {"W": "H", "H": "G"}


def _tell_method(solution: Solution, scene: Scene) -> None:
    story, finished = scene.story, solution._run
    settings = vars(finished.settings)
    story.heading("heading.method", name=story.line(f"method.{solution.method}"))
    opening.turn_to_minimum(solution.problem, story)
    if solution.problem.constraints:
        opening.tell_constraint_functions(solution.problem, story)
    if finished.plan.line_search is not None:
        story.say("convention.line-search")
    for convention in finished.plan.conventions:
        story.say(f"convention.{convention}", **settings)
        if convention == "steepest-P":
            story.state("P", settings["P"])
        if convention in finished.plan.formulas:
            state_formula(story, finished.plan.formulas[convention])
    arithmetic = finished.arithmetic
    if arithmetic.parameters:
        story.say("convention.parameters")
    elif arithmetic.kind != "exact":
        story.say(
            "convention.float" if arithmetic.kind == "float" else "convention.digits",
            digits=arithmetic.kind,
        )
    opening.tell_derivatives(solution.problem, story)
    for key, letter in (("residuals", "r"), ("jacobian", "J")):
        for entry in finished.record.entries(key)[:1]:
            if entry.data["formulas"].rows <= MOST_RESIDUALS or story.style.all_steps:
                story.state(f"{letter}(x)", entry.data["formulas"])


def _tell_iteration(scene: Scene, k: int, iteration: Iteration) -> None:
    story, function, facts = scene.story, scene.function, iteration.facts
    assert function is not None
    story.set_index("k", k)
    story.heading("heading.iteration", level=2)
    if "violation" in facts:
        story.state("x^{(k)}", facts["x"])
        if facts["violation"] is not None:
            story.state("v_k", facts["violation"])
    elif "interval" not in facts:
        story.state("x^{(k)}", facts["x"])
        tell_value(scene, "f(x^{(k)})", None, function.expression, facts["x"], facts["f"])
        tell_value(scene, "g_k", "∇f(x^{(k)})", function.gradient, facts["x"], facts["gradient"])
    tell_entries(scene, iteration.entries)


def _tell_iterations(solution: Solution, scene: Scene) -> None:
    story, record = scene.story, solution._run.record
    tell_entries(scene, (entry for entry in record.opening if entry.key in _ALWAYS_TOLD))
    shown = story.abridged(list(enumerate(record.iterations)), 4, 2)
    for position, item in enumerate(shown):
        if item is not None:
            _tell_iteration(scene, *item)
            continue
        first, last = shown[position - 1][0] + 1, shown[position + 1][0] - 1
        offset = story.style.first_index
        story.heading("heading.skipped", level=2, first=first + offset, last=last + offset)
        story.say("solution.skipped")
        for k in range(first, last + 1):
            story.set_index("k", k)
            tell_entries(scene, (e for e in record.iterations[k].entries if e.key in _ALWAYS_TOLD))
    story.set_index("k", None)
    story.set_index("j", None)


def tell(solution: Solution, story: Story) -> None:
    scene = Scene(story, solution.problem.minimised, solution._run.settings, solution.problem)
    opening.tell_statement(solution.problem, story)
    choose_letters(solution, story)
    _tell_method(solution, scene)
    _tell_iterations(solution, scene)
    tell_closing(solution, scene)


def _hand_over(solution: Solution) -> dict[str, Any] | None:
    record = solution._run.record
    groups = [(0, record.opening), *((k, each.entries) for k, each in enumerate(record.iterations))]
    for k, entries in groups:
        for entry in entries:
            if isinstance(entry, Note) and entry.key == "hand-over":
                return {"iteration": k, "reason": entry.data["reason"], "digits": HAND_OVER_DIGITS}
    return None


def data(solution: Solution) -> dict[str, Any]:
    problem = solution.problem
    iterates = [
        {
            field.name: json_value(getattr(iterate, field.name), matrix=field.name == "H")
            for field in fields(iterate)
            if getattr(iterate, field.name) is not None or field.name == "gradient"
        }
        for iterate in solution.iterates
    ]
    return {
        **opening.data(problem),
        "method": solution.method,
        "status": solution.status,
        "point": solution.point,
        "x": json_value(solution.x),
        "f": json_value(solution.f),
        **({"multipliers": iterates[-1]["multipliers"]} if problem.constraints else {}),
        "iterates": iterates,
        "hand_over": _hand_over(solution),
        "assumptions": [json_value(each) for each in solution.assumptions],
    }
