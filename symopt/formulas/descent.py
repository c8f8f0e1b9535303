"""Points, norms, and the directions of steepest descent and of Newton's method."""

from __future__ import annotations

from symopt.formulas.algebra import Coordinate, Dot, Identity, Largest, Norm, Solve
from symopt.formulas.formula import Matrix, Scalar, Vector, formula


@formula("x^{(k+1)}")
def next_point(x: Vector, t: Scalar, d: Vector) -> Vector:
    return x + t * d


@formula("‖g_k‖")
def gradient_norm(g: Vector) -> Scalar:
    return Norm(g)


@formula("‖v‖_{max}")
def extent(v: Vector) -> Scalar:
    return Largest(v)


@formula("R")
def horizon(x: Vector, d: Vector) -> Scalar:
    """A distance that only a run which is leaving for infinity reaches, from its first move."""
    return 10**60 * (Largest(x) + Largest(d))


@formula("g_k^Td_k")
def slope_along(g: Vector, d: Vector) -> Scalar:
    return Dot(g, d)


@formula("d_k^TH_kd_k")
def curvature_along(d: Vector, H: Matrix) -> Scalar:
    return Dot(d, H * d)


@formula("d_k")
def steepest_direction(g: Vector) -> Vector:
    return -g


@formula("d_k")
def scaled_direction(g: Vector, P: Matrix) -> Vector:
    return -Solve(P, g)


@formula("d_k")
def coordinate_direction(g: Vector) -> Vector:
    return -Coordinate(g)


@formula("d_k", d="v_k")
def unit_direction(d: Vector) -> Vector:
    return d / Norm(d)


@formula("d_k")
def newton_direction(g: Vector, H: Matrix) -> Vector:
    return -Solve(H, g)


shifted_direction = newton_direction.renamed("shifted_direction", "d_k", H="B_k")


@formula("δ_k^2/2")
def half_squared_decrement(g: Vector, d: Vector) -> Scalar:
    """δ² = gᵀH⁻¹g, from the Newton direction d that is already at hand."""
    return -Dot(g, d) / 2


@formula("δ_k^2")
def squared_decrement(g: Vector, H: Matrix) -> Scalar:
    return Dot(g, Solve(H, g))


@formula("B_k", shift="ε")
def shifted_hessian(H: Matrix, shift: Scalar) -> Matrix:
    return H + shift * Identity(H)


@formula("s")
def hessian_scale(H: Matrix) -> Scalar:
    return Largest(H)


@formula("ε", scale="s")
def first_shift(scale: Scalar) -> Scalar:
    return scale / 1000


@formula("ε", shift="ε")
def larger_shift(shift: Scalar) -> Scalar:
    return 10 * shift
