"""The trust-region subproblem, min gᵀd + ½dᵀBd over ‖d‖ ≤ Δ, and the loop around it."""

from __future__ import annotations

from sympy import Abs, Max, Min, Rational, sqrt

from symopt.formulas import derived
from symopt.formulas.algebra import (
    Dot,
    Identity,
    Largest,
    LeastEigenvalue,
    LeastEigenvector,
    Norm,
    Outer,
    Roundoff,
    Solve,
)
from symopt.formulas.descent import curvature_along, newton_direction, next_point, shifted_hessian
from symopt.formulas.formula import Matrix, Scalar, Vector, formula
from symopt.formulas.quasi_newton import dfp_update, identity_like, sr1_denominator, sr1_update

gradient_curvature = curvature_along.renamed("gradient_curvature", "g_k^TB_kg_k", d="g_k", H="B_k")
model_value = derived.model_change.renamed("model_value", "m(d_k)", H="B_k", d="d_k")
full_step = newton_direction.renamed("full_step", "d_B", H="B_k")
shifted_model = shifted_hessian.renamed("shifted_model", "B_k + λI", H="B_k", shift="λ")


@formula("τ")
def cauchy_fraction(g: Vector, B: Matrix, radius: Scalar) -> Scalar:
    """The share of the radius that the Cauchy step takes where gᵀBg > 0."""
    return Min(derived.unit_gradient_step.of(g, B) / radius, 1)


@formula("d_k", fraction="τ")
def cauchy_point(g: Vector, fraction: Scalar, radius: Scalar) -> Vector:
    return -(fraction * radius / Norm(g) * g)


@formula("b", norm_of_B="‖B_k‖")
def cauchy_bound(g: Vector, norm_of_B: Scalar, radius: Scalar) -> Scalar:
    """The least decrease of the model at the Cauchy point, for B ≠ 0."""
    return Norm(g) / 2 * Min(radius, Norm(g) / norm_of_B)


@formula("b")
def flat_cauchy_bound(g: Vector, radius: Scalar) -> Scalar:
    """The same for B = 0."""
    return Norm(g) / 2 * radius


@formula("‖d_k‖")
def step_length(d: Vector) -> Scalar:
    return Norm(d)


full_length = step_length.renamed("full_length", "‖d_B‖", d="d_B")
corner_length = step_length.renamed("corner_length", "‖d_U‖", d="d_U")
inner_length = step_length.renamed("inner_length", "‖z_{j+1}‖", d="z_{j+1}")


@formula("d_U")
def dogleg_corner(g: Vector, B: Matrix) -> Vector:
    return -(derived.gradient_step.of(g, B) * g)


@formula("p", full="d_B", corner="d_U")
def dogleg_leg(full: Vector, corner: Vector) -> Vector:
    return full - corner


@formula("τ")
def to_boundary(z: Vector, p: Vector, radius: Scalar) -> Scalar:
    """The root τ ≥ 0 of ‖z + τp‖ = Δ, for z inside the region."""
    return (sqrt(Dot(z, p) ** 2 + Dot(p, p) * (radius**2 - Dot(z, z))) - Dot(z, p)) / Dot(p, p)


boundary_point = next_point.renamed("boundary_point", "d_k", x="z", t="τ", d="p")
dogleg_share = to_boundary.renamed("dogleg_share", "τ", z="d_U")
dogleg_point = boundary_point.renamed("dogleg_point", "d_k", x="d_U")
inner_share = to_boundary.renamed("inner_share", "τ", z="z_j", p="p_j")
inner_exit = boundary_point.renamed("inner_exit", "d_k", x="z_j", d="p_j")
hard_share = to_boundary.renamed("hard_share", "τ", z="p", p="z")
hard_point = boundary_point.renamed("hard_point", "d_k", x="p", d="z")


@formula("d_k")
def onto_boundary(d: Vector, radius: Scalar) -> Vector:
    return radius / Norm(d) * d


shortened_corner = onto_boundary.renamed("shortened_corner", "d_k", d="d_U")


@formula("d_k", multiplier="λ")
def shifted_step(g: Vector, B: Matrix, multiplier: Scalar) -> Vector:
    return -Solve(B + multiplier * Identity(B), g)


@formula("μ_1")
def least_eigenvalue(B: Matrix) -> Scalar:
    return LeastEigenvalue(B)


@formula("z")
def least_eigenvector(B: Matrix) -> Vector:
    return LeastEigenvector(B)


@formula("μ_1")
def rayleigh_quotient(B: Matrix, z: Vector) -> Scalar:
    return Dot(z, B * z) / Dot(z, z)


@formula("b")
def curvature_noise(B: Matrix) -> Scalar:
    """A rounded eigenvalue must lie below this to count as negative."""
    return -(sqrt(Roundoff(Largest(B))) * Largest(B))


@formula("λ", least="μ_1")
def multiplier_floor(g: Vector, z: Vector, least: Scalar, radius: Scalar) -> Scalar:
    """‖d(λ)‖ is at least its part along the eigenvector z, which gives this lower bound."""
    return Max(Abs(Dot(z, g)) / (Norm(z) * radius) - least, 0)


@formula("δ", least="μ_1")
def multiplier_margin(g: Vector, least: Scalar, radius: Scalar) -> Scalar:
    return 4 * Roundoff(least) * (Abs(least) + Norm(g) / radius)


@formula("λ", multiplier="λ", margin="δ")
def with_margin(multiplier: Scalar, margin: Scalar) -> Scalar:
    return multiplier + margin


@formula("λ^+", multiplier="λ", A="(B_k + λI)", d="d")
def secular_newton(multiplier: Scalar, d: Vector, A: Matrix, radius: Scalar) -> Scalar:
    """Newton's step on 1/‖d(λ)‖ = 1/Δ. That side is concave, so from below it never overshoots."""
    return multiplier + Dot(d, d) / Dot(d, Solve(A, d)) * ((Norm(d) - radius) / radius)


@formula("b")
def boundary_slack(length: Scalar) -> Scalar:
    return Roundoff(length) ** Rational(3, 4) * length


@formula("w", A="(B_k + αI)")
def second_direction(g: Vector, A: Matrix) -> Vector:
    return -Solve(A, g)


@formula("v")
def across_gradient(w: Vector, g: Vector) -> Vector:
    return w - Dot(g, w) / Dot(g, g) * g


@formula("P")
def plane_projector(g: Vector, v: Vector) -> Matrix:
    return Outer(g, g) / Dot(g, g) + Outer(v, v) / Dot(v, v)


@formula("R_k", scale="‖B_k‖_{max}")
def plane_model(B: Matrix, P: Matrix, scale: Scalar) -> Matrix:
    """B on the plane, and positive definite across it, so that no minimiser leaves the plane."""
    return P * B * P + scale * (Identity(B) - P)


@formula("α", shift="α")
def doubled_shift(shift: Scalar) -> Scalar:
    return 2 * shift


@formula("α", shift="α")
def halved_shift(shift: Scalar) -> Scalar:
    return shift / 2


@formula("h_k", E="D^{−1}")
def scaled_gradient(E: Matrix, g: Vector) -> Vector:
    return E * g


@formula("C_k", E="D^{−1}")
def scaled_model(E: Matrix, B: Matrix) -> Matrix:
    return E * B * E


unscaled_step = scaled_gradient.renamed("unscaled_step", "d_k", g="u_k")


@formula("x^+")
def trial_point(x: Vector, d: Vector) -> Vector:
    return x + d


@formula('"pred"')
def predicted_decrease(g: Vector, B: Matrix, d: Vector) -> Scalar:
    return -derived.model_change.of(g, B, d)


@formula('"ared"', value="f(x^+)")
def actual_decrease(fx: Scalar, value: Scalar) -> Scalar:
    return fx - value


@formula('"ared"', next_g="∇f(x^+)")
def decrease_from_slopes(g: Vector, next_g: Vector, d: Vector) -> Scalar:
    """The trapezoid rule, for a change in f that rounding hides."""
    return -Dot(g + next_g, d) / 2


@formula("ρ_k", actual='"ared"', predicted='"pred"')
def decrease_ratio(actual: Scalar, predicted: Scalar) -> Scalar:
    return actual / predicted


@formula("Δ_{k+1}", factor="γ_1")
def smaller_radius(factor: Scalar, radius: Scalar) -> Scalar:
    return factor * radius


larger_radius = smaller_radius.renamed("larger_radius", "Δ_{k+1}", factor="γ_2")


@formula("Δ_{k+1}", factor="γ_2", most="Δ_{max}")
def capped_radius(factor: Scalar, radius: Scalar, most: Scalar) -> Scalar:
    return Min(factor * radius, most)


# An update of B is the dual update of its inverse, with s and y exchanged.
_DIRECT = {"W": "B_{k−1}", "s": "y_{k−1}", "y": "s_{k−1}"}
first_model = identity_like.renamed("first_model", "B_k")
direct_bfgs = dfp_update.renamed("direct_bfgs", "B_k", **_DIRECT)
direct_sr1 = sr1_update.renamed("direct_sr1", "B_k", **_DIRECT)
direct_sr1_denominator = sr1_denominator.renamed(
    "direct_sr1_denominator", "|(y_{k−1} − B_{k−1}s_{k−1})^Ts_{k−1}|", **_DIRECT
)
