"""The conditions that the inexact line searches meet."""

import pytest
from sympy import Min, Rational

from proofs import lemmas
from proofs.backtracking import show_backtracking_floor
from proofs.book import Variant, changed, chapter, times
from proofs.prover import NotProved, equal, proves, scalars, vectors
from symopt.formulas.algebra import Dot
from symopt.formulas.descent import next_point, slope_along
from symopt.formulas.quasi_newton import gradient_change, point_change, secant_curvature
from symopt.formulas.searches import (
    armijo_bound,
    curvature_bound,
    magnitude,
    shrunk_step,
    strong_curvature_bound,
)

g, new_g, d, x = vectors("g new_g d x")
f, moved, t, M, c1, c2, shrink = scalars("f moved t M c1 c2 shrink")


@proves("armijo")
def test_armijo(proof):
    proof.given(M > 0, t > 0, c1 > 0, c1 < 1, shrink > 0, shrink < 1)
    downhill = proof.case(Dot(g, d) < 0, Dot(d, d) > 0)
    bound = armijo_bound.of(f, c1, t, slope_along.of(g, d))
    # A step that passes the search's test has sufficient decrease.
    downhill.case(moved <= bound).show(moved <= f + c1 * t * Dot(g, d), moved < f)
    # The search ends: the trials fall geometrically, and every short enough one passes.
    downhill.identity(shrunk_step.of(t, shrink), shrink * t)
    downhill.use(lemmas.taylor_upper, f, moved, g, t * d, M)
    downhill.case(t <= -2 * (1 - c1) * Dot(g, d) / (M * Dot(d, d))).show(moved <= bound)
    floor = show_backtracking_floor(proof.case(c1 < Rational(1, 2), Dot(g, g) > 0))
    proof.show(equal(floor, Min(1, shrink / M)))


def test_a_slope_that_is_right_only_along_the_gradient_breaks_the_proof():
    with changed(slope_along, lambda _, g, d: -Dot(g, g)), pytest.raises(NotProved):
        test_armijo()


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
