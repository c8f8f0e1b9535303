"""Functions of floats, with the real domains that worked answers use."""

from __future__ import annotations

from collections.abc import Callable
from math import isfinite, log
from typing import Any

import numpy as np

from symopt.arithmetic.sign_changes import rounded_roots

EPSILON = 2.220446049250313e-16
CANCELLATION = 16 * EPSILON


def undefined(_: float) -> float:
    raise ValueError("no case applies")


def sign(t: float) -> float:
    return 1.0 if t > 0 else -1.0 if t < 0 else 0.0


def power(base: float, exponent: float) -> Any:
    if base < 0:
        raise ValueError("no real power of a negative number")
    return base**exponent


def array_power(base: Any, exponent: Any) -> Any:
    if np.min(base) < 0:
        raise ValueError("no real power of a negative number")
    return np.power(base, exponent)


def log_of_base(base: float) -> float:
    """The factor that a power gains by differentiation in its exponent; 0^p stays 0."""
    return log(base) if base else 0.0


def array_log_of_base(base: Any) -> Any:
    return np.log(np.where(base == 0, 1.0, base))


def by_cases(test: Any, then: Callable[[], Any], otherwise: Callable[[], Any]) -> Any:
    """Each case may be undefined in the rows to which it does not apply."""
    with np.errstate(all="ignore"):
        return np.where(test, then(), otherwise())


def difference(a: float, b: float) -> float:
    """a − b, and 0 where that is only rounding noise."""
    result = a - b
    if not isfinite(result):
        raise OverflowError
    return 0.0 if abs(result) <= CANCELLATION * abs(a) else result


def real_roots(coefficients: list[float]) -> list[float]:
    terms = list(coefficients)
    while terms and terms[-1] == 0:
        terms.pop()
    return rounded_roots(terms, EPSILON)


def raise_float_error(kind: str, _: int) -> None:
    """Makes NumPy fail as `math` does."""
    if kind == "overflow":
        raise OverflowError
    raise ZeroDivisionError if kind == "divide by zero" else ValueError(kind)


def strict_floats() -> Any:
    return np.errstate(all="call", under="ignore", call=raise_float_error)
