"""The problem as it was read, and its derivatives: how every answer opens."""

from __future__ import annotations

from typing import Any

from symopt.arithmetic.budget import MOST_WRITTEN, written_size
from symopt.calculus.problem import Problem
from symopt.explain import maths
from symopt.explain.expressions import name_of
from symopt.explain.maths import Fenced
from symopt.explain.numbers import json_value
from symopt.explain.story import Story

_MOST_VARIABLES_LISTED = 6
_MOST_HESSIAN_ROWS = 12
_MOST_SHOWN = 2000  # numbers and names in a formula


def tell_statement(problem: Problem, story: Story) -> None:
    names = problem._statement.variable_names
    story.e_is_taken = "e" in (*names, *problem._statement.bound)
    listed = [name_of(name) for name in names]
    if len(listed) > _MOST_VARIABLES_LISTED:
        listed[2:-1] = [maths.Atom("…", "sign")]
    story.heading("heading.problem")
    if problem.linear_system is not None:
        story.say("problem.linear-system")
        story.state("A", problem.linear_system[0])
        story.state("b", problem.linear_system[1])
    story.say("problem.maximise" if problem.maximise else "problem.minimise")
    story.state(
        maths.row(story.math("f"), Fenced(maths.listed(listed))), problem.function.expression
    )
    if problem.constraints:
        story.say("problem.subject-to")
    for constraint in problem.constraints:
        relation = {"<=": "≤", ">=": "≥"}.get(constraint.relation, "=")
        story.equation(
            story.expression(constraint.left), (relation, story.expression(constraint.right))
        )
    if problem._statement.parameters:
        positive = (story.math("@name > 0", name=p) for p in problem._statement.parameters)
        story.say("problem.parameters", parameters=maths.listed(positive))


def turn_to_minimum(problem: Problem, story: Story) -> None:
    """For a maximum, from here on the wording's f is F = −f."""
    if problem.maximise:
        story.say("problem.negated")
        story.letters["f"] = "F"


def tell_constraint_functions(problem: Problem, story: Story) -> None:
    story.say("problem.constraint-functions")
    for number, constraint in enumerate(problem.constraints, start=1):
        formula = story.expression(constraint.function.expression)
        sign = "=" if constraint.is_equality else "≥"
        story.equation(f"c_{{{number}}}(x)", ("=", formula), (sign, maths.number(0)))


def tell_derivatives(problem: Problem, story: Story) -> None:
    function, everything = problem.minimised, story.style.all_steps
    most = MOST_WRITTEN if everything else _MOST_SHOWN
    if written_size(function.gradient) > most:
        story.say("problem.long-derivatives")
        return
    story.state("∇f(x)", function.gradient)
    if len(function.variables) > _MOST_HESSIAN_ROWS and not everything:
        story.say("problem.large-hessian")
    elif written_size(function.hessian) > most:
        story.say("problem.long-hessian")
    else:
        story.state("∇^2f(x)", function.hessian)


def tell(problem: Problem, story: Story) -> None:
    tell_statement(problem, story)


def data(problem: Problem) -> dict[str, Any]:
    return {
        "variables": [variable.name for variable in problem.variables],
        "objective": json_value(problem.objective),
        "maximise": problem.maximise,
    }
