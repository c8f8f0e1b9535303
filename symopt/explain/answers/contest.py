"""The answer of `compare`."""

from __future__ import annotations

from typing import Any

from symopt.driver.compare import Contest
from symopt.driver.solution import Solution
from symopt.explain.answers import problem as opening
from symopt.explain.answers import solution as single
from symopt.explain.document import Line
from symopt.explain.story import Story

_IN_A_CELL = 13  # characters of an exact entry
_MOST_VARIABLES_IN_A_TABLE = 6


def labels(contest: Contest, story: Story) -> list[Line]:
    """The caller's own, or else the methods' names, numbered where they repeat."""
    if contest._labels is not None:
        return [(label,) for label in contest._labels]
    methods = [solution.method for solution in contest.solutions]
    return [
        story.line(f"method.{method}")
        + ((f" ({methods[: i + 1].count(method)})",) if methods.count(method) > 1 else ())
        for i, method in enumerate(methods)
    ]


def _outcome(solution: Solution, story: Story) -> Line:
    status = story.line(f"status.{solution.status}")
    if solution.point is None:
        return status
    point = story.line(f"plot.point.{solution.point}")
    return story.line("contest.at-point", status=status, point=point)


def tell(contest: Contest, story: Story) -> None:
    opening.tell_statement(contest.problem, story)
    story.heading("heading.contest")
    first = contest.solutions[0]
    if all(solution.iterates[0].x == first.iterates[0].x for solution in contest.solutions):
        story.say("contest.start")
        story.set_index("k", 0)
        story.state("x^{(k)}", first._run.column("x")[0])
        story.set_index("k", None)
    story.say("contest.cost")
    shown = ["x", "f"] if len(first.x) <= _MOST_VARIABLES_IN_A_TABLE else ["f"]
    rows = []
    for label, solution in zip(labels(contest, story), contest.solutions, strict=True):
        *earlier, last = solution._run.record.iterations
        values = {"x": last.facts["x"], "f": solution._own_sign(last.facts["f"])}
        cells = (story.inline(values[name], _IN_A_CELL) for name in shown)
        rows.append([label, len(earlier), _outcome(solution, story), *cells])
    words = (story.line(f"contest.{name}") for name in ("method", "steps", "status"))
    story.table([*words, *map(story.math, shown)], rows)


def data(contest: Contest) -> dict[str, Any]:
    names = contest._labels or [solution.method for solution in contest.solutions]
    pairs = zip(names, contest.solutions, strict=True)
    return {
        **opening.data(contest.problem),
        "solutions": [{"label": name, **single.data(solution)} for name, solution in pairs],
    }
