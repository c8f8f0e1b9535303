"""The conditions that the inexact line searches meet."""

from sympy import Rational

from proofs import lemmas
from proofs.book import Variant, chapter, times
from proofs.prover import proves, scalars, vectors
from symopt.formulas.algebra import Dot
from symopt.formulas.descent import next_point, slope_along, steepest_direction
from symopt.formulas.quasi_newton import gradient_change, point_change, secant_curvature
from symopt.formulas.searches import (
    armijo_bound,
    curvature_bound,
    magnitude,
    shrunk_step,
    strong_curvature_bound,
)
from symopt.theory import bounds

g, new_g, d, x = vectors("g new_g d x")
f, moved, t, M, c1, c2, shrink = scalars("f moved t M c1 c2 shrink")


@proves("armijo")
def test_armijo(proof):
    d = steepest_direction.of(g)
    proof.given(M > 0, t > 0, c1 > 0, c1 < Rational(1, 2), shrink > 0, shrink < 1, Dot(g, g) > 0)
    proof.use(lemmas.taylor_upper, f, moved, g, t * d, M)
    bound, floor = armijo_bound.of(f, c1, t, slope_along.of(g, d)), bounds.backtracking_floor
    # A step that passes the search's test has sufficient decrease.
    proof.case(moved <= bound).show(f - moved >= c1 * t * Dot(g, g), moved < f)
    # The first trial is above the floor, and so is the one after any that fails.
    proof.show(floor.of(shrink, M) <= 1)
    failed = proof.case(moved > bound)
    failed.show(t > 1 / M, shrunk_step.of(t, shrink) >= floor.of(shrink, M))


@proves("wolfe")
def test_wolfe(proof):
    slope, new_slope = slope_along.of(g, d), slope_along.of(new_g, d)
    s, y = point_change.of(next_point.of(x, t, d), x), gradient_change.of(new_g, g)
    proof.given(t > 0, slope < 0, c2 > 0, c2 < 1)
    weak = new_slope >= curvature_bound.of(c2, slope)
    proof.case(weak).show(secant_curvature.of(s, y) > 0)
    proof.case(magnitude.of(new_slope) <= strong_curvature_bound.of(c2, slope)).show(weak)


test_holds, test_false_variant_is_refuted, test_changed_formula_breaks_the_proof = chapter(
    "line-searches",
    {
        "armijo": Variant(
            "any decrease will do", {armijo_bound: lambda _, f, *rest: f}, breaks_proof=True
        ),
        "wolfe": Variant("a lax curvature test", {curvature_bound: times(2)}, breaks_proof=True),
    },
)
