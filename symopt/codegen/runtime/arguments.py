"""Checks what the caller of a generated solver passes in."""

from __future__ import annotations

from math import isfinite
from types import SimpleNamespace
from typing import Any

import numpy as np

from symopt.codegen.runtime.dense import from_array
from symopt.codegen.runtime.provided import (
    SETTINGS,
    SIZE,
    START,
)
from symopt.codegen.runtime.results import InputError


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
