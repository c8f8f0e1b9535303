"""How fast Newton's method converges."""

from proofs import lemmas
from proofs.book import Variant, chapter, times
from proofs.prover import matrices, proves, scalars, vectors
from symopt.formulas.algebra import Dot, Solve
from symopt.formulas.conjugate import inner_tolerance
from symopt.formulas.descent import newton_direction, next_point
from symopt.formulas.searches import armijo_bound

x, best, remainder = vectors("x best remainder")
(H,) = matrices("H")
k1, k2 = scalars("k1 k2")


@proves("newton-contraction")
def test_newton_contraction(proof):
    """The remainder is g(x*) − g − H(x* − x), with g(x*) = 0."""
    g = H * (x - best) - remainder
    error, new_error = x - best, next_point.of(x, 1, newton_direction.of(g, H)) - best
    proof.identity(new_error, Solve(H, remainder))
    proof.given(k1 > 0, k2 > 0, Dot(remainder, remainder) <= k2**2 * Dot(error, error))
    proof.use(lemmas.operator_norm, H**-1, k1, remainder)
    proof.show(Dot(new_error, new_error) <= (k1 * k2) ** 2 * Dot(error, error))


short = {newton_direction: times("9/10")}
test_holds, test_false_variant_is_refuted, test_changed_formula_breaks_the_proof = chapter(
    "newton-rates",
    {
        "newton-contraction": Variant("steps 10% short", short, breaks_proof=True),
        "newton-quadratic-rate": Variant("steps 10% short", short),
        "newton-two-phases": Variant(
            "α above 1/2", {armijo_bound: lambda _, f, c1, t, slope: f + 3 * t * slope / 5}
        ),
        "newton-step-count": Variant("a tenth of each step", {newton_direction: times("1/10")}),
        "inexact-newton-rate": Variant(
            "residuals 20 times too large", {inner_tolerance: times(20)}
        ),
    },
)
