"""Gauss–Newton and Levenberg–Marquardt for f = rᵀr, whose gradient is 2Jᵀr."""

from __future__ import annotations

from typing import Any

from symopt.arithmetic import arrays, linear
from symopt.arithmetic.system import Arithmetic
from symopt.formulas.algebra import VECTOR, Dot, Operation
from symopt.formulas.formula import Jacobian, Residuals, Scalar, Vector, formula


class Fit(Operation):
    """The d that minimises ‖Jd − r‖. Rounded arithmetics use QR and never form JᵀJ."""

    rank, is_commutative = VECTOR, False
    written = "(#1^T#1)^{−1}#1^T#2"

    @staticmethod
    def compute(arithmetic: Arithmetic, *values: Any) -> Any:
        return linear.least_squares(*values)


class DampedFit(Operation):
    """For J, r, μ and weights w, the d that minimises ‖Jd − r‖² + μ·Σwᵢdᵢ²."""

    rank, is_commutative = VECTOR, False
    written = "(#1^T#1 + #3diag(#4))^{−1}#1^T#2"

    @staticmethod
    def compute(arithmetic: Arithmetic, *values: Any) -> Any:
        J, r, damping, weights = values
        return linear.least_squares(J, r, weights * damping)


class ImageSquare(Operation):
    """‖Jd‖²."""

    written = "‖#1#2‖^2"

    @staticmethod
    def compute(arithmetic: Arithmetic, *values: Any) -> Any:
        image = values[0] * values[1]
        return image.dot(image)


class ColumnSquares(Operation):
    """The diagonal of JᵀJ, with 1 for a column of zeros."""

    rank, is_commutative = VECTOR, False
    written = "diag(#1^T#1)"

    @staticmethod
    def compute(arithmetic: Arithmetic, *values: Any) -> Any:
        squares = (column.dot(column) for column in values[0].transpose())
        return arrays.Vector(square + 1 if square.vanishes else square for square in squares)


class EntryMax(Operation):
    rank, is_commutative = VECTOR, False
    written = "max(#1, #2)"

    @staticmethod
    def compute(arithmetic: Arithmetic, *values: Any) -> Any:
        return arrays.Vector(map(max, *values))


_AT_K = {"J": "J_k", "r": "r_k", "damping": "μ_k", "weights": "w_k"}


@formula("d_k", **_AT_K)
def gauss_newton_direction(J: Jacobian, r: Residuals) -> Vector:
    return -Fit(J, r)


@formula("d_k", **_AT_K)
def damped_step(J: Jacobian, r: Residuals, damping: Scalar, weights: Vector) -> Vector:
    return -DampedFit(J, r, damping, weights)


@formula("w_k", **_AT_K)
def column_weights(J: Jacobian) -> Vector:
    return ColumnSquares(J)


@formula("w_k", J="J_k", weights="w_{k−1}")
def largest_weights(weights: Vector, J: Jacobian) -> Vector:
    return EntryMax(weights, ColumnSquares(J))


@formula('"pred"', **_AT_K)
def linearised_decrease(g: Vector, J: Jacobian, d: Vector) -> Scalar:
    """‖r‖² − ‖r + Jd‖², in a form that does not cancel."""
    return -Dot(g, d) - ImageSquare(J, d)


@formula("μ_{k+1}", damping="μ_k", factor="γ_1")
def more_damping(damping: Scalar, factor: Scalar) -> Scalar:
    return damping / factor


less_damping = more_damping.renamed("less_damping", "μ_{k+1}", factor="γ_2")
