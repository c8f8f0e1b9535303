"""`symopt exercise`: distinct, seeded problems, with a question sheet and a key."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import sympy

from symopt.coursework.exercises.dice import Dice
from symopt.coursework.exercises.drafts import KINDS
from symopt.driver.analyze import analyze
from symopt.driver.run import Progress
from symopt.driver.solve import solve
from symopt.driver.subproblem import subproblem
from symopt.errors import InputError, choose
from symopt.methods.options import Options
from symopt.notation.values import about
from symopt.result import Explained

LARGEST_TERM = 100  # of any fraction in the iterates
MOST_EXERCISES = 200
_MOST_DRAWS = 400_000  # for one exercise


@dataclass(frozen=True, eq=False)
class Exercise:
    """`given` holds the keywords that pose it; `solution` is what the library makes of them."""

    given: dict[str, Any]
    solution: Any


class Exercises(Explained):
    """`render()` gives the question sheet, and `key.render()` the worked solutions."""

    _answer = "symopt.coursework.exercises.answer"

    def __init__(
        self, method: str, seed: int, exercises: list[Exercise], *, _is_key: bool = False
    ) -> None:
        self.method, self.seed, self.exercises = method, seed, exercises
        self._is_key = _is_key

    @property
    def key(self) -> Exercises:
        return Exercises(self.method, self.seed, self.exercises, _is_key=True)

    def __repr__(self) -> str:
        return f"Exercises(method={self.method!r}, seed={self.seed}, count={len(self.exercises)})"


def _is_pleasant(*values: Any) -> bool:
    arrays = (value for value in values if isinstance(value, sympy.Basic))
    numbers = (n for a in arrays for n in (a if isinstance(a, sympy.MatrixBase) else [a]))
    return all(n.is_Rational and max(abs(n.p), n.q) <= LARGEST_TERM for n in numbers)


def _solved(method: str, given: dict[str, Any]) -> Any:
    """The real solution, or None if it is not pleasant by hand."""
    options = dict(given)
    if "radius" in given:
        step = subproblem(method=method, **options)
        return step if _is_pleasant(step.d, step.model) else None
    objective = options.pop("objective")
    if method == "kkt":
        analysis = analyze(objective, **options)
        values = (v for point in analysis.points for v in (point.x, point.f, point.multipliers))
        is_plain = analysis.complete and [p.point for p in analysis.points] == ["minimum"]
        return analysis if is_plain and _is_pleasant(*values) else None
    solution = solve(objective, method=method, **options)
    solution._closed_form = None  # no exercise asks for the general term, whose proof is slow
    iterates = solution.iterates
    if len(iterates) <= given["steps"] or not solution._answers_the_question:
        return None
    if not _is_pleasant(*(value for each in iterates for value in vars(each).values())):
        return None
    descends = all(after.f < before.f for before, after in pairwise(iterates))
    return solution if descends or method == "penalty" else None


def _exercises(method: str, seed: int) -> Iterator[Exercise]:
    """Without end, so that a longer sheet begins with the shorter one of the same seed."""
    dice, kind, seen = Dice(f"{method} {seed}"), KINDS[method], set()
    while True:
        for case in dice.shuffled(kind.cases):
            for _ in range(_MOST_DRAWS):
                given = kind.draft(dice, case)
                if given is None or repr(given) in seen:
                    continue
                seen.add(repr(given))
                if (solution := _solved(method, given)) is not None:
                    yield Exercise(given, solution)
                    break
            else:
                raise InputError("no more distinct exercises of this kind were found").about(
                    "--count"
                )


def exercise(
    method: str | None = "steepest",
    count: int | str | None = 5,
    seed: int | str | None = 0,
    *,
    progress: Progress | None = None,
) -> Exercises:
    """Build exercises for a method. The same seed gives the same ones."""
    with about("--method"):
        method = choose(method or "steepest", KINDS)
    options = Options({"count": count, "seed": seed}, 0)
    count = options.count("count", 5, most=MOST_EXERCISES)
    seed = options.count("seed", 0, least=0, most=2**64)
    found: list[Exercise] = []
    source = _exercises(method, seed)
    while len(found) < count:
        found.append(next(source))
        if progress:
            progress(len(found), count)
    return Exercises(method, seed, found)
