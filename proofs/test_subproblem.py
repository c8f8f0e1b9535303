"""The solutions of the trust-region subproblem."""

import pytest
from sympy import Mul, Rational

from proofs import lemmas
from proofs.book import Variant, changed, chapter, times
from proofs.prover import NotProved, Proof, equal, matrices, proves, scalars, vectors
from symopt.formulas import trust_region as region
from symopt.formulas.algebra import Dot, Identity, Norm
from symopt.formulas.conjugate import inner_beta, inner_step
from symopt.formulas.expansion import expand
from symopt.methods import secular

g, d, v = vectors("g d v")
B, A = matrices("B A")
radius, norm, t, later, multiplier, more, c = scalars("radius norm t later multiplier more c")


def model(d, g=g, B=B):
    return region.model_value.of(g, B, d)


def cauchy_cases(proof):
    """The two branches of `methods.subproblems.cauchy`, each with its step."""
    proof.given(Dot(g, g) > 0, radius > 0)
    curvature = region.gradient_curvature.of(g, B)
    for test, fraction in (
        (curvature > 0, region.cauchy_fraction.of(g, B, radius)),
        (curvature <= 0, 1),
    ):
        yield proof.case(test), region.cauchy_point.of(g, fraction, radius)


@proves("cauchy-point")
def test_cauchy_point(proof):
    for case, step in cauchy_cases(proof):
        case.identity(step * Dot(g, g), g * Dot(g, step))  # it is a multiple of g
        case.show(Dot(step, step) <= radius**2, Dot(g, step) < 0)
        case.case(t >= 0, t * Norm(g) <= radius).show(model(step) <= model(-t * g))


@proves("cauchy-decrease")
def test_cauchy_decrease(proof):
    """`norm` is ‖B‖."""
    for case, step in cauchy_cases(proof):
        case.use(lemmas.operator_norm, B, norm, g)
        case.show(Dot(step, step) <= radius**2)
        case.case(norm > 0).show(-model(step) >= region.cauchy_bound.of(g, norm, radius))
    # The last case, without curvature, is the one that B = 0 takes.
    case.case(equal(norm, 0)).show(-model(step) >= region.flat_cauchy_bound.of(g, radius))


def test_cauchy_constant_is_the_best():
    """For B = ‖B‖I and a wide region, no step at all falls by more than the bound."""
    proof = Proof([Dot(g, g) > 0, norm > 0, radius * norm >= Norm(g), c > Rational(1, 2)])
    proof.use(lemmas.cauchy_schwarz, g, v)
    bound = region.cauchy_bound.of(g, norm, radius)
    proof.show(-model(v, B=norm * Identity(B)) < 2 * c * bound)


@pytest.mark.parametrize(
    ("formula", "change"),
    [
        (region.cauchy_fraction, lambda old, *_: Mul(*old.args)),  # no cap at 1
        (region.cauchy_fraction, times("99/100")),
        (region.cauchy_point, times(-1)),
        (region.cauchy_point, lambda _, g, fraction, radius: -fraction * radius * g),
    ],
)
def test_changing_the_cauchy_formula_breaks_its_proof(formula, change):
    with changed(formula, change), pytest.raises(NotProved):
        test_cauchy_decrease()


@proves("trust-region-optimality")
def test_trust_region_optimality(proof):
    """B is written as A − λI with A ⪰ 0, and the first condition makes g = −Ad."""
    B, g = A - multiplier * Identity(A), -A * d
    proof.identity(region.shifted_model.of(B, multiplier) * d, -g)
    proof.identity(region.shifted_step.of(g, B, multiplier), d)  # where A is invertible
    proof.given(multiplier >= 0, Dot(d, d) <= radius**2, Dot(v, v) <= radius**2)
    proof.given(equal(multiplier * (radius**2 - Dot(d, d)), 0))
    proof.use(lemmas.definite, v - d, A, strictly=False)
    proof.show(model(d, g, B) <= model(v, g, B))


@proves("secular-monotone")
def test_secular_monotone(proof):
    """With A = B + λI ≻ 0, g is written through the step v for the larger multiplier."""
    B, g = A - multiplier * Identity(A), -(A * v + more * v)
    proof.identity(region.shifted_model.of(B, multiplier + more) * v, -g)
    near = region.shifted_step.of(g, B, multiplier)
    proof.given(more > 0, Dot(v, v) > 0)  # v = 0 would make g = 0
    proof.use(lemmas.definite, v, A**-1)
    proof.use(lemmas.definite, A**-1 * v)
    proof.show(Dot(v, v) < Dot(near, near))


def changes_on_the_leg(outwards, length, bend):
    """The rise of ‖d‖² and the fall of the model, from the share t to the `later` one."""
    gap, total = later - t, later + t
    return gap * (2 * outwards + total * length), gap * (2 - total) / 2 * bend


@proves("dogleg-monotone")
def test_dogleg_monotone(proof):
    proof.given(Dot(g, g) > 0, t >= 0, t <= later, later <= 1)
    proof.use(lemmas.definite, g, B)
    corner, full = region.dogleg_corner.of(g, B), region.full_step.of(g, B)
    leg = region.dogleg_leg.of(full, corner)
    near, far = t * corner, later * corner
    proof.show(Dot(near, near) <= Dot(far, far), model(far) <= model(near))
    # On the second leg each change is a sum of terms whose signs the lemmas give.
    near, far = (region.dogleg_point.of(corner, share, leg) for share in (t, later))
    products = Dot(corner, leg), Dot(leg, leg), Dot(leg, B * leg)
    rise, fall = changes_on_the_leg(*products)
    proof.identity(Dot(far, far) - Dot(near, near), rise)
    proof.identity(model(near) - model(far), fall)
    proof.use(lemmas.cauchy_schwarz, g, full, B)
    proof.use(lemmas.definite, leg, strictly=False)
    proof.show(*(product >= 0 for product in products))
    unknowns = scalars("outwards length bend")
    signs = proof.case(*(unknown >= 0 for unknown in unknowns))
    signs.show(*(change >= 0 for change in changes_on_the_leg(*unknowns)))
    # Where Bg = cg, the second leg has no length.
    eigenvector = {expand(Dot(g, B**k * g)): c**k * Dot(g, g) for k in (-2, -1, 1)}
    Proof([c > 0, Dot(g, g) > 0], proof).identity(expand(Dot(leg, leg)).xreplace(eigenvector), 0)


test_holds, test_false_variant_is_refuted, test_changed_formula_breaks_the_proof = chapter(
    "subproblem",
    {
        "cauchy-point": Variant(
            "a step 1% short", {region.cauchy_fraction: times("99/100")}, breaks_proof=True
        ),
        "cauchy-decrease": Variant(
            "0.51 for 1/2", {region.cauchy_bound: times("51/50")}, breaks_proof=True
        ),
        "beats-cauchy": Variant("half of each inner step", {inner_step: times("1/2")}),
        "trust-region-optimality": Variant(
            "the hard case is missed",
            patch=(secular, "hard_case", lambda p, z, radius, m: secular.Step(p, False, m)),
        ),
        "secular-monotone": Variant(
            "no inverse",
            {region.shifted_step: lambda _, g, B, shift: -(B * g) - shift * g},
            breaks_proof=True,
        ),
        "dogleg-monotone": Variant(
            "a corner beyond the minimum", {region.dogleg_corner: times(2)}, breaks_proof=True
        ),
        "steihaug-monotone": Variant("the sign of β", {inner_beta: times(-9)}),
    },
)
