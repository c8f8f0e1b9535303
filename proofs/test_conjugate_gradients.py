"""Conjugate directions, linear conjugate gradients and the Fletcher–Reeves method."""

from sympy import Rational

from proofs.book import Variant, chapter, times
from proofs.prover import proves, scalars, vectors
from symopt.formulas.algebra import Dot
from symopt.formulas.conjugate import conjugate_direction, fletcher_reeves
from symopt.formulas.descent import slope_along, steepest_direction
from symopt.formulas.searches import magnitude, strong_curvature_bound
from symopt.theory import bounds

g, new_g, d = vectors("g new_g d")
(c2,) = scalars("c2")


def within_bounds(g, d):
    ratio = slope_along.of(g, d) / Dot(g, g)
    return ratio >= bounds.least_slope.of(c2), ratio <= bounds.greatest_slope.of(c2)


@proves("fletcher-reeves")
def test_fletcher_reeves(proof):
    proof.given(c2 > 0, c2 < Rational(1, 2), Dot(g, g) > 0, Dot(new_g, new_g) > 0)
    proof.show(*within_bounds(g, steepest_direction.of(g)), bounds.greatest_slope.of(c2) < 0)
    # The induction step.
    proof.given(*within_bounds(g, d))
    bound = strong_curvature_bound.of(c2, slope_along.of(g, d))
    proof.given(magnitude.of(slope_along.of(new_g, d)) <= bound)
    following = conjugate_direction.of(new_g, fletcher_reeves.of(new_g, g), d)
    proof.show(*within_bounds(new_g, following))


wrong_beta = {fletcher_reeves: times("11/10")}
test_holds, test_false_variant_is_refuted, test_changed_formula_breaks_the_proof = chapter(
    "conjugate-gradients",
    {
        "cg-conjugacy": Variant("β is 10% too large", wrong_beta),
        "cg-termination": Variant("β is 10% too large", wrong_beta),
        "fletcher-reeves": Variant("β is 10% too large", wrong_beta, breaks_proof=True),
    },
)
