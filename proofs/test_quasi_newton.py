"""The updates of the inverse Hessian approximation H."""

import pytest

from proofs import lemmas
from proofs.book import Variant, changed, chapter
from proofs.prover import NotProved, matrices, proves, unequal, vectors
from symopt.formulas.algebra import Dot, Outer
from symopt.formulas.quasi_newton import bfgs_update, dfp_update, sr1_update

s, y, u, v = vectors("s y u v")
(H,) = matrices("H")


@proves("secant-equation")
def test_secant_equation(proof):
    for update, denominators in (
        (dfp_update, [Dot(s, y), Dot(y, H * y)]),
        (bfgs_update, [Dot(s, y)]),
        (sr1_update, [Dot(s - H * y, y)]),
    ):
        case = proof.case(*(unequal(denominator, 0) for denominator in denominators))
        case.identity(update.of(H, s, y) * y, s)


@proves("positive-definite-update")
def test_positive_definite_update(proof):
    proof.given(Dot(s, y) > 0, Dot(v, v) > 0)
    proof.use(lemmas.definite, y, H, seen_by=[s])
    for update, share in (
        (dfp_update, Dot(y, H * v) / Dot(y, H * y)),
        (bfgs_update, Dot(s, v) / Dot(s, y)),
    ):
        updated, rest, case = update.of(H, s, y), v - share * y, proof.case()
        case.identity(Dot(u, updated * v), Dot(v, updated * u))
        form = Dot(rest, H * rest) + Dot(s, v) ** 2 / Dot(s, y)
        case.identity(Dot(v, updated * v), form)
        case.use(lemmas.definite, rest, H, seen_by=[s])
        case.show(form > 0)


def swapped(old, H, s, y):
    return old.xreplace({s: y, y: s})


def too_little(old, H, s, y):
    """This keeps the secant equation, but takes too much away across y."""
    return old - 2 * (H - Outer(H * y, H * y) / Dot(y, H * y))


@pytest.mark.parametrize("test", [test_secant_equation, test_positive_definite_update])
@pytest.mark.parametrize(
    "change",
    [
        swapped,
        lambda old, H, s, y: old - Outer(s, s) / Dot(s, y),
        lambda old, H, s, y: old + Outer(s, H * y) / Dot(s, y),
    ],
)
def test_changing_the_bfgs_update_breaks_its_proofs(test, change):
    with changed(bfgs_update, change), pytest.raises(NotProved):
        test()


test_holds, test_false_variant_is_refuted, test_changed_formula_breaks_the_proof = chapter(
    "quasi-newton",
    {
        "secant-equation": Variant("s and y swapped", {dfp_update: swapped}, breaks_proof=True),
        "positive-definite-update": Variant(
            "any update with the secant equation", {bfgs_update: too_little}, breaks_proof=True
        ),
        "quasi-newton-termination": Variant("s and y swapped", {bfgs_update: swapped}),
    },
)
