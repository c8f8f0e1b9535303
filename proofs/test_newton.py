"""Newton's direction, and its modified form."""

from proofs import lemmas
from proofs.book import Variant, chapter, times
from proofs.prover import GeneralMatrix, equal, matrices, proves, scalars, vectors
from symopt.formulas.algebra import Dot, Identity, Solve
from symopt.formulas.derived import model_change
from symopt.formulas.descent import (
    half_squared_decrement,
    newton_direction,
    next_point,
    shifted_direction,
    shifted_hessian,
    slope_along,
    squared_decrement,
)

g, v, x, best = vectors("g v x best")
H, B = matrices("H B")
t, shift = scalars("t shift")


@proves("newton-one-step")
def test_newton_one_step(proof):
    """The gradient of a quadratic is H(x − x*)."""
    proof.identity(next_point.of(x, 1, newton_direction.of(H * (x - best), H)), best)


@proves("newton-affine-invariance")
def test_newton_affine_invariance(proof):
    """At y = T⁻¹x, f(Ty) has the gradient Tᵀg and the Hessian TᵀHT."""
    T = GeneralMatrix("T")
    changed = T.transpose_symbol * g, T.transpose_symbol * H * T
    in_y = next_point.of(Solve(T, x), t, newton_direction.of(*changed))
    proof.identity(T * in_y, next_point.of(x, t, newton_direction.of(g, H)))
    proof.identity(squared_decrement.of(*changed), squared_decrement.of(g, H))


@proves("newton-decrement")
def test_newton_decrement(proof):
    d, decrement = newton_direction.of(g, H), squared_decrement.of(g, H)
    proof.identity(decrement, Dot(d, H * d))
    proof.identity(-model_change.of(g, H, d), decrement / 2)
    proof.identity(half_squared_decrement.of(g, d), decrement / 2)
    # No v of the same length in the H-norm has a lower slope.
    proof.given(equal(Dot(v, H * v), Dot(d, H * d)))
    proof.use(lemmas.cauchy_schwarz, d, v, H)
    proof.show(Dot(g, v) >= Dot(g, d))


@proves("modified-newton-descent")
def test_modified_newton_descent(proof):
    """H is written as B − εI, for the shifted matrix B ≻ 0."""
    proof.identity(shifted_hessian.of(B - shift * Identity(B), shift), B)
    proof.given(Dot(g, g) > 0)
    proof.use(lemmas.definite, g, B**-1)
    proof.show(slope_along.of(g, shifted_direction.of(g, B)) < 0)


test_holds, test_false_variant_is_refuted, test_changed_formula_breaks_the_proof = chapter(
    "newton",
    {
        "newton-one-step": Variant(
            "a step 1% short", {newton_direction: times("99/100")}, breaks_proof=True
        ),
        "newton-affine-invariance": Variant(
            "a regularised Hessian",
            {newton_direction: lambda _, g, H: -Solve(H + Identity(H), g)},
            breaks_proof=True,
        ),
        "newton-decrement": Variant(
            "H for its inverse",
            {squared_decrement: lambda _, g, H: Dot(g, H * g)},
            breaks_proof=True,
        ),
        "modified-newton-descent": Variant(
            "a millionth of the direction", {shifted_direction: times("1/1000000")}
        ),
    },
)
