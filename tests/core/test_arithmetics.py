"""Exact numbers, the hand-over, and the agreement of the three arithmetics."""

import mpmath
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational, sqrt

import symopt
from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.roots import real_roots
from symopt.arithmetic.system import Arithmetic
from symopt.methods.catalogue import (
    CONSTRAINED_METHODS,
    LINE_SEARCH_METHODS,
    LINE_SEARCHES,
    METHODS,
)

# Denominators that floats cannot hold keep the runs away from exact ties.
SEVENTHS = st.integers(-20, 20).filter(lambda n: n % 7).map(lambda n: Rational(n, 7))


def assert_runs_agree(problem, start, **options):
    runs = [
        symopt.solve(problem, start, arithmetic=kind, steps=3, **options)
        for kind in ("exact", 40, "float")
    ]
    reference, *others = ([v for iterate in run.iterates for v in iterate.x] for run in runs)
    assert len(runs[0].iterates) > 1
    for other, tolerance in zip(others, (1e-24, 1e-7), strict=True):
        assert len(other) == len(reference)
        assert all(
            abs((a - b).evalf(45)) < tolerance for a, b in zip(reference, other, strict=True)
        )
    assert not any(iterate.exact for run in runs[1:] for iterate in run.iterates)


@pytest.mark.parametrize("method", list(METHODS))
@settings(max_examples=3)
@given(a=SEVENTHS, b=SEVENTHS, u=SEVENTHS, v=SEVENTHS)
def test_the_three_arithmetics_agree(method, a, b, u, v):
    formula = "(x - a)^2 + 3(y - b - x/3)^2 + (x^2/5 + y^2/11 + 1)^2"
    options = {"method": method, "let": {"a": a, "b": b}}
    if method == "golden":
        assert_runs_agree("(x - a)^2 + x^4", None, interval=[-4, 3 + abs(b)], **options)
    elif method in CONSTRAINED_METHODS:
        constraints = ["x + 2y = 1", "x >= 1/3"]
        assert_runs_agree(
            "(x - a)^2 + 3(y - b)^2", [u, v], subject_to=constraints, tol=1e-9, **options
        )
    else:
        assert_runs_agree(formula, [u + 4, v], **options)


@pytest.mark.parametrize("rule", LINE_SEARCHES)
@pytest.mark.parametrize("method", LINE_SEARCH_METHODS)
def test_every_step_rule_works_with_every_direction(method, rule):
    options = {"step": "1/4"} if rule == "fixed" else {}
    solution = symopt.solve(
        "x^2 + 2y^2 + xy - 7x", [0, 1], method, line_search=rule, arithmetic="float", **options
    )
    assert [float(entry) for entry in solution.x] == pytest.approx([4, -1], abs=1e-5)


SURDS = st.lists(
    st.tuples(st.integers(-9, 9), st.sampled_from([1, 2, 3, 5, 6, 10])), min_size=1, max_size=3
).map(lambda terms: sum(c * sqrt(n) for c, n in terms))


@given(SURDS, SURDS)
def test_surds_stay_exact_and_in_normal_form(a, b):
    value = Evaluation(Arithmetic(hands_over=False))
    p, q = value(a), value(b)
    assert bool(p < q) == bool((a - b).evalf(40) < 0)
    if b != 0:
        assert ((p / q) * q).value == a


def test_a_sign_is_decided_beyond_any_float():
    value = Evaluation(Arithmetic())
    near = Rational(mpmath.libmp.isqrt(2 * 10**120), 10**60)
    assert value(near) < value(sqrt(2)) < value(near + Rational(1, 10**60))
    assert value.arithmetic.is_exact


def test_an_undecidable_sign_ends_exactness():
    value = Evaluation(Arithmetic())
    assert value(sympy.sin(1) ** 2 + sympy.cos(1) ** 2) == 1
    assert not value.arithmetic.is_exact


@pytest.mark.parametrize("kind", ["exact", 30, "float"])
@given(roots=st.lists(st.integers(-6, 6), min_size=1, max_size=5))
def test_real_roots_are_all_found(kind, roots):
    t = sympy.Symbol("t")
    polynomial = sympy.Poly(sympy.prod(t - root for root in roots) * (t**2 + 1), t)
    found = real_roots([Arithmetic(kind).number(c) for c in polynomial.all_coeffs()[::-1]])
    assert [float(root) for root in found] == pytest.approx(sorted(set(roots)), abs=1e-6)


def test_the_hand_over_is_announced_and_marks_later_values(symopt_command):
    arguments = ("solve", "(x^2 + 3y^2 + 7z^2)/2", "--x0", "1,1,1", "--steps", 30, "--tol", 0)
    data = symopt_command(*arguments, "--format", "json").json
    flags = [iterate["exact"] for iterate in data["iterates"]]
    first = flags.index(False)
    assert first > 2
    assert not any(flags[first:])
    assert all("." in entry for iterate in data["iterates"][first + 1 :] for entry in iterate["x"])
    text = symopt_command(*arguments).prose
    assert f"Exact arithmetic ends here, in iteration {data['hand_over']['iteration']}" in text
    assert "x⁽³⁰⁾ ≈" in text


def test_the_budget_can_be_raised():
    solution = symopt.solve("(x^2 + 3y^2 + 7z^2)/2", [1, 1, 1], steps=5, exact_digits=800)
    assert all(iterate.exact for iterate in solution.iterates)


def test_any_number_of_digits():
    solution = symopt.solve("e^x - 2x", 1, "newton", arithmetic=200, tol="1e-190")
    assert abs(solution.x[0] - sympy.log(2)).evalf(210) < 1e-190


def test_a_parameter_in_the_step():
    t = sympy.Symbol("t")
    solution = symopt.solve("x^2 + 2y^2", [1, 1], line_search="fixed", step="t", param="t", steps=2)
    assert list(solution.x.expand()) == [((1 - 2 * t) ** 2).expand(), ((1 - 4 * t) ** 2).expand()]


def test_a_closed_form_that_only_fits_the_first_iterates_is_not_shown():
    # Halving until x reaches the other piece: the first terms are geometric, the sequence is not.
    formula = "Piecewise((x^2, x > 1), (2x^2 - 2x + 1, True))"
    solution = symopt.solve(formula, 64, line_search="fixed", step="1/4", steps=4)
    assert [iterate.x[0] for iterate in solution.iterates] == [64, 32, 16, 8, 4]
    assert "closed form" not in solution.render()
