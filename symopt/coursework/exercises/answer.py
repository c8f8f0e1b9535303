"""The question sheet and the solution key."""

from __future__ import annotations

from typing import Any

import sympy

from symopt.coursework.collection import nested
from symopt.coursework.exercises.build import Exercise, Exercises
from symopt.driver.solve import solve
from symopt.explain import data_of, document_of
from symopt.explain.answers.problem import tell_statement
from symopt.explain.document import Heading
from symopt.explain.story import Story


def _ask(method: str, exercise: Exercise, story: Story) -> None:
    given = exercise.given
    if "radius" in given:
        story.say("exercise.subproblem", radius=sympy.Integer(given["radius"]))
        story.state("g", sympy.Matrix(given["gradient"]))
        story.state("B", sympy.Matrix(given["hessian"]))
    else:
        statement = Story(story.style)
        tell_statement(exercise.solution.problem, statement)
        blocks = [block for block in statement.blocks if not isinstance(block, Heading)]
        if "subject_to" not in given:  # the task says what to do; a cubic has no least value
            story.say("exercise.given")
            blocks = blocks[-1:]
        story.blocks += blocks
    story.say(f"exercise.task.{method}", x0=sympy.Matrix(given.get("x0", [0])))


def _answer(method: str, exercise: Exercise, story: Story) -> None:
    story.blocks += nested(document_of(exercise.solution, story.style))
    if method == "penalty":
        path = solve(exercise.solution.problem, method=method, weight="mu")
        blocks = nested(document_of(path, story.style))
        headings = [i for i, block in enumerate(blocks) if isinstance(block, Heading)]
        story.blocks += blocks[headings[1] :]  # the problem has been stated


def tell(exercises: Exercises, story: Story) -> None:
    method = exercises.method
    name = story.line(f"exercise.topic.{method}")
    story.heading("exercise.key" if exercises._is_key else "exercise.sheet", level=0, name=name)
    if exercises._is_key:
        story.say("exercise.seed", seed=exercises.seed)
    story.set_index("k", 0)
    if method != "kkt":
        story.letters["λ"] = story.style.step_letter
    for number, exercise in enumerate(exercises.exercises, start=1):
        story.heading("exercise.number", number=number)
        (_answer if exercises._is_key else _ask)(method, exercise, story)


def _as_text(value: Any) -> Any:
    return [_as_text(item) for item in value] if isinstance(value, list | tuple) else str(value)


def data(exercises: Exercises) -> dict[str, Any]:
    return {
        "method": exercises.method,
        "seed": exercises.seed,
        "exercises": [
            {
                **{key: v if key == "steps" else _as_text(v) for key, v in exercise.given.items()},
                "solution": data_of(exercise.solution),
            }
            for exercise in exercises.exercises
        ],
    }
