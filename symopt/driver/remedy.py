"""Which method would do better than one that failed."""

from __future__ import annotations

from typing import Any, NamedTuple

from symopt.arithmetic import linear
from symopt.arithmetic.arrays import Vector
from symopt.arithmetic.system import Arithmetic
from symopt.calculus.objective import Objective
from symopt.calculus.problem import Problem
from symopt.driver.ending import ending_of
from symopt.driver.run import Run, run
from symopt.errors import InputError
from symopt.methods import catalogue
from symopt.methods.control import Stop
from symopt.methods.options import Options

_REMEDIES = (("modified-newton", "backtracking"), ("trust-exact", None), ("bfgs", "strong-wolfe"))
_REMEDY_STEPS, _REMEDY_EVALUATIONS = 150, 300
_MOST_VARIABLES_TO_TRY = 12


class _Rationed(Objective):
    """Ends a trial that is getting nowhere, by a count so that every machine agrees."""

    evaluations = 0

    def value(self, x: Vector) -> Any:
        self.evaluations += 1
        if self.evaluations > _REMEDY_EVALUATIONS:
            raise Stop("step-limit", "step-limit")
        return super().value(x)


class Remedy(NamedTuple):
    """A method that was tried from the same start; `method` is None if none did better."""

    method: str | None
    line_search: str | None = None
    steps: int = 0
    x: Vector | None = None


def remedy_for(problem: Problem, failed: Run) -> Remedy | None:
    """Names a method only after seeing it succeed."""
    start = failed.record.iterations[0].facts["x"]
    certain = failed.stop.reason == "unbounded-ray" or problem.constraints
    if certain or failed.arithmetic.parameters or len(start) > _MOST_VARIABLES_TO_TRY:
        return None
    wanted = "maximum" if problem.maximise else "minimum"
    for method, rule in _REMEDIES:
        if (method, rule) == (failed.plan.method, failed.plan.line_search):
            continue
        given = {"line_search": rule, "steps": _REMEDY_STEPS, "tol": failed.plan.settings["tol"]}
        plan = catalogue.plan(method, Options(given, len(start)))
        arithmetic = Arithmetic(30)
        try:
            trial = run(plan, _Rationed(problem.minimised, arithmetic), arithmetic.adopt(start))
        except InputError:
            continue
        if trial.stop.status == "converged":
            ending = ending_of(problem, trial)
            moved = linear.largest(trial.column("x")[-1] - trial.column("x")[0]) > 0
            if ending.kind == wanted and moved:
                return Remedy(method, rule, len(trial.record.iterations) - 1, ending.x)
    return Remedy(None)
