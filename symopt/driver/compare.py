"""`symopt.compare`: several runs on one problem, side by side."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from symopt.calculus.problem import Problem
from symopt.driver.solution import Solution
from symopt.errors import InputError
from symopt.result import Explained


class Contest(Explained):
    """`solutions` of one `problem`. `render()` tabulates them, and `plot()` draws them together."""

    _answer = "contest"

    def __init__(self, solutions: list[Solution], labels: list[str] | None) -> None:
        self.solutions = solutions
        self.problem = solutions[0].problem
        self._labels = labels

    def __repr__(self) -> str:
        return f"Contest({self.solutions})"


def _essence(problem: Problem) -> tuple[Any, ...]:
    constraints = {(c.function.expression, c.is_equality) for c in problem.constraints}
    return problem.function.expression, problem.function.variables, problem.maximise, constraints


def compare(solutions: Iterable[Solution] | Mapping[str, Solution]) -> Contest:
    """Set results of `solve` side by side. The keys of a mapping label them."""
    labels = [str(label) for label in solutions] if isinstance(solutions, Mapping) else None
    given = solutions.values() if isinstance(solutions, Mapping) else solutions
    runs = list(given) if isinstance(given, Iterable) else []
    if len(runs) < 2 or not all(isinstance(run, Solution) for run in runs):
        raise InputError("at least two solutions are needed")
    if any(_essence(run.problem) != _essence(runs[0].problem) for run in runs):
        raise InputError("the solutions must be of one problem")
    return Contest(runs, labels)
