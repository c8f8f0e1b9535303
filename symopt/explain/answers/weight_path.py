"""The answer of a penalty method with a symbolic weight."""

from __future__ import annotations

from typing import Any

import sympy

from symopt.calculus.weight_path import Interval
from symopt.driver.weight_path import Branch, Case, WeightPath
from symopt.explain import maths
from symopt.explain.answers import problem as opening
from symopt.explain.document import Line
from symopt.explain.expressions import name_of
from symopt.explain.numbers import json_value
from symopt.explain.story import Story


def _end(value: sympy.Expr, story: Story) -> Any:
    """A root without radicals is given by its decimal."""
    if not value.has(sympy.CRootOf):
        return value
    return maths.row(maths.ROUGHLY, story.expression(value.evalf(6)))


def _range(intervals: list[Interval], weight: sympy.Symbol, story: Story) -> Line:
    parts: list[Any] = []
    for interval in intervals:
        up, down = "≤" if interval.has_high else "<", "≤" if interval.has_low else "<"
        if interval.high is None:
            markup = f"@weight {'≥' if interval.has_low else '>'} @low"
        elif interval.high == interval.low:
            markup = "@weight = @low"
        else:
            markup = f"@low {down} @weight {up} @high"
        high = None if interval.high is None else _end(interval.high, story)
        parts += [
            *(story.line("path.or") if parts else ()),
            story.math(markup, weight=weight, low=_end(interval.low, story), high=high),
        ]
    return tuple(parts)


def _tell_branch(path: WeightPath, branch: Branch, story: Story) -> None:
    story.state(story.math("x(@weight)", weight=path._weight), branch.x)
    if not branch.x.has(sympy.I):
        story.say("path.minors", minors=maths.listed(map(story.expression, branch.minors)))
        for index, value, sign in branch.tests:
            story.say(
                "path.case-needs",
                number=index + 1,
                test=story.math(f"@value {sign} 0", value=value),
            )
    if not branch.valid:
        story.say("path.never")
        return
    story.say("path.valid", range=_range(branch.valid, path._weight, story))


def _tell_case(path: WeightPath, case: Case, story: Story) -> None:
    if len(path._cases) > 1:
        numbers = (
            maths.listed(story.math(f"c_{{{j + 1}}}") for j in case.penalised)
            if case.penalised
            else None
        )
        story.heading("path.case" if numbers else "path.no-case", level=2, constraints=numbers)
    story.state("Q(x)", case.merit.expression)
    story.equation("∇Q(x)", ("=", story.expression(case.merit.gradient)), ("=", maths.number(0)))
    story.state("∇^2Q(x)", case.merit.hessian)
    story.say("path.solved" if case.branches else "path.unsolved")
    for branch in case.branches:
        _tell_branch(path, branch, story)
    if case.unbounded:
        story.say("path.unbounded", range=_range(case.unbounded, path._weight, story))


def tell(path: WeightPath, story: Story) -> None:
    opening.tell_statement(path.problem, story)
    story.heading("heading.method", name=story.line(f"method.{path.method}"))
    opening.turn_to_minimum(path.problem, story)
    opening.tell_constraint_functions(path.problem, story)
    for convention in path._conventions:
        story.say(f"convention.{convention}")
    story.say("path.symbolic", weight=name_of(path._weight.name))
    if path._settings.updates_multipliers:
        story.state("λ", sympy.Matrix(path._settings.multipliers))
    for case in path._cases:
        _tell_case(path, case, story)
    story.letters.pop("f", None)
    story.heading("heading.result", status=story.line(f"status.{path.status}"))
    best = path._best
    if best is None:
        story.say("path.infeasible" if path._has_infeasible_limit else "path.none")
        return
    story.say("path.answer", range=_range(best.valid, path._weight, story))
    story.state(story.math("x(@weight)", weight=path._weight), best.x)
    story.state(story.math("λ(@weight)", weight=path._weight), best.multipliers)
    story.say("path.limit", weight=path._weight)
    story.state("x^*", best.limit)
    story.state("f(x^*)", path._at(path.problem.function.expression, best.limit))
    if best.limit_multipliers is not None:
        story.state("λ^*", best.limit_multipliers)


def _intervals(intervals: list[Interval]) -> list[dict[str, Any]]:
    return [{name: json_value(value) for name, value in vars(each).items()} for each in intervals]


def data(path: WeightPath) -> dict[str, Any]:
    best = path._best
    return {
        **opening.data(path.problem),
        "method": path.method,
        "status": path.status,
        "point": path.point,
        "x": json_value(path.x),
        "f": json_value(path.f),
        "iterates": [],
        "weight": path._weight.name,
        "multipliers": json_value(best and best.multipliers),
        "valid": _intervals(best.valid if best else []),
        "unbounded": _intervals([each for case in path._cases for each in case.unbounded]),
        "limit": json_value(path.limit),
    }
