"""Unconstrained analysis. Expected values are textbook ones, or worked out by hand."""

import mpmath
import pytest
import sympy
from sympy import Rational, pi, sqrt

from symopt import InputError, Problem, analyze

x, y, a = sympy.symbols("x y a")


def kinds(analysis):
    return {tuple(point.x): point.point for point in analysis.points}


def test_five_points_of_which_four_are_roots_of_a_sextic(symopt_command):
    formula = "10x^2y - 5x^2 - 4y^2 - x^4 - 2y^4"
    document = symopt_command("analyze", formula, "--format", "json").json
    assert (document["format"], document["variables"], document["complete"]) == (
        1,
        ["x", "y"],
        True,
    )
    found = [[float(sympy.sympify(v)) for v in point["x"]] for point in document["points"]]
    expected = [(-2.644224, 1.898384), (-0.856657, 0.646772), (0, 0)]
    expected += [(0.856657, 0.646772), (2.644224, 1.898384)]
    assert found == [pytest.approx(point, abs=1e-6) for point in expected]
    assert [p["point"] for p in document["points"]] == ["maximum", "saddle"] * 2 + ["maximum"]
    for (u, v), point in zip(found, document["points"], strict=True):
        value = 10 * u**2 * v - 5 * u**2 - 4 * v**2 - u**4 - 2 * v**4
        assert float(sympy.sympify(point["f"])) == pytest.approx(value)
        assert point["exact"] and point["multipliers"] == []


def test_a_minimum_with_no_form_in_radicals(symopt_command):
    formula = "x^6/6 - x^2/2 + x + y^2"
    (point,) = symopt_command("analyze", formula, "--format", "json").json["points"]
    assert (point["x"], point["point"]) == (["CRootOf(x**5 - x + 1, 0)", "0"], "minimum")
    prose = symopt_command("analyze", formula).prose
    assert "≈ −1.1673 is a root of θ⁵ − θ + 1 = 0" in prose
    assert "There is no other stationary point." in prose


def test_leading_minors_that_are_all_zero_do_not_hide_a_saddle(symopt_command):
    arguments = ("analyze", "1/2 x^T Q x", "--let", "Q=[[0,0,0],[0,1,2],[0,2,1]]")
    document = symopt_command(*arguments, "--format", "json").json
    assert [family["point"] for family in document["families"]] == ["saddle"]
    assert document["convex"]["status"] == "refuted"
    prose = symopt_command(*arguments).prose
    assert "minors are 0, 0, 0. Its eigenvalues are −1, 0, 3. The Hessian is indefinite" in prose


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("x^4 + y^4 - 4xy", {(-1, -1): "minimum", (0, 0): "saddle", (1, 1): "minimum"}),
        ("max 3x - x^3", {(-1,): "minimum", (1,): "maximum"}),
        ("(x^2 + y^2)^2", {(0, 0): "minimum"}),  # its other solutions are complex curves
        ("x + y", {}),
        ("x + 1/x", {(-1,): "maximum", (1,): "minimum"}),
        ("xy + 50/x + 20/y", {(5, 2): "minimum"}),
        ("x^2/2 - log(x)", {(1,): "minimum"}),  # −1 is outside the domain
        ("(x^3 - x^2)/x", {(Rational(1, 2),): "minimum"}),
        ("x^4/x^2", {}),
        ("sqrt(x^2 + 1) - x/2", {(sqrt(3) / 3,): "minimum"}),
        ("x^3 - 3sqrt(2)x", {(-sqrt(sqrt(2)),): "maximum", (sqrt(sqrt(2)),): "minimum"}),
        ("x^3 - 3pi x", {(-sqrt(pi),): "maximum", (sqrt(pi),): "minimum"}),
        ("x e^(-x^2 - y^2)", {(-sqrt(2) / 2, 0): "minimum", (sqrt(2) / 2, 0): "maximum"}),
        ("x + e^x", {}),
        ("abs(x)^3", {(0,): "minimum"}),
        ("1e-40((x - 1)^2 + (y - 2)^2)", {(1, 2): "minimum"}),
        ("x^3/3 - 1e-60x", {(-Rational(1, 10**30),): "maximum", (Rational(1, 10**30),): "minimum"}),
    ],
)
def test_complete_lists(formula, expected):
    analysis = analyze(formula)
    assert kinds(analysis) == expected
    assert analysis.complete


def test_roots_of_high_degree_are_rounded_but_all_there():
    analysis = analyze("x^16/16 - 2x^2 + x")
    roots = mpmath.polyroots([1, *[0] * 13, -4, 1], maxsteps=200)
    expected = sorted(float(root.real) for root in roots if abs(root.imag) < 1e-9)
    assert [float(point.x[0]) for point in analysis.points] == pytest.approx(expected)
    assert analysis.complete and not any(point.exact for point in analysis.points)


@pytest.mark.parametrize(
    ("formula", "equations", "kind", "isolated"),
    [
        ("(x + y)^4", [x + y], "minimum", {}),
        ("(x^2 + y^2 - 1)^2", [x**2 + y**2 - 1], "minimum", {(0, 0): "maximum"}),
        ("(x^2 + y^2)e^(-x^2 - y^2)", [x**2 + y**2 - 1], "maximum", {(0, 0): "minimum"}),
        ("(x - y)^3", [x - y], "saddle", {}),
        ("x^2 y", [x], "inconclusive", {}),  # minima above the origin and maxima below
        ("x^2(1 + y^2 - x^2)", [x], "minimum", None),
    ],
)
def test_a_curve_is_reported_as_one(formula, equations, kind, isolated):
    analysis = analyze(formula)
    (curve,) = analysis.families
    assert (list(curve.equations), curve.dimension, curve.point) == (equations, 1, kind)
    assert isolated is None or kinds(analysis) == isolated
    assert not analysis.complete
    assert "form a curve" in analysis.render()


def test_global_extrema_are_named_only_with_a_reason():
    prose = " ".join(analyze("3x^4 - 4x^3 - 12x^2").render().split())
    assert "a global minimum exists. Comparing the candidates, it is f = −32, at 2." in prose
    assert "no global maximum: on the line x = t, f = 3t⁴ − 4t³ − 12t²" in prose
    # Its only stationary point is a local minimum, and still not a global one.
    assert "There is no global minimum" in " ".join(analyze("x^2 + y^2(1 - x)^3").render().split())


def test_lines_of_saddles():
    assert [family.point for family in analyze("xyz").families] == ["saddle"] * 3


def test_a_search_says_so_and_is_exact_where_it_can_verify():
    analysis = analyze("cos(x) + cos(y)")
    expected = {(0, 0): "maximum", (0, pi): "saddle", (pi, 0): "saddle", (pi, pi): "minimum"}
    assert kinds(analysis) == expected and not analysis.complete
    prose = " ".join(analysis.render().split())
    assert "numerical search" in prose and "may be incomplete" in prose and "period 2π" in prose


def test_convexity_makes_a_search_complete():
    analysis = analyze("e^(x+3y-0.1) + e^(x-3y-0.1) + e^(-x-0.1)")
    assert kinds(analysis) == {(-sympy.log(2) / 2, 0): "minimum"} and analysis.complete
    (point,) = analyze("x^2/2 + e^x").points
    assert not point.exact
    assert abs(point.x[0] + sympy.LambertW(1).evalf(50)) < 1e-40


def test_a_search_gives_all_the_digits_asked_for():
    (point,) = analyze("x^2/2 + e^x", arithmetic=120).points
    assert abs(point.x[0] + sympy.LambertW(1).evalf(130)) < Rational(1, 10**118)


def test_a_flat_tail_is_no_stationary_point():
    assert not analyze("e^(-e^x) + atan(-x)").points


def test_a_transcendental_curve():
    analysis = analyze("(e^x - y)^2")
    (curve,) = analysis.families
    assert curve.equations[0] in (y - sympy.exp(x), sympy.exp(x) - y)
    assert (curve.point, analysis.points, analysis.complete) == ("minimum", [], False)


def test_a_kink_is_no_stationary_point_but_is_named():
    analysis = analyze("abs(x - 1)")
    assert not analysis.points and not analysis.complete
    assert [(list(p.x), p.point) for p in analysis.irregular_points] == [([1], "minimum")]


def test_a_large_system_gets_a_labelled_numeric_answer():
    f = x**10 + y**10 + 3 * x**5 * y**4 - 7 * x**2 * y**7 + x * y - x + 2 * y
    analysis = analyze(f)
    assert analysis.points and not analysis.complete
    assert "too large to solve exactly" in " ".join(analysis.render().split())
    for point in analysis.points:
        at = dict(zip((x, y), point.x, strict=True))
        assert all(abs(f.diff(v).subs(at)) < 1e-30 for v in (x, y))


def test_a_parameter_is_worked_and_its_assumption_stated(symopt_command):
    assert kinds(analyze("x^3 - 3a x", param="a")) == {
        (-sqrt(a),): "maximum",
        (sqrt(a),): "minimum",
    }
    arguments = ("analyze", "x^4 - 2(a - 1)x^2", "--param", "a")
    assert symopt_command(*arguments, "--format", "json").json["assumptions"] == ["a - 1 > 0"]
    assert "assumes a − 1 > 0" in symopt_command(*arguments).prose


@pytest.mark.parametrize(("arithmetic", "digits"), [("float", 15), (30, 29), (80, 79)])
def test_the_arithmetic_sets_the_digits(arithmetic, digits):
    analysis = analyze("x^4 - 8x", arithmetic=arithmetic)
    (point,) = analysis.points
    assert point.x[0].is_Float and not point.exact and analysis.complete
    assert abs(point.x[0] - sympy.cbrt(2).evalf(100)) < Rational(1, 10**digits)


def test_a_problem_is_taken_as_it_is():
    assert kinds(analyze(Problem(residuals=["x - 3", "x y - 6"])))[3, 2] == "minimum"
    with pytest.raises(InputError, match="belongs to the Problem"):
        analyze(Problem("x^2"), subject_to="x = 1")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["e^x - a x", "--param", "a"], "give it a value with --let"),
        (["(x - 1e7)^2 e^x"], "too large to work with"),
        (["(x + y)^1000000"], "degree passes the limit"),
        (["x^2", "--multiplier-sign", "plus"], "only with --subject-to"),
        (["x^2", "--subject-to", "x=1", "--multiplier-sign", "up"], "choose from minus, plus"),
        (["sum(x[i]^2, i=1..41)"], "from 1 to 40 variables"),
        (["sum(x[i]^2, i=1..9)", "--subject-to", "x >= 1", "--let", "n=9"], "512 cases"),
    ],
)
def test_clear_refusals(symopt_command, arguments, message):
    outcome = symopt_command("analyze", *arguments)
    assert outcome.status == 2 and message in outcome.err
