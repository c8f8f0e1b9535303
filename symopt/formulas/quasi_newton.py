"""Updates of the inverse Hessian approximation W, and the two-loop recursion of L-BFGS."""

from __future__ import annotations

from sympy import Abs, sqrt

from symopt.formulas.algebra import Dot, Identity, Outer, Roundoff
from symopt.formulas.formula import Matrix, Scalar, Vector, formula

_LAST = {"W": "W_{k−1}", "s": "s_{k−1}", "y": "y_{k−1}"}
_PAIR = {"s": "s_j", "y": "y_j", "weight": "a_j"}


@formula("s_{k−1}", last_x="x^{(k−1)}")
def point_change(x: Vector, last_x: Vector) -> Vector:
    return x - last_x


@formula("y_{k−1}", last_g="g_{k−1}")
def gradient_change(g: Vector, last_g: Vector) -> Vector:
    return g - last_g


@formula("W_k")
def identity_like(g: Vector) -> Matrix:
    return Identity(g)


@formula("d_k", W="W_k")
def quasi_newton_direction(W: Matrix, g: Vector) -> Vector:
    return -(W * g)


@formula("s_{k−1}^Ty_{k−1}", **_LAST)
def secant_curvature(s: Vector, y: Vector) -> Scalar:
    return Dot(s, y)


@formula("W_k", **_LAST)
def dfp_update(W: Matrix, s: Vector, y: Vector) -> Matrix:
    return W + Outer(s, s) / Dot(s, y) - Outer(W * y, W * y) / Dot(y, W * y)


@formula("W_k", **_LAST)
def bfgs_update(W: Matrix, s: Vector, y: Vector) -> Matrix:
    return (
        W
        + (1 + Dot(y, W * y) / Dot(s, y)) * (Outer(s, s) / Dot(s, y))
        - (Outer(s, W * y) + Outer(W * y, s)) / Dot(s, y)
    )


@formula("W_k", **_LAST)
def sr1_update(W: Matrix, s: Vector, y: Vector) -> Matrix:
    return W + Outer(s - W * y, s - W * y) / Dot(s - W * y, y)


@formula("|(s_{k−1} − W_{k−1}y_{k−1})^Ty_{k−1}|", **_LAST)
def sr1_denominator(W: Matrix, s: Vector, y: Vector) -> Scalar:
    return Abs(Dot(s - W * y, y))


@formula("b", **_LAST)
def sr1_threshold(s: Vector, y: Vector, curvature: Scalar) -> Scalar:
    """Below this a rounded denominator is mostly noise. In exact arithmetic it is 0."""
    return sqrt(Roundoff(curvature) * Dot(s, s) * Dot(y, y))


@formula("a_j", **_PAIR)
def backward_weight(s: Vector, y: Vector, q: Vector) -> Scalar:
    return Dot(s, q) / Dot(s, y)


@formula("q", **_PAIR)
def backward_vector(q: Vector, weight: Scalar, y: Vector) -> Vector:
    return q - weight * y


@formula("r", **_PAIR)
def scaled_start(s: Vector, y: Vector, q: Vector) -> Vector:
    return Dot(s, y) / Dot(y, y) * q


@formula("r", **_PAIR)
def forward_vector(r: Vector, weight: Scalar, s: Vector, y: Vector) -> Vector:
    return r + (weight - Dot(y, r) / Dot(s, y)) * s


@formula("d_k")
def two_loop_direction(r: Vector) -> Vector:
    return -r
