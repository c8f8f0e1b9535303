"""Golden section search on an interval [a, b]."""

from __future__ import annotations

from symopt.formulas.formula import Scalar, Vector, formula

_ENDS = {"a": "a_k", "b": "b_k", "ratio": "τ"}


@formula("u_k", **_ENDS)
def left_probe(a: Vector, b: Vector, ratio: Scalar) -> Vector:
    return a + (1 - ratio) * (b - a)


@formula("v_k", **_ENDS)
def right_probe(a: Vector, b: Vector, ratio: Scalar) -> Vector:
    return a + ratio * (b - a)


@formula("x^{(k)}", **_ENDS)
def centre(a: Vector, b: Vector) -> Vector:
    return (a + b) / 2


@formula("L_k", **_ENDS)
def interval_length(a: Scalar, b: Scalar) -> Scalar:
    return b - a
