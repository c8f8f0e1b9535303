"""The terms of the augmented Lagrangian. With zero multipliers it is the quadratic penalty."""

from __future__ import annotations

from functools import cache
from typing import Any, NamedTuple

from sympy import Abs, Max, Min

from symopt.formulas.algebra import Outer
from symopt.formulas.formula import Formula, Matrix, Scalar, Vector, formula

_LABELS = {"c": "c_j", "multiplier": "λ_j", "weight": "μ_k"}


class PenaltyFormulas(NamedTuple):
    equality_term: Formula
    inequality_term: Formula
    equality_update: Formula
    inequality_update: Formula
    equality_estimate: Formula
    inequality_estimate: Formula
    add_gradient: Formula
    add_hessian: Formula
    violation: Formula


@cache
def penalty_formulas(halved: bool, minus: bool) -> PenaltyFormulas:
    """For the penalty (μ/2)c², or μc² unless `halved`; and for L = f − λc, or + unless `minus`."""

    def signed(first: Any, second: Any) -> Any:
        return first - second if minus else first + second

    def stiffness(weight: Any) -> Any:
        return weight if halved else 2 * weight

    clip = Max if minus else Min

    @formula("t", **_LABELS)
    def equality_term(c: Scalar, multiplier: Scalar, weight: Scalar) -> Scalar:
        return signed((weight / 2 if halved else weight) * c**2, multiplier * c)

    @formula("λ_j^+", **_LABELS)
    def equality_update(c: Scalar, multiplier: Scalar, weight: Scalar) -> Scalar:
        return signed(multiplier, stiffness(weight) * c)

    @formula("λ_j^+", **_LABELS)
    def inequality_update(c: Scalar, multiplier: Scalar, weight: Scalar) -> Scalar:
        return clip(0, equality_update.of(c, multiplier, weight))

    @formula("t", **_LABELS)
    def inequality_term(c: Scalar, multiplier: Scalar, weight: Scalar) -> Scalar:
        updated = inequality_update.of(c, multiplier, weight)
        return (updated**2 - multiplier**2) / ((2 if halved else 4) * weight)

    @formula("λ_j", **_LABELS)
    def equality_estimate(c: Scalar, weight: Scalar) -> Scalar:
        return -(stiffness(weight) * c) if minus else stiffness(weight) * c

    @formula("λ_j", **_LABELS)
    def inequality_estimate(c: Scalar, weight: Scalar) -> Scalar:
        return clip(0, equality_estimate.of(c, weight))

    @formula("g")
    def add_gradient(g: Vector, updated: Scalar, a: Vector) -> Vector:
        return signed(g, updated * a)

    @formula("H")
    def add_hessian(H: Matrix, updated: Scalar, C: Matrix, weight: Scalar, a: Vector) -> Matrix:
        return signed(H, updated * C) + stiffness(weight) * Outer(a, a)

    @formula("v")
    def violation(multiplier: Scalar, updated: Scalar, weight: Scalar) -> Scalar:
        """|c| for an equality; for an inequality it measures complementarity as well."""
        return Abs(updated - multiplier) / stiffness(weight)

    return PenaltyFormulas(
        *(equality_term, inequality_term, equality_update, inequality_update),
        *(equality_estimate, inequality_estimate, add_gradient, add_hessian, violation),
    )


@formula("Q")
def add_term(total: Scalar, term: Scalar) -> Scalar:
    return total + term


@formula("μ_{k+1}", weight="μ_k", factor="γ")
def larger_weight(factor: Scalar, weight: Scalar) -> Scalar:
    return factor * weight


@formula("b")
def expected_violation(last: Scalar) -> Scalar:
    return last / 4
