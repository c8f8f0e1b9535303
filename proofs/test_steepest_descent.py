"""The steepest-descent direction and its exact step."""

import sympy

from proofs import lemmas
from proofs.book import Variant, chapter, times
from proofs.prover import equal, matrices, proves, scalars, vectors
from symopt.formulas.algebra import Dot, Largest, Solve
from symopt.formulas.derived import gradient_step, model_change, model_step
from symopt.formulas.descent import (
    coordinate_direction,
    next_point,
    scaled_direction,
    steepest_direction,
)
from symopt.formulas.expansion import expand
from symopt.theory import bounds

g, v, x, new_g = vectors("g v x new_g")
H, P, R = matrices("H P R")
t, gamma, a = scalars("t gamma a")


@proves("exact-step")
def test_exact_step(proof):
    d = steepest_direction.of(g)
    proof.given(Dot(g, H * g) > 0)
    best = model_change.of(g, H, gradient_step.of(g, H) * d)
    proof.identity(gradient_step.of(g, H), Dot(g, g) / Dot(g, H * g))
    proof.identity(model_step.of(g, H, d), gradient_step.of(g, H))
    proof.identity(-best, bounds.exact_fall.of(g, H))
    proof.show(best <= model_change.of(g, H, t * d))


@proves("steepest-orthogonality")
def test_steepest_orthogonality(proof):
    d = steepest_direction.of(g)
    # On a quadratic the new gradient is known, and nothing need be assumed.
    step = next_point.of(x, gradient_step.of(g, H), d) - x
    proof.case(Dot(g, H * g) > 0).identity(Dot(steepest_direction.of(g + H * step), step), 0)
    # On any smooth f.
    proof.use(lemmas.line_minimum, new_g, d)
    proof.show(equal(Dot(a * steepest_direction.of(new_g), next_point.of(x, t, d) - x), 0))


@proves("steepest-direction")
def test_steepest_direction(proof):
    for A, d in ((1, steepest_direction.of(g)), (P, scaled_direction.of(g, P))):
        dual = Dot(g, g if A == 1 else Solve(P, g))
        proof.identity(Dot(g, d), -dual)
        # No v of the same length has a lower slope.
        part = proof.case(equal(Dot(v, A * v), Dot(d, A * d)))
        part.use(lemmas.cauchy_schwarz, d, v, A)
        part.show(Dot(g, v) >= Dot(g, d))
    d = coordinate_direction.of(g)
    proof.use(lemmas.coordinate, g)
    proof.use(lemmas.hoelder, g, v)
    proof.show(equal(Dot(g, d), -(Largest(g) ** 2)))
    proof.case(equal(lemmas.OneNorm(v), lemmas.OneNorm(d))).show(Dot(g, v) >= Dot(g, d))


@proves("preconditioning")
def test_preconditioning(proof):
    """With P = R² and y = Rx, the gradient in y is R⁻¹g."""
    in_x = next_point.of(x, t, scaled_direction.of(g, R**2))
    proof.identity(R * in_x, next_point.of(R * x, t, steepest_direction.of(Solve(R, g))))


def in_the_plane(expression):
    """With e₁ and e₂ orthonormal, and H = diag(1, γ)."""
    e1, e2 = vectors("e1 e2")
    values = {Dot(e1, e1): 1, Dot(e2, e2): 1, Dot(e1, H * e1): 1, Dot(e2, H * e2): gamma}
    return expand(expression).xreplace(values | {Dot(e1, e2): 0, Dot(e1, H * e2): 0})


@proves("zigzag")
def test_zigzag(proof):
    """The induction step, from (γa, ±a) with a = rᵏ. At k = 0 that point is the start."""
    e1, e2 = vectors("e1 e2")
    proof.given(gamma > 0)
    r = bounds.zigzag_ratio.of(gamma)
    for sign in (1, -1):
        point, gradient = gamma * a * e1 + sign * a * e2, gamma * a * (e1 + sign * e2)
        # For a = 0 the point is the minimiser already, and so is the next that the formula gives.
        moving = proof.case(sympy.Ne(a, 0))
        step = in_the_plane(gradient_step.of(gradient, H))
        following = next_point.of(point, step, steepest_direction.of(gradient))
        moving.identity(following, gamma * a * r * e1 - sign * a * r * e2)


test_holds, test_false_variant_is_refuted, test_changed_formula_breaks_the_proof = chapter(
    "steepest-descent",
    {
        "exact-step": Variant(
            "a greater fall", {bounds.exact_fall: times("101/100")}, breaks_proof=True
        ),
        "steepest-orthogonality": Variant(
            "steps 1% short",
            {next_point: lambda _, x, t, d: x + 99 * t / 100 * d},
            breaks_proof=True,
        ),
        "steepest-direction": Variant(
            "P for its inverse", {scaled_direction: lambda _, g, P: -P * g}, breaks_proof=True
        ),
        "preconditioning": Variant(
            "P ignored", {scaled_direction: lambda _, g, P: -g}, breaks_proof=True
        ),
        "zigzag": Variant("the ratio's sign", {bounds.zigzag_ratio: times(-1)}, breaks_proof=True),
    },
)
