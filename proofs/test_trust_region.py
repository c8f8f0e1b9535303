"""The trust-region loop, and the Levenberg–Marquardt method as one."""

from proofs import lemmas
from proofs.book import Variant, chapter, times
from proofs.prover import GeneralMatrix, matrices, proves, scalars, vectors
from symopt.formulas.algebra import Dot
from symopt.formulas.least_squares import DampedFit, damped_step
from symopt.formulas.trust_region import actual_decrease


@proves("lm-trust-region")
def test_lm_trust_region(proof):
    """W = D² is the diagonal matrix of the weights; without scaling it is I."""
    J, (W,), (damping,) = GeneralMatrix("J"), matrices("W"), scalars("damping")
    r, v, weights, fit = vectors("r v weights fit")
    d = damped_step.of(J, r, damping, weights).xreplace({DampedFit(J, r, damping, weights): fit})
    proof.given(damping > 0, Dot(v, W * v) <= Dot(d, W * d))
    proof.use(lemmas.normal_equations, J, J.transpose_symbol, r, damping, W, fit, v - d)
    proof.use(lemmas.definite, J * (v - d), strictly=False)
    proof.use(lemmas.definite, v - d, W, strictly=False)
    proof.show(Dot(r + J * d, r + J * d) <= Dot(r + J * v, r + J * v))


test_holds, test_false_variant_is_refuted, test_changed_formula_breaks_the_proof = chapter(
    "trust-region",
    {
        "trust-region-convergence": Variant("the ratio's sign", {actual_decrease: times(-1)}),
        "lm-trust-region": Variant(
            "a step 1% short", {damped_step: times("99/100")}, breaks_proof=True
        ),
    },
)
