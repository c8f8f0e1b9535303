"""Bounds that only the theorems use. A claim tests the very object that its proof is about."""

from __future__ import annotations

from sympy import Min

from symopt.formulas.algebra import Dot
from symopt.formulas.formula import Matrix, Scalar, Vector, formula


@formula("b")
def exact_fall(g: Vector, H: Matrix) -> Scalar:
    return Dot(g, g) ** 2 / (2 * Dot(g, H * g))


@formula("b")
def gap_bound(g: Vector, m: Scalar) -> Scalar:
    return Dot(g, g) / (2 * m)


@formula("c")
def exact_search_rate(m: Scalar, M: Scalar) -> Scalar:
    return 1 - m / M


@formula("b")
def backtracking_floor(shrink: Scalar, M: Scalar) -> Scalar:
    return Min(1, shrink / M)


@formula("r")
def zigzag_ratio(gamma: Scalar) -> Scalar:
    return (gamma - 1) / (gamma + 1)


@formula("η")
def phase_threshold(m: Scalar, L: Scalar, c1: Scalar) -> Scalar:
    return Min(1, 3 * (1 - 2 * c1)) * m**2 / L


@formula("γ")
def damped_fall(m: Scalar, M: Scalar, L: Scalar, c1: Scalar, shrink: Scalar) -> Scalar:
    return c1 * shrink * phase_threshold.of(m, L, c1) ** 2 * m / M**2


@formula("η")
def decrement_threshold(c1: Scalar) -> Scalar:
    return (1 - 2 * c1) / 4


@formula("γ")
def self_concordant_fall(c1: Scalar, shrink: Scalar) -> Scalar:
    eta = decrement_threshold.of(c1)
    return c1 * shrink * eta**2 / (1 + eta)


@formula("b")
def least_slope(c2: Scalar) -> Scalar:
    """Of gᵀd/‖g‖² in the Fletcher–Reeves method."""
    return -1 / (1 - c2)


@formula("b")
def greatest_slope(c2: Scalar) -> Scalar:
    return (2 * c2 - 1) / (1 - c2)
