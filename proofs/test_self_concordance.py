"""Self-concordant functions, and Newton's method on them."""

import sympy
from sympy import Rational, log

from proofs.book import Variant, chapter, times
from proofs.prover import proves, scalars
from symopt.calculus.derivatives import Differentiator
from symopt.theory import bounds
from symopt.theory.smooth import SmoothFunction

x, a, b, q, c1, shrink, decrement, following, fall = scalars("x a b q c1 shrink l next fall")


def derivative(expression, order):
    for _ in range(order):
        expression = Differentiator((x,)).partials(expression).get(x, sympy.S.Zero)
    return expression


@proves("self-concordance")
def test_self_concordance(proof):
    """Each function at u = ax + b, with symopt's own derivatives."""
    u = a * x + b
    proof.given(q >= 0)
    for f, domain in ((q * u**2 + c1 * u, []), (-log(u), [u > 0]), (u * log(u) - log(u), [u > 0])):
        second, third = (sympy.factor(derivative(f, order)) for order in (2, 3))
        proof.case(*domain).show(second >= 0, third**2 <= 4 * second**3)
    # For any function, the change multiplies f″ by a² and f‴ by a³.
    second, third = scalars("second third")
    proof.case(third**2 <= 4 * second**3).show((a**3 * third) ** 2 <= 4 * (a**2 * second) ** 3)


@proves("self-concordant-newton")
def test_self_concordant_newton(proof):
    """The constants, from the bounds that self-concordance gives on one step and on f − p*."""
    eta, gamma = bounds.decrement_threshold.of(c1), bounds.self_concordant_fall.of(c1, shrink)
    proof.given(c1 > 0, c1 < Rational(1, 2), shrink > 0, shrink < 1, decrement >= 0)
    damped = proof.case(decrement > eta, fall >= c1 * shrink * decrement**2 / (1 + decrement))
    damped.show(fall >= gamma)
    near = proof.case(decrement <= eta, following <= decrement**2 / (1 - decrement) ** 2)
    near.show(
        2 * following <= (2 * decrement) ** 2, following <= eta, 2 * decrement < Rational(1, 2)
    )
    proof.identity(1 / bounds.self_concordant_fall.of(Rational(1, 10), Rational(4, 5)), 375)
    # Six steps square 2λ < 1/2 six times, and f − p* ≤ λ².
    proof.show((Rational(1, 2) ** 2**6 / 2) ** 2 <= Rational(1, 10**10))


def light_barrier(example):
    f = example["f"]
    return {"f": SmoothFunction(f.Q, f.centre, f.shape, f.rows, [w / 2 for w in f.weights])}


test_holds, test_false_variant_is_refuted, test_changed_formula_breaks_the_proof = chapter(
    "self-concordance",
    {
        "self-concordance": Variant("half of −log x", inputs=light_barrier),
        "self-concordant-newton": Variant(
            "a far greater fall", {bounds.self_concordant_fall: times(100)}, breaks_proof=True
        ),
    },
)
