"""Counting, history and the callback of a run."""

from __future__ import annotations

from inspect import signature
from typing import Any

import numpy as np

from symopt.codegen.runtime.dense import same_vector
from symopt.codegen.runtime.provided import (
    SEARCHES_LINES,
    SIGN,
    Objective,
)
from symopt.codegen.runtime.results import InputError, Result
from symopt.methods.control import Stop, stop_for


class Counted:
    """The objective, with its evaluations counted."""

    def __init__(self) -> None:
        self.f = Objective()
        self.nfev = self.njev = self.nhev = 0

    def value(self, x: Any) -> Any:
        self.nfev += 1
        return self.f.value(x)

    def gradient(self, x: Any) -> Any:
        self.njev += 1
        return self.f.gradient(x)

    def hessian(self, x: Any) -> Any:
        self.nhev += 1
        return self.f.hessian(x)

    def curvature(self, x: Any) -> Any:
        self.nhev += 1
        return self.f.curvature(x)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.f, name)


def is_unmoved(point: Any, last: Any) -> bool:
    """Whether a step was taken, but was too short for floats to show."""
    return point is not last and same_vector(point.x, last.x)


class Progress:
    """Follows a run from iterate to iterate."""

    def __init__(self, callback: Any, history: bool) -> None:
        self.first: Any = None
        self.before: Any = None  # the latest point with another f than the last
        self.last: Any = None
        self.facts: dict[str, Any] = {}
        self.count = -1
        self.history: Any = [] if history else None
        self.callback = callback
        self.callback_error: Exception | None = None
        if callback is not None:
            self.callers_errors: Any = {**np.geterr(), "call": np.geterrcall()}
            try:
                self.wants_result = "intermediate_result" in signature(callback).parameters
            except ValueError:  # a built-in without a signature
                self.wants_result = False

    def visit(self, point: Any, **facts: Any) -> None:
        last = self.last
        if last is None:
            self.first = self.before = point
        elif point.f != last.f:
            self.before = last
        elif SEARCHES_LINES and is_unmoved(point, last):
            raise Stop("stalled", "no-progress")
        self.last, self.facts = point, facts
        self.count += 1
        if self.history is not None:
            self.history.append(self.state())
        if self.callback is not None and self.count:
            self.call_back()

    def state(self) -> Result:
        x, f, g = self.last.x, self.last.f, self.last.g
        state = Result(x=np.array(x), fun=SIGN * f, jac=None if g is None else SIGN * np.array(g))
        if self.facts:
            state.update(self.facts, multipliers=np.array(self.facts["multipliers"]))
        return state

    def call_back(self) -> None:
        try:
            with np.errstate(**self.callers_errors):
                if self.wants_result:
                    self.callback(intermediate_result=Result(self.state(), nit=self.count))
                else:
                    self.callback(np.array(self.last.x))
        except StopIteration:
            raise Stop("step-limit", "callback") from None
        except Exception as error:
            self.callback_error = error
            raise

    def ending(self, error: Exception) -> tuple[str, str]:
        """The status and the reason of a run that this exception ended."""
        if error is self.callback_error:
            raise error
        if self.last is not None:
            values = [self.first.f, self.before.f, self.last.f]
            stop = error if isinstance(error, Stop) else stop_for(error, values)
            return stop.status, stop.reason
        if isinstance(error, OverflowError):
            raise InputError("f or its gradient overflows at this point") from None
        raise InputError("the point is outside the domain of f or of its derivatives") from None
