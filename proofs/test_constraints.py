"""Equality constraints, and the penalty and augmented Lagrangian methods."""

import sympy
from sympy import Min

from proofs.book import Variant, chapter
from proofs.prover import equal, proves, scalars, unequal
from symopt.formulas.penalty import add_term, larger_weight, penalty_formulas
from symopt.theory.theorems import constraints

terms = penalty_formulas(True, True)


@proves("penalty-monotone")
def test_penalty_monotone(proof):
    c, weight, factor, f, new_f, P, new_P = scalars("c weight factor f new_f P new_P")
    proof.given(weight > 0, factor > 1)
    more = larger_weight.of(factor, weight)
    # Each constraint adds μ/2 times its squared violation, so the merit function is f + μP/2.
    proof.show(equal(add_term.of(f, terms.equality_term.of(c, 0, weight)), f + weight * c**2 / 2))
    proof.show(equal(terms.inequality_term.of(c, 0, weight), weight * Min(c, 0) ** 2 / 2))
    # Each minimiser beats the other at its own weight.
    proof.given(f + weight * P / 2 <= new_f + weight * new_P / 2)
    proof.given(new_f + more * new_P / 2 <= f + more * P / 2)
    proof.show(new_P <= P, new_f >= f)


@proves("maratos")
def test_maratos(proof):
    cos, sin = scalars("cos sin")
    proof.given(equal(cos**2 + sin**2, 1), unequal(sin, 0))
    x, d, best = (sympy.Matrix(v) for v in ([cos, sin], [sin**2, -sin * cos], [1, 0]))

    def c(point):
        return point.dot(point) - 1

    def f(point):
        return 2 * c(point) - point[0]

    # d is the SQP step: it keeps the linearised constraint, and ∇f + d is normal to the circle.
    pull = sympy.Matrix([f(x)]).jacobian(x).T + d
    proof.show(equal(c(x) + 2 * x.dot(d), 0), equal(pull[0] * sin - pull[1] * cos, 0))
    before, after = x - best, x + d - best
    proof.show(equal(after.dot(after), before.dot(before) ** 2 / 4))
    proof.show(f(x + d) > f(x), c(x + d) > 0, equal(c(x), 0))


def doubled_curvature(G, A, kkt_matrix=constraints.kkt_matrix):
    return kkt_matrix(G * 2, A)


wrong_kkt_matrix = (constraints, "kkt_matrix", doubled_curvature)
test_holds, test_false_variant_is_refuted, test_changed_formula_breaks_the_proof = chapter(
    "constraints",
    {
        "kkt-nonsingular": Variant("2G in the KKT matrix", patch=wrong_kkt_matrix),
        "penalty-monotone": Variant(
            "the weight falls",
            {larger_weight: lambda _, factor, weight: weight / factor},
            breaks_proof=True,
        ),
        "augmented-lagrangian-exact": Variant(
            "a weight just too small", inputs=lambda example: {"excess": -example["excess"] / 100}
        ),
        "maratos": Variant("twice the Lagrangian's Hessian", patch=wrong_kkt_matrix),
    },
)
