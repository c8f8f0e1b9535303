"""Conjugate gradients: the nonlinear directions, the linear iteration, and forcing sequences."""

from __future__ import annotations

from sympy import Min, sqrt

from symopt.formulas.algebra import Dot, Norm
from symopt.formulas.descent import next_point, steepest_direction
from symopt.formulas.formula import Matrix, Scalar, Vector, formula


@formula("β_{k−1}", last_g="g_{k−1}")
def fletcher_reeves(g: Vector, last_g: Vector) -> Scalar:
    return Dot(g, g) / Dot(last_g, last_g)


@formula("β_{k−1}", last_g="g_{k−1}")
def polak_ribiere(g: Vector, last_g: Vector) -> Scalar:
    return Dot(g, g - last_g) / Dot(last_g, last_g)


@formula("d_k", beta="β_{k−1}", d="d_{k−1}")
def conjugate_direction(g: Vector, beta: Scalar, d: Vector) -> Vector:
    return -g + beta * d


# The inner iteration on Hz = −g, with residual r = Hz + g and direction p.
first_inner_direction = steepest_direction.renamed("first_inner_direction", "p_j", g="r_j")
inner_point = next_point.renamed("inner_point", "z_{j+1}", x="z_j", t="a_j", d="p_j")
inner_residual = next_point.renamed("inner_residual", "r_{j+1}", x="r_j", t="a_j", d="q_j")
inner_beta = fletcher_reeves.renamed("inner_beta", "β_j", g="r_{j+1}", last_g="r_j")
inner_direction = conjugate_direction.renamed(
    "inner_direction", "p_{j+1}", g="r_{j+1}", beta="β_j", d="p_j"
)


@formula("z_j")
def origin(g: Vector) -> Vector:
    return 0 * g


@formula("q_j", p="p_j")
def inner_product(H: Matrix, p: Vector) -> Vector:
    return H * p


@formula("p_j^Tq_j", p="p_j", q="q_j")
def inner_curvature(p: Vector, q: Vector) -> Scalar:
    return Dot(p, q)


@formula("a_j", r="r_j", curvature="p_j^Tq_j")
def inner_step(r: Vector, curvature: Scalar) -> Scalar:
    return Dot(r, r) / curvature


@formula("‖r_{j+1}‖", r="r_{j+1}")
def residual_norm(r: Vector) -> Scalar:
    return Norm(r)


@formula("η_k", size="‖g_k‖", eta="η")
def linear_forcing(size: Scalar, eta: Scalar) -> Scalar:
    return eta


@formula("η_k", size="‖g_k‖", eta="η")
def superlinear_forcing(size: Scalar, eta: Scalar) -> Scalar:
    return Min(eta, sqrt(size))


@formula("η_k", size="‖g_k‖", eta="η")
def quadratic_forcing(size: Scalar, eta: Scalar) -> Scalar:
    return Min(eta, size)


@formula("τ_k", forcing="η_k", size="‖g_k‖")
def inner_tolerance(forcing: Scalar, size: Scalar) -> Scalar:
    return forcing * size
