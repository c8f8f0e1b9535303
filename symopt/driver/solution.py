"""The result of a worked run."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy

from symopt.arithmetic.arrays import Matrix, Vector, all_exact
from symopt.arithmetic.number import Number
from symopt.calculus.problem import Problem
from symopt.driver.checks import checks_of
from symopt.driver.closed_form import ClosedForm, closed_form_of
from symopt.driver.ending import Ending, ending_of
from symopt.driver.remedy import Remedy, remedy_for
from symopt.driver.run import Run
from symopt.record import Note
from symopt.result import Explained


def to_sympy(value: Any, problem: Problem | None = None) -> Any:
    """A number, vector or matrix of a run, as a SymPy value in the user's symbols."""
    if isinstance(value, Matrix):
        return sympy.ImmutableMatrix([list(to_sympy(row, problem)) for row in value])
    if isinstance(value, Vector | tuple | list):
        return sympy.ImmutableMatrix([to_sympy(entry, problem) for entry in value])
    if isinstance(value, Number):
        return problem.public(value.to_sympy()) if problem and value.symbolic else value.to_sympy()
    return sympy.Integer(value) if type(value) is int else value


@dataclass(frozen=True)
class Iterate:
    """A point of the run. `direction` and `step` lead from it to the next one."""

    x: sympy.ImmutableMatrix
    f: sympy.Expr
    gradient: sympy.ImmutableMatrix | None
    exact: bool
    direction: sympy.ImmutableMatrix | None = None
    step: sympy.Expr | None = None
    beta: sympy.Expr | None = None
    H: sympy.ImmutableMatrix | None = None
    interval: sympy.ImmutableMatrix | None = None
    radius: sympy.Expr | None = None
    ratio: sympy.Expr | None = None
    accepted: bool | None = None
    damping: sympy.Expr | None = None
    weight: sympy.Expr | None = None
    multipliers: sympy.ImmutableMatrix | None = None


class Solution(Explained):
    """What `solve` found. `render()` gives the worked answer."""

    _answer = "solution"

    def __init__(self, problem: Problem, run: Run, steps_were_given: bool) -> None:
        self.problem = problem
        self._run = run
        self._steps_were_given = steps_were_given

    @property
    def method(self) -> str:
        return self._run.plan.method

    @property
    def status(self) -> str:
        return self._run.stop.status

    @cached_property
    def iterates(self) -> list[Iterate]:
        return [self._iterate(each.facts) for each in self._run.record.iterations]

    def _own_sign(self, value: Any) -> Any:
        """A value of the minimised function, or its gradient, with the sign of the user's f."""
        return -value if self.problem.maximise and value is not None else value

    def _iterate(self, facts: dict[str, Any]) -> Iterate:
        values = {name: facts[name] for name in Iterate.__dataclass_fields__ if name in facts}
        values |= {name: self._own_sign(facts[name]) for name in ("f", "gradient")}
        exact = all_exact(
            *(values[name] for name in ("x", "f", "gradient") if values[name] is not None)
        )
        return Iterate(exact=exact, **{n: to_sympy(v, self.problem) for n, v in values.items()})

    @property
    def x(self) -> sympy.ImmutableMatrix:
        return self._iterate(self._run.record.iterations[-1].facts).x

    @property
    def f(self) -> sympy.Expr:
        return self._iterate(self._run.record.iterations[-1].facts).f

    @property
    def point(self) -> str | None:
        """minimum, maximum, saddle or inconclusive; None away from a stationary point."""
        return self._ending.kind

    @property
    def assumptions(self) -> list[sympy.Rel]:
        """What the run and `point` take the free parameters to satisfy, besides being positive."""
        return self._ending.arithmetic.signs.stated()

    @property
    def success(self) -> bool:
        """Whether the run converged, and not to a saddle or the wrong kind of extremum."""
        wrong = ("saddle", "minimum" if self.problem.maximise else "maximum")
        return self.status == "converged" and self.point not in wrong

    @property
    def _answers_the_question(self) -> bool:
        asked_for = self._run.stop.reason == "step-limit" and self._steps_were_given
        return self.success or asked_for

    @cached_property
    def _ending(self) -> Ending:
        return ending_of(self.problem, self._run)

    @cached_property
    def _checks(self) -> list[Note]:
        return checks_of(self.problem, self._run, self._ending)

    @cached_property
    def _closed_form(self) -> ClosedForm | None:
        return closed_form_of(self.problem, self._run, self._ending)

    @cached_property
    def _remedy(self) -> Remedy | None:
        return None if self._answers_the_question else remedy_for(self.problem, self._run)

    def __repr__(self) -> str:
        steps = len(self._run.record.iterations) - 1
        return f"Solution(status={self.status!r}, x={list(self.x)}, steps={steps})"
