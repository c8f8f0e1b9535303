"""Known answers, taken from textbooks and from hand calculation."""

import pytest
import sympy
from sympy import Matrix, Rational, Symbol, sqrt, sympify

import symopt


def exact(*texts):
    return [sympify(text) for text in texts]


def steps(solution):
    return [iterate.step for iterate in solution.iterates[:-1]]


def points(solution):
    return [list(iterate.x) for iterate in solution.iterates[1:]]


def test_steepest_descent_on_an_ellipse():
    solution = symopt.solve("2x₁² + x₂²", [1, 1], tol="1/10")
    assert steps(solution) == exact("5/18", "5/12", "5/18")
    assert points(solution) == [
        exact("-1/9", "4/9"),
        exact("2/27", "2/27"),
        exact("-2/243", "8/243"),
    ]
    assert solution.iterates[-1].gradient.norm() == 8 * sqrt(5) / 243
    assert (solution.status, solution.point, solution.success) == ("converged", "minimum", True)
    assert all(iterate.exact for iterate in solution.iterates)


def test_model_step_on_a_circle():
    solution = symopt.solve("(x₁−1)² + (x₂−1)²", [0, 0], line_search="model")
    assert (steps(solution), points(solution)) == ([Rational(1, 2)], [[1, 1]])


def test_zigzag_and_its_closed_form():
    solution = symopt.solve("½x₁² + x₂²", [2, 1], tol=0.01)
    assert points(solution) == [[Rational(2, 3**k), Rational((-1) ** k, 3**k)] for k in range(1, 7)]
    assert "x⁽ᵏ⁾ = (2·(1/3)ᵏ, (−1/3)ᵏ)ᵀ" in solution.render()


def test_zigzag_with_a_parameter():
    gamma = Symbol("gamma")
    r = (gamma - 1) / (gamma + 1)
    solution = symopt.solve("½(x₁² + γx₂²)", "γ,1", param="gamma")
    assert steps(solution) == [2 / (gamma + 1)] * 3
    for k, iterate in enumerate(solution.iterates):
        assert sympy.simplify(iterate.x - Matrix([gamma * r**k, (-r) ** k])).is_zero_matrix
    text = solution.render()
    assert "x⁽ᵏ⁾ = (γ·((γ − 1)/(γ + 1))ᵏ, (−(γ − 1)/(γ + 1))ᵏ)ᵀ" in text
    assert "proved by induction" in text
    assert "γ − 1 ≠ 0" in text


@pytest.mark.parametrize(("start", "direction"), [([0, 0], [2, 1]), ([1, 1], [1, 0])])
def test_damped_newton_on_a_quadratic(start, direction):
    solution = symopt.solve("½x₁² + x₂² − x₁x₂ − x₁", start, "damped-newton")
    assert list(solution.iterates[0].direction) == direction
    assert (steps(solution), list(solution.x), solution.f) == ([1], [2, 1], -1)


def test_newton_is_linear_where_the_hessian_is_singular():
    solution = symopt.solve("(x₁−1)⁴ + x₂²", [0, 1], "newton")
    assert points(solution)[:3] == [exact("1/3", "0"), exact("5/9", "0"), exact("19/27", "0")]
    text = " ".join(solution.render().split())
    assert "x⁽ᵏ⁾ = (1 − (2/3)·(2/3)ᵏ⁻¹, 0)ᵀ" in text
    assert "The Hessian is singular at x*" in text


def test_damped_newton_stalls_where_the_hessian_is_indefinite():
    solution = symopt.solve("x₁⁴ + x₁x₂ + (1+x₂)²", [0, 0], "damped-newton")
    (iterate,) = solution.iterates
    assert (list(iterate.direction), iterate.step, solution.status) == ([-2, 0], 0, "stalled")
    text = " ".join(solution.render().split())
    assert "16λ⁴ + 1" in text
    assert "is indefinite" in text
    assert "--method modified-newton" in text


def test_modified_newton_gets_past_it():
    solution = symopt.solve("x₁⁴ + x₁x₂ + (1+x₂)²", [0, 0], "modified-newton", tol=1e-16)
    assert list(map(float, solution.x)) == pytest.approx(
        [0.695884386117764, -1.34794219305888], rel=1e-14
    )


@pytest.mark.parametrize(
    "options",
    [{}, {"method": "damped-newton", "line_search": "backtracking", "c1": 0.1, "shrink": 0.7}],
)
def test_sum_of_exponentials(options):
    solution = symopt.solve("e^(x₁+3x₂−0.1) + e^(x₁−3x₂−0.1) + e^(−x₁−0.1)", [-1, 1], **options)
    assert list(map(float, solution.x)) == pytest.approx([float(-sympy.log(2) / 2), 0], abs=1e-6)
    assert float(solution.f) == pytest.approx(float(2 * sqrt(2) * sympy.exp(-0.1)), rel=1e-12)
    assert solution.point == "minimum"


def test_a_step_that_is_the_root_of_a_cubic():
    t = Symbol("x")
    solution = symopt.solve("(x₁−2)⁴ + (x₁−2x₂)²", [0, 3], steps=2)
    assert solution.iterates[0].step == sympy.CRootOf(
        937024 * t**3 - 127776 * t**2 + 6866 * t - 157, 0
    )
    assert [iterate.exact for iterate in solution.iterates] == [True, True, False]


def test_linear_conjugate_gradients():
    solution = symopt.solve("Ax = b", [2, 1], "cg", let={"A": [[4, 1], [1, 3]], "b": [1, 2]})
    assert steps(solution) == exact("73/331", "331/803")
    assert list(solution.x) == exact("1/11", "7/11")


def test_dfp():
    solution = symopt.solve("x₁² + 2x₂² − 2x₁x₂ − 4x₁", [1, 1], "dfp")
    assert steps(solution) == exact("1/4", "5/4")
    assert list(solution.iterates[1].H) == exact("21/25", "19/50", "19/50", "41/100")
    assert list(solution.x) == [4, 2]


def test_cauchy_point_with_negative_curvature():
    result = symopt.subproblem([1, 2], "diag(-1,-1)", 5, "cauchy")
    assert list(result.d) == [-sqrt(5), -2 * sqrt(5)]


def test_hard_case_has_two_solutions():
    result = symopt.subproblem([0, 1], "diag(-2,1)", 1)
    assert (result.multiplier, result.model) == (2, Rational(-7, 6))
    assert {tuple(d) for d in result.solutions} == {
        (s * 2 * sqrt(2) / 3, Rational(-1, 3)) for s in (1, -1)
    }


def test_hard_case_in_three_variables():
    result = symopt.subproblem([1, 0, -1], "diag(0,-20,0)", 1)
    assert (result.multiplier, result.model) == (20, Rational(-201, 20))


def test_penalty_path(symopt_command):
    arguments = (
        "solve",
        "−x² + 2y²",
        "--subject-to",
        "x = 1",
        "--method",
        "penalty",
        "--weight",
        "mu",
    )
    outcome, text = symopt_command(*arguments, "--format", "json"), symopt_command(*arguments).prose
    mu = Symbol("mu")
    assert outcome.status == 0
    assert exact(*outcome.json["x"]) == [mu / (mu - 2), 0]
    assert outcome.json["limit"] == ["1", "0"]
    assert "minimum of Q for μ > 2" in text
    assert "For 0 < μ ≤ 2, Q is unbounded below" in text
