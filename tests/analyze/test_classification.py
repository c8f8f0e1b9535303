"""Points with a singular Hessian, convexity and self-concordance."""

import pytest
import sympy

from symopt import Problem, analyze, solve
from symopt.arithmetic.arrays import Vector
from symopt.arithmetic.system import Arithmetic
from symopt.calculus.classify import classify


def kind_at(formula, *point, arithmetic="exact", **options):
    problem = Problem(formula, **options)
    numbers = Arithmetic(arithmetic, parameters=problem._statement.parameters)
    x = Vector(numbers.number(sympy.sympify(value)) for value in point)
    return classify(problem.function, x).kind


@pytest.mark.parametrize(
    ("formula", "point", "kind"),
    [
        ("(x1 - 1)^4 + x2^2", (1, 0), "minimum"),
        ("(x + y)^4", (1, -1), "minimum"),
        ("x^3", (0,), "saddle"),
        ("x^3 - 3x y^2", (0, 0), "saddle"),
        ("(y - x^2)(y - 2x^2)", (0, 0), "saddle"),  # Peano: a minimum on every line
        ("(y - x^3)^2 - x^8", (0, 0), "saddle"),
        ("(y - x^2)^2 + x^6", (0, 0), "minimum"),
        ("(y - x^2)^2 + x^7", (0, 0), "saddle"),
        ("(y^2 - x^3)(y^2 - 2x^3)", (0, 0), "saddle"),
        ("-x^4 - y^6", (0, 0), "maximum"),
        ("x^4 - y^6", (0, 0), "saddle"),
        ("x^4 - x^2y^2 + y^4 + x^5", (0, 0), "minimum"),
        ("x^4 - 2.001x^2y^2 + y^4", (0, 0), "saddle"),
        ("x^4 + y^6 - 3x^2y^3", (0, 0), "saddle"),
        ("x^2y^2(1 - x)", (0, 0), "minimum"),
        ("x^100", (0,), "minimum"),
        ("x^101", (0,), "saddle"),
        ("(x^2 - 2)^3", ("sqrt(2)",), "saddle"),
        ("cos(x) + x^2/2", (0,), "minimum"),
        ("sin(x) - x + y^2", (0, 0), "saddle"),
        ("log(1 + x^4) - y^2", (0, 0), "saddle"),
        ("2^x - x log(2) - x^2 log(2)^2/2", (0,), "saddle"),
        ("x^3/(1 + x) + y^2/cos(x)", (0, 0), "saddle"),
        ("abs(x - 1) x^4", (0,), "minimum"),
        ("abs(x)^3 - y^4", (0, 0), "inconclusive"),
    ],
)
def test_higher_order_terms(formula, point, kind):
    assert kind_at(formula, *point) == kind


@pytest.mark.parametrize("arithmetic", ["float", 50])
def test_rounding_noise_is_not_taken_for_curvature(arithmetic):
    assert kind_at("x^6 - 6x^4 + 12x^2", "sqrt(2)", arithmetic=arithmetic) == "inconclusive"
    assert kind_at("x^4 - 4x^2", "sqrt(2)", arithmetic=arithmetic) == "minimum"


def test_a_parameter_in_a_higher_term():
    assert kind_at("a x^4 + y^2", 0, 0, param="a") == "minimum"
    assert kind_at("(y - x^2)^2 - a x^4", 0, 0, param="a") == "saddle"


def test_solve_gives_the_same_reason():
    solution = solve("(x1 - 1)^4 + x2^2", x0=[0, 1], method="newton", tol="1/100")
    assert solution.point == "minimum"
    assert "f(x) − f(x*) = (x₁ − 1)⁴ + …" in solution.render()


@pytest.mark.parametrize(
    "formula",
    [
        "x^2 + 2xy + y^2",
        "x^4 - 2x^3 + 3x^2",
        "x^4 + x^2y^2 + y^4",
        "log(e^x + e^y)",
        "x log(x) + y log(y)",
        "sqrt(x^2 + y^2)",
        "x^2/y - log(y)",
        "max(0, x)^2 + abs(x - 1)",
        "x^2 + cos(x)",
    ],
)
def test_convexity_is_shown(formula):
    assert analyze(formula).convex.status == "shown"


@pytest.mark.parametrize(
    "formula", ["x^2 + 3xy + y^2", "x^2y^2", "sin(x)", "x + 1/x", "(x - 7.3)^4 - 1e-4x^2"]
)
def test_convexity_is_refuted_by_a_direction(formula):
    analysis = analyze(formula)
    witness, variables = analysis.convex.witness, analysis.problem.variables
    hessian = sympy.hessian(analysis.problem.objective, variables)
    at = hessian.subs(dict(zip(variables, witness["x"], strict=True)))
    assert analysis.convex.status == "refuted"
    assert (witness["d"].T * at * witness["d"])[0] < 0


def test_a_positive_second_derivative_is_not_enough():
    (a,), (b,) = analyze("x^2 - abs(x)").convex.witness.values()
    f = lambda t: t**2 - abs(t)  # noqa: E731
    assert f((a + b) / 2) > (f(a) + f(b)) / 2
    assert analyze("1/x^2").convex.status == "refuted"
    assert analyze("1/(x - 1000)^2").convex.status != "shown"


@pytest.mark.parametrize(
    "formula", ["-log(x)", "x^2", "x log(x) - log(x)", "-log(1 - x^2)", "max log(x) - x"]
)
def test_self_concordance_is_shown(formula):
    assert analyze(formula).self_concordant.status == "shown"


@pytest.mark.parametrize("formula", ["x^4", "e^x", "x log(x)", "-0.99log(x)", "sqrt(1 + x^2)"])
def test_self_concordance_is_refuted_at_a_point(formula):
    analysis = analyze(formula)
    f, (x,) = analysis.problem.objective, analysis.problem.variables
    second, third = (f.diff(x, k).subs(x, analysis.self_concordant.witness["x"][0]) for k in (2, 3))
    assert analysis.self_concordant.status == "refuted"
    assert abs(third) > 2 * second ** sympy.Rational(3, 2)
