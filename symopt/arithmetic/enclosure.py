"""Intervals that certainly hold an exact constant: the basis of signs and of decimals."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import mpmath
import sympy

_DOUBLINGS = 6


@lru_cache(maxsize=32)
def _context(bits: int) -> Any:
    context = mpmath.ctx_iv.MPIntervalContext()
    context.prec = bits
    return context


@lru_cache(maxsize=256)
def _root_bounds(root: sympy.CRootOf, bits: int) -> tuple[int, int, int]:
    """Integers a, b, q with a/q ≤ root ≤ b/q, by bisection of its isolating interval."""
    coefficients = [int(c) for c in root.poly.all_coeffs()]
    if bits > 64:
        low, high, scale = _root_bounds(root, bits // 2)
    else:
        (a, b), _ = root.poly.intervals(fast=True)[root.index]
        low, high, scale = a.p * b.q, b.p * a.q, a.q * b.q

    def positive_at(numerator: int) -> bool:
        total, weight = 0, 1
        for coefficient in coefficients:
            total, weight = total * numerator + coefficient * weight, weight * scale
        return total > 0

    rises = positive_at(high)
    while (high - low) << bits > min(abs(low), abs(high)):
        middle, low, high, scale = low + high, 2 * low, 2 * high, 2 * scale
        low, high = (low, middle) if positive_at(middle) == rises else (middle, high)
    return low, high, scale


def _function(name: str, t: Any, iv: Any) -> Any:
    match name:
        case "Abs":
            return abs(t)
        case "sinh" | "cosh" | "tanh":
            up, down = iv.exp(t), iv.exp(-t)
            odd, even = (up - down) / 2, (up + down) / 2
            return {"sinh": odd, "cosh": even, "tanh": odd / even}[name]
        case "atan":
            return iv.atan2(t, 1)
        case "asin":
            return iv.atan2(t, iv.sqrt(1 - t**2))
        case "acos":
            return iv.atan2(iv.sqrt(1 - t**2), t)
        case "asinh":
            return iv.log(t + iv.sqrt(t**2 + 1))
        case "acosh":
            return iv.log(t + iv.sqrt(t**2 - 1))
        case "atanh":
            return iv.log((1 + t) / (1 - t)) / 2
        case "cot":
            return 1 / iv.tan(t)
    return getattr(iv, name)(t)


@lru_cache(maxsize=4096)
def _enclose(value: sympy.Expr, bits: int) -> Any:
    iv = _context(bits)
    if value.is_Rational:
        return iv.mpf(value.p) / value.q
    if value in (sympy.pi, sympy.E):
        return +(iv.pi if value is sympy.pi else iv.e)
    if isinstance(value, sympy.CRootOf):
        low, high, scale = _root_bounds(value, bits)
        return iv.mpf([low, high]) / scale
    parts = [_enclose(argument, bits) for argument in value.args]
    if value.is_Add:
        return sum(parts)
    if value.is_Mul:
        return math.prod(parts)
    if value.is_Pow:
        if value.exp.is_Integer:
            return parts[0] ** int(value.exp)
        return iv.exp(parts[1] * iv.log(parts[0]))
    return _function(type(value).__name__, parts[0], iv)


def _narrowing(value: sympy.Expr, bits: int) -> Iterator[tuple[Any, Any]]:
    first = 1 << max(6, bits.bit_length())
    for doubling in range(_DOUBLINGS):
        try:
            ends = _enclose(value, first << doubling)._mpi_
        except (mpmath.libmp.ComplexResult, ZeroDivisionError):
            continue  # an inner interval still straddles the edge of a domain
        yield mpmath.mp.make_mpf(ends[0]), mpmath.mp.make_mpf(ends[1])


def sign_of_constant(value: sympy.Expr) -> int | None:
    """The sign, or None where no interval excludes 0 and the value is not written as 0."""
    if value.is_Rational:
        return int(value.p > 0) - int(value.p < 0)
    for low, high in _narrowing(value, 32):
        if low > 0 or high < 0:
            return 1 if low > 0 else -1
    return None


def approximate(value: sympy.Expr, bits: int) -> Any:
    """An mpmath number right to `bits` bits, or 0 for a value that no interval tells from 0."""
    for low, high in _narrowing(value, bits):
        if high - low <= mpmath.ldexp(abs(low), -bits) and mpmath.isfinite(low):
            return low
    return mpmath.mpf(0)
