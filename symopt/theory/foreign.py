"""Calls a user's function on floats. Whatever goes wrong in it becomes a finding."""

from __future__ import annotations

import signal
import threading
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from symopt.arithmetic.arrays import Matrix, Vector
from symopt.theory.objective import floats

SECONDS = 10  # of processor time for one call, so that a busy machine changes no report
_LONGEST_TEXT = 200


class Finding(Exception):
    """The claim failed. `kind` names the wording, and `details` fills it."""

    def __init__(self, kind: str, /, **details: Any) -> None:
        super().__init__(kind)
        self.kind = kind
        self.details = details


class _OutOfTime(BaseException):
    """Not an Exception, so that the user's own `except Exception` lets it through."""


@contextmanager
def _time_limit() -> Iterator[None]:
    if not hasattr(signal, "setitimer") or threading.current_thread() != threading.main_thread():
        yield
        return

    def interrupt(*_: Any) -> None:
        raise _OutOfTime

    handler = signal.signal(signal.SIGVTALRM, interrupt)
    timer = signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS, 0.1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, *timer)
        signal.signal(signal.SIGVTALRM, handler)


def _short(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…"


def _argument(value: Any) -> Any:
    if isinstance(value, Vector | Matrix):
        return np.array(floats(value))
    return value if callable(value) else np.float64(float(value))


def call(function: Callable[..., Any], shape: tuple[int | None, ...], *arguments: Any) -> Any:
    """The result as finite floats of this shape, in which None is any length from 1."""
    given = [_argument(value) for value in arguments]
    try:
        with _time_limit(), warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            result = function(*given)
            if isinstance(result, Iterator):
                result = [np.array(item) for item in result]
    except _OutOfTime:
        raise Finding("time", seconds=SECONDS) from None
    except (Exception, SystemExit) as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        text, place = f"{type(error).__name__}: {error}", Path(frame.filename).name
        raise Finding("exception", error=_short(text), place=f"{place}:{frame.lineno}") from None
    return _checked(result, shape)


def _checked(result: Any, shape: tuple[int | None, ...]) -> Any:
    try:
        array = np.asarray(result)
        if array.dtype.kind == "O" and result is not None:
            array = array.astype(float)  # fractions, decimals and mpmath's numbers
    except (TypeError, ValueError, OverflowError):
        array = np.asarray(None)
    wanted = str(shape).replace("None", "k")
    if array.dtype.kind not in "fiu":
        kind = "complex" if array.dtype.kind == "c" else type(result).__name__
        raise Finding("type", found="None" if result is None else kind, wanted=wanted)
    fits = array.ndim == len(shape) and array.size > 0
    if not fits or any(n not in (None, m) for n, m in zip(shape, array.shape, strict=True)):
        raise Finding("shape", found=str(array.shape), wanted=wanted)
    if not np.isfinite(array).all():
        raise Finding("not-finite", found=_short(str(array.tolist())))
    return array.astype(float)
