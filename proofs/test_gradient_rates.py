"""How fast steepest descent converges."""

from sympy import Rational

from proofs import lemmas
from proofs.backtracking import show_backtracking_floor
from proofs.book import Variant, chapter, times
from proofs.prover import Proof, matrices, proves, scalars, vectors
from symopt.formulas.algebra import Dot, Solve
from symopt.formulas.derived import gradient_step, model_change
from symopt.formulas.descent import next_point, steepest_direction
from symopt.formulas.expansion import expand
from symopt.formulas.rates import backtracking_bound, kantorovich_bound
from symopt.formulas.searches import armijo_bound
from symopt.theory import bounds

g, e, u, v = vectors("g e u v")
(H,) = matrices("H")
m, M, f, moved, best, least, t, c1, shrink, c = scalars("m M f moved best least t c1 shrink c")


def excess_before_and_after(g):
    """f − p* on a quadratic, and the same after an exact step."""
    before = Dot(g, Solve(H, g)) / 2
    step = gradient_step.of(g, H) * steepest_direction.of(g)
    return before, before + model_change.of(g, H, step)


@proves("kantorovich-rate")
def test_kantorovich_rate(proof):
    proof.given(m > 0, m <= M, Dot(g, g) > 0)
    proof.use(lemmas.spectrum_bounds, H, m, M, g)
    before, after = excess_before_and_after(g)
    proof.show(after <= kantorovich_bound.of(m, M) * before)


def test_kantorovich_constant_is_the_best():
    """For every m < M and n ≥ 2: g = u + v, for unit eigenvectors u and v, attains it."""
    products = {}
    for power in (-1, 0, 1):
        products[expand(Dot(u, H**power * u))] = m**power
        products[expand(Dot(v, H**power * v))] = M**power
        products[expand(Dot(u, H**power * v))] = 0
    before, after = (expand(each).xreplace(products) for each in excess_before_and_after(u + v))
    proof = Proof([m > 0, m < M])
    proof.identity(after, kantorovich_bound.of(m, M) * before)
    proof.case(c < kantorovich_bound.of(m, M)).show(after > c * before)


def show_gap_bound(proof):
    """With e = x* − x, and `least` for p*."""
    proof.use(lemmas.taylor_lower, f, least, g, e, m)
    proof.use(lemmas.cauchy_schwarz, g, e)
    proof.show(f - least <= bounds.gap_bound.of(g, m))


@proves("strong-convexity-bound")
def test_strong_convexity_bound(proof):
    proof.given(m > 0)
    show_gap_bound(proof)


@proves("gradient-linear-rate")
def test_gradient_linear_rate(proof):
    proof.given(m > 0, m <= M)
    show_gap_bound(proof)
    d = steepest_direction.of(g)
    # The exact step, to the value `best`, does no worse than the step 1/M.
    exact = proof.case(best <= moved)
    exact.use(lemmas.taylor_upper, f, moved, g, d / M, M)
    exact.show(best - least <= bounds.exact_search_rate.of(m, M) * (f - least))
    searched = proof.case(c1 > 0, c1 < Rational(1, 2), shrink > 0, shrink < 1, f >= least)
    searched.given(t >= show_backtracking_floor(searched))
    searched.given(moved <= armijo_bound.of(f, c1, t, Dot(g, d)))
    searched.show(moved - least <= backtracking_bound.of(m, M, c1, shrink) * (f - least))


short_steps = {next_point: lambda _, x, t, d: x + t / 4 * d}
test_holds, test_false_variant_is_refuted, test_changed_formula_breaks_the_proof = chapter(
    "gradient-rates",
    {
        "kantorovich-rate": Variant(
            "a smaller factor", {kantorovich_bound: times("99/100")}, breaks_proof=True
        ),
        "steepest-asymptotic-rate": Variant("half the factor", {kantorovich_bound: times("1/2")}),
        "strong-convexity-bound": Variant(
            "a smaller bound", {bounds.gap_bound: times("99/100")}, breaks_proof=True
        ),
        "gradient-linear-rate": Variant(
            "1 − 2m/M", {bounds.exact_search_rate: lambda _, m, M: 1 - 2 * m / M}, breaks_proof=True
        ),
        "gradient-convergence": Variant("a quarter of each step", short_steps),
    },
)
