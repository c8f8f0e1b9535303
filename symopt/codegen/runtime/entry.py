"""The functions that a generated file offers. The assembler defines the names declared here."""

from __future__ import annotations

from inspect import signature
from math import inf, isfinite, nan
from types import SimpleNamespace
from typing import Any

import numpy as np

from symopt.codegen.runtime.dense import from_array, matrix_times, same_vector
from symopt.codegen.runtime.ending import kind_of_point
from symopt.codegen.runtime.results import MESSAGES, InputError, Result
from symopt.codegen.runtime.scalars import strict_floats
from symopt.methods.control import Stop, stop_for

Objective: Any
LOOP: Any
SETTINGS: dict[str, Any]
SIZE: int
SIGN: float  # −1 for a maximum
START: Any  # where the method, not the caller, sets the first point
SEARCHES_LINES: bool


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


class Progress:
    """Follows a run from iterate to iterate."""

    def __init__(self, callback: Any, history: bool) -> None:
        self.first: Any = None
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
            self.first = point
        elif point.f == last.f and SEARCHES_LINES and point is not last:  # noqa: SIM102
            if same_vector(point.x, last.x):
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

    def ending(self, error: Exception) -> Stop:
        """What an error from the arithmetic means for the run."""
        if error is self.callback_error:
            raise error
        if self.last is not None:
            return stop_for(error, self.last.f < self.first.f)
        if isinstance(error, OverflowError):
            raise InputError("f or its gradient overflows at this point") from None
        raise InputError("the point is outside the domain of f or of its derivatives") from None


def read_vector(given: Any) -> Any:
    try:
        array = np.asarray(given)
        if array.dtype.kind == "c":
            raise TypeError
        array = array.astype(float).ravel()
    except (TypeError, ValueError, OverflowError):
        raise InputError("a vector of real numbers is needed") from None
    if len(array) != SIZE:
        raise InputError(
            "{size} number(s) are needed, but {count} were given", size=SIZE, count=len(array)
        )
    return from_array(array)


def read_start(x0: Any) -> Any:
    if START is not None:
        if x0 is not None:
            raise InputError("this method starts from its interval, and takes no x0")
        return START
    if x0 is None:
        raise InputError("a starting point is needed: give --x0")
    start = read_vector(x0)
    if not (all(map(isfinite, start)) if SIZE < 50 else np.isfinite(start).all()):
        raise InputError("{name} is not a finite number", name="x0")
    return start


def read_options(tol: Any, steps: Any) -> Any:
    options = SimpleNamespace(**SETTINGS)
    try:
        options.tol = options.tol if tol is None else float(tol)
        options.steps = options.steps if steps is None else int(steps)
        if options.tol >= 0 and options.steps >= 0 and steps in (None, options.steps):
            return options
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError("tol must be a number and steps a whole number, neither below 0")


def solve(
    x0: Any = None,
    tol: Any = None,
    *,
    steps: Any = None,
    callback: Any = None,
    history: bool = False,
) -> Result:
    """Run the method from x0. `tol` and `steps` default to those in SETTINGS.

    `callback(x)` is called after each iteration, and may raise StopIteration. With `history`,
    the result lists every iterate.
    """
    start, options = read_start(x0), read_options(tol, steps)
    f, progress, point = Counted(), Progress(callback, history), None
    with strict_floats():
        try:
            LOOP(f, start, options, progress.visit)
        except Stop as stop:
            ending = stop if progress.last else progress.ending(stop)
            status, reason = ending.status, ending.reason
        except (ArithmeticError, ValueError) as error:
            ending = progress.ending(error)
            status, reason = ending.status, ending.reason
        if status == "converged" and reason not in ("interval", "feasible"):
            point = kind_of_point(f.f, progress.last.x, progress.last.g)
    result = progress.state()
    success = status == "converged" and point not in ("saddle", "maximum", "ridge")
    message = MESSAGES.get(reason) or MESSAGES[status]
    if point == "ridge":  # f certainly falls from here, but may not rise in any direction
        point = "inconclusive"
    if SIGN < 0:
        point = {"minimum": "maximum", "maximum": "minimum"}.get(point or "", point)
    if status == "converged" and not success:
        kind = "not an optimum" if point == "inconclusive" else f"a {point}"
        message += f" But the point is {kind}: try another start, or trust-exact."
    result.update(success=success, status=status, message=message, point=point)
    result.update(nit=progress.count, nfev=f.nfev, njev=f.njev, nhev=f.nhev)
    if history:
        result["history"] = progress.history
    return result


def evaluated(compute: Any, x: Any, shape: tuple[int, ...]) -> Any:
    """A derivative with the sign of the user's f, and NaNs where it is undefined."""
    point = read_vector(x)
    try:
        with strict_floats():
            value = compute(point)
    except (ArithmeticError, ValueError):
        return np.full(shape, nan)
    value = value.export() if hasattr(value, "export") else np.array(value)
    return value if SIGN > 0 else -value


def fun(x: Any) -> Any:
    """f(x). Outside the domain it is infinitely bad, so that a line search turns back."""
    point = read_vector(x)
    try:
        with strict_floats():
            return SIGN * Objective().value(point)
    except (ArithmeticError, ValueError):
        return SIGN * inf


def jac(x: Any) -> Any:
    """The gradient of f."""
    return evaluated(Objective().gradient, x, (SIZE,))


def hess(x: Any) -> Any:
    """The Hessian of f."""
    return evaluated(Objective().hessian, x, (SIZE, SIZE))


LATEST_CURVATURE: list[Any] = [None]


def hessp(x: Any, p: Any) -> Any:
    """The Hessian of f times p. Calls at one x share their work."""
    direction = read_vector(p)

    def product(point: Any) -> Any:
        latest = LATEST_CURVATURE[0]
        if latest is None or not same_vector(latest[0], point):
            latest = LATEST_CURVATURE[0] = point, Objective().curvature(point)
        return matrix_times(latest[1], direction)

    return evaluated(product, x, (SIZE,))
