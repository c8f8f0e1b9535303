"""Runs generated solvers on a model, one after another, until one of them finishes the fit."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from symopt.codegen.assembly import Program
from symopt.codegen.fitting.model import Model
from symopt.codegen.fitting.statistics import Linearisation
from symopt.codegen.runtime.scalars import strict_floats
from symopt.codegen.written_out import WrittenOut
from symopt.errors import InputError
from symopt.methods import catalogue
from symopt.methods.options import Options

STEP_CAP = 2000

# The relative offset and the roundings at which a run is stopped, accepted, and worth polishing.
_FINISHED = 1e-11, 1
_ACCEPTED = 1e-6, 100
_NEAR = 1e-3, 1e4
_SETTLING = 1e-6  # a smaller relative fall of the residual sum is worth a test
_PATIENCE = 5  # tests without a gain
_POLISHING_STEPS = 4


class Attempt(NamedTuple):
    method: str
    steps: int
    end: Linearisation
    status: str
    is_saddle: bool

    @property
    def success(self) -> bool:
        return self.status == "converged" and not self.is_saddle


def _strategies(start: list[float]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Moré's scaling does best in general; the others avoid valleys and plateaus that trap it."""
    gentle = {"shrink": "1/2", "grow": 3}
    yield "lm", {"scaling": "largest", **gentle}
    relative = [1 / abs(value) if 1e-100 < abs(value) < 1e100 else 1 for value in start]
    yield "trust-exact", {"scaling": relative, "radius": 1}
    yield "lm", {"scaling": "none", **gentle}


class _Watch:
    """A callback that stops a run once it is finished. A bound on ‖g‖ would depend on units."""

    def __init__(self, fitter: Fitter) -> None:
        self.fitter = fitter
        self.value = self.least = np.inf
        self.idle = 0

    def __call__(self, intermediate_result: Any) -> None:
        value, last = intermediate_result.fun, self.value
        self.value = value
        if last * (1 - _SETTLING) < value:
            here = self.fitter.linearised(intermediate_result.x)
            self.idle = 0 if here.removable < self.least else self.idle + 1
            self.least = min(self.least, here.removable)
            if here.is_stationary(*(_FINISHED if self.idle < _PATIENCE else _ACCEPTED)):
                raise StopIteration


class Fitter:
    def __init__(self, model: Model, steps: int) -> None:
        self.model, self.steps = model, steps
        source = WrittenOut(model.parameters, unrolled=False)
        for symbol, values in model.columns.items():
            source.column(symbol, values)
        rows, difference = len(model.table.rows), model.split_powers(model.left - model.right)
        residual = source.translate(difference)
        if isinstance(residual, float):
            raise InputError("the model has no parameter to fit")
        tests = source.hidden_conditions(difference, model.domain)
        lines = source.value_class("Objective", source.graph.total(residual**2, rows), tests)
        self.code = source.code([[*lines, *source.residual_methods([residual], rows)]])
        self.objective: Any = None

    def best(self, start: list[float]) -> Attempt:
        attempts: list[Attempt] = []
        for method, options in _strategies(start):
            try:
                attempts.append(self._attempt(start, method, options))
            except (ArithmeticError, ValueError):
                if not attempts:
                    raise self._bad_start(start) from None
            # A finished fit is no answer if an unfinished one is clearly lower.
            lowest = min(each.end.length for each in attempts)
            if attempts[-1].success and attempts[-1].end.length <= (1 + 1e-6) * lowest:
                return attempts[-1]
        return min(attempts, key=lambda each: each.end.length)

    def _solver(self, method: str, options: dict[str, Any]) -> dict[str, Any]:
        size = len(self.model.names)
        plan = catalogue.plan(method, Options(options, size, generated=True))
        solver = Program(self.code, plan, size, maximise=False, remarks=()).load()
        self.objective = solver["Objective"]()
        return solver

    def _attempt(self, start: list[float], method: str, options: dict[str, Any]) -> Attempt:
        solver = self._solver(method, options)
        result = solver["solve"](start, 0, steps=self.steps, callback=_Watch(self))
        end, steps = self.linearised(result.x), result.nit
        if end.is_stationary(*_NEAR) and not end.is_stationary(*_FINISHED):
            end, steps = self._polished(end, steps)
        status = {"converged": "stalled", "unbounded": "diverged"}.get(result.status, result.status)
        if end.is_stationary(*_ACCEPTED):
            status = "singular-hessian" if end.undetermined else "converged"
        with np.errstate(all="ignore"):
            is_saddle = status == "converged" and end.can_fall(solver["hess"](end.x))
        return Attempt(method, steps, end, status, is_saddle)

    def _polished(self, end: Linearisation, steps: int) -> tuple[Linearisation, int]:
        """Full Gauss–Newton steps need no values of f, whose rounding hides the last digits."""
        solve = self._solver("gauss-newton", {"line_search": "fixed", "step": 1})["solve"]
        room = min(_POLISHING_STEPS, self.steps - steps)
        for point in solve(end.x, 0, steps=room, history=True).history[1:]:
            there = self.linearised(point.x)
            if there.removable >= end.removable or there.length > end.length + end.removable:
                break
            end, steps = there, steps + 1
        return end, steps

    def linearised(self, x: Any) -> Linearisation:
        with strict_floats():
            r, J = self.objective.residuals(x), self.objective.jacobian(x)
        response = self.model.columns.get(self.model.left, ())
        with np.errstate(all="ignore"):
            return Linearisation(x, r, J, float(np.linalg.norm(response)))

    def _bad_start(self, start: list[float]) -> InputError:
        row = self.model.undefined_row(start)
        if row is None:
            error = InputError("the residual sum or its derivatives are not finite at this start")
            return error.about("--x0")
        return InputError("at this start the model has no finite value in row {row}", row=row)
