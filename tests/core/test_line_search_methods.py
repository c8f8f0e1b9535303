"""Each direction and step rule, against values worked by hand or by SymPy's own matrices."""

from itertools import pairwise

import pytest
import sympy
from sympy import Matrix, Rational, eye, sqrt

import symopt
from symopt.formulas import derived
from symopt.formulas.algebra import Dot, Norm
from symopt.methods.exact_search import Exact

Q, b = Matrix([[4, 1, 0], [1, 3, 1], [0, 1, 2]]), Matrix([1, 2, 3])
QUADRATIC = symopt.Problem("x^T Q x/2 - b^T x", let={"Q": Q, "b": b})
ROSENBROCK = "100(y-x^2)^2 + (1-x)^2"


def changes(solution, k):
    first, second = solution.iterates[k : k + 2]
    return second.x - first.x, second.gradient - first.gradient


@pytest.mark.parametrize(
    ("options", "direction"),
    [
        ({"norm": "diag(4,1)"}, [-1, -6]),
        ({"norm": 1}, [0, -6]),
        ({"unit_direction": True}, [-2 / sqrt(13), -3 / sqrt(13)]),
    ],
)
def test_steepest_directions(options, direction):
    assert (
        list(symopt.solve("2x^2 + 3y^2", [1, 1], steps=1, **options).iterates[0].direction)
        == direction
    )


@pytest.mark.parametrize(
    "options",
    [{"method": m} for m in ("cg", "dfp", "bfgs", "sr1", "lbfgs")]
    + [{"method": "cg", "beta": "polak-ribiere"}, {"method": "bfgs", "h0": "diag(1,2,3)"}],
)
def test_a_quadratic_is_solved_exactly_within_n_steps(options):
    solution = symopt.solve(QUADRATIC, [0, 0, 0], **options)
    assert (solution.x, len(solution.iterates)) == (Q.solve(b), 4)


def test_bfgs_update_equals_its_product_form():
    solution = symopt.solve(QUADRATIC, [0, 0, 0], "bfgs", line_search="backtracking", steps=2)
    s, y = changes(solution, 0)
    V = eye(3) - y * s.T / s.dot(y)
    assert V.T * V + s * s.T / s.dot(y) == solution.iterates[1].H


def test_lbfgs_equals_bfgs_from_its_scaled_start():
    solution = symopt.solve(
        QUADRATIC,
        [0, 0, 0],
        "lbfgs",
        line_search="fixed",
        step="1/5",
        memory=2,
        steps=4,
        exact_digits=400,
    )
    s, y = changes(solution, 2)
    H = eye(3) * s.dot(y) / y.dot(y)
    for k in (1, 2):
        s, y = changes(solution, k)
        V = eye(3) - y * s.T / s.dot(y)
        H = V.T * H * V + s * s.T / s.dot(y)
    assert solution.iterates[3].direction == -H * solution.iterates[3].gradient


def test_the_two_betas_differ_off_quadratics():
    for name in ("fletcher-reeves", "polak-ribiere"):
        first, second = symopt.solve(
            "x^4 + y^2", [1, 1], "cg", beta=name, line_search="fixed", step="1/10", steps=2
        ).iterates[:2]
        g, last = second.gradient, first.gradient
        assert second.beta == g.dot(g if name == "fletcher-reeves" else g - last) / last.dot(last)


@pytest.mark.parametrize(("method", "formula"), [("sr1", "(x^2 + y^2)/2"), ("bfgs", "y^2/4 - x^2")])
def test_a_skipped_update_keeps_the_matrix_and_says_so(method, formula):
    solution = symopt.solve(formula, [1, 1], method, line_search="fixed", step="1/2", steps=2)
    assert eye(2) == solution.iterates[1].H
    assert "the update is skipped" in " ".join(solution.render().split())


def test_given_conjugate_directions_take_negative_steps():
    solution = symopt.solve("x^2 + xy + y^2", [1, 1], "cg", directions="1,0;1,-2")
    assert [iterate.step for iterate in solution.iterates[:2]] == [Rational(-3, 2), Rational(1, 2)]
    assert list(solution.x) == [0, 0]
    unrelated = symopt.solve("x^2 + xy + y^2", [1, 1], "cg", directions="1,0;0,1")
    assert unrelated.status == "stalled"
    assert "not all conjugate" in unrelated.render()


def test_a_given_shift():
    formula = "x₁⁴ + x₁x₂ + (1+x₂)²"
    solution = symopt.solve(formula, [0, 0], "modified-newton", epsilon=1, steps=1)
    assert solution.iterates[0].direction == -Matrix([[1, 1], [1, 3]]).solve(Matrix([0, 2]))
    assert symopt.solve(formula, [0, 0], "modified-newton", epsilon="1/10").status == "not-descent"


def test_the_decrement_as_a_stopping_rule():
    # On x⁴ Newton multiplies x by 2/3, and δ²/2 = 2x⁴/3 first passes 1/100 at x = (2/3)³.
    solution = symopt.solve("x^4", 1, "newton", stop_rule="decrement", tol="1/100")
    assert (solution.status, solution.x[0]) == ("converged", Rational(8, 27))


@pytest.mark.parametrize("forcing", ["linear", "superlinear", "quadratic"])
def test_newton_cg_meets_its_forcing_sequence(forcing):
    solution = symopt.solve(
        QUADRATIC, [0, 0, 0], "newton-cg", forcing=forcing, arithmetic=30, tol=1e-9
    )
    for iterate in solution.iterates[:-1]:
        size = iterate.gradient.norm()
        eta = min(0.5, {"linear": 1, "superlinear": sqrt(size), "quadratic": size}[forcing])
        assert (Q * iterate.direction + iterate.gradient).norm() <= eta * size


def test_exact_search_takes_the_global_minimum_not_the_first():
    # f′ = 12(x − 1)(x − 2)(x − 5): the far minimum is the lower one.
    formula = "3x^4 - 32x^3 + 102x^2 - 120x"
    assert list(symopt.solve(formula, 0).x) == [5]
    assert list(symopt.solve(formula, "3/2").x) == [1]
    assert list(symopt.solve(formula, "3/2", whole_line=True).x) == [5]


def test_a_search_that_is_only_local_says_so():
    assert "may not be the global one" in " ".join(symopt.solve("sin x", 1).render().split())


def test_a_local_search_from_an_exact_point_needs_few_trials(monkeypatch):
    trials, probe = [], Exact.probe
    monkeypatch.setattr(Exact, "probe", lambda *arguments: trials.append(1) or probe(*arguments))
    symopt.solve("e^(x+3y-0.1) + e^(x-3y-0.1) + e^(-x-0.1)", [-1, 1], steps=1)
    assert 0 < len(trials) < 50


def test_backtracking_shows_each_trial():
    solution = symopt.solve("x^2", 1, line_search="backtracking", c1="1/2", shrink="3/5", steps=1)
    assert solution.iterates[0].step == Rational(9, 25)
    rows = [
        line.split()
        for line in solution.render().splitlines()
        if line.endswith(("reject", "accept"))
    ]
    assert [row[:4] for row in rows] == [
        ["1", "1", ">", "−1"],
        ["3/5", "1/25", ">", "−1/5"],
        ["9/25", "49/625", "≤", "7/25"],
    ]


@pytest.mark.parametrize("rule", ["wolfe", "strong-wolfe"])
def test_wolfe_steps_meet_their_conditions(rule):
    iterates = symopt.solve(
        ROSENBROCK, [-1.2, 1], "bfgs", line_search=rule, c1=0.2, c2=0.3, arithmetic=30
    ).iterates
    assert len(iterates) > 10
    for here, there in pairwise(iterates):
        slope, new_slope = here.gradient.dot(here.direction), there.gradient.dot(here.direction)
        assert there.f <= here.f + 0.2 * here.step * slope
        assert new_slope >= 0.3 * slope
        assert rule == "wolfe" or new_slope <= -0.3 * slope


def test_golden_section():
    exact = symopt.solve("2x^2 - x - 1", method="golden", interval=[-1, 1], tol="0.16")
    assert list(exact.iterates[1].interval) == [2 - sqrt(5), 1]
    rounded = symopt.solve(
        "2x^2 - x - 1", method="golden", interval=[-1, 1], tol="0.16", ratio="0.618"
    )
    assert list(rounded.iterates[1].interval) == [Rational("-0.236"), 1]
    assert [float(end) for end in rounded.iterates[-1].interval] == pytest.approx(
        [0.168, 0.279], abs=1e-3
    )
    long = symopt.solve("2x^2 - x - 1", method="golden", interval=[-1, 1], tol=1e-12, ratio="0.618")
    assert float(long.x[0]) == pytest.approx(0.25, abs=1e-12)


def test_derived_steps_are_the_textbook_ones():
    g, d, H = derived.g, derived.d, derived.H
    assert derived.gradient_step.expression == Dot(g, g) / Dot(g, H * g)
    assert derived.unit_gradient_step.expression == Norm(g) ** 3 / Dot(g, H * g)
    assert derived.model_step.expression == -Dot(g, d) / Dot(d, H * d)
    assert derived.largest_stable_step.expression == 2 / derived.M


@pytest.mark.parametrize(
    "formula",
    [ROSENBROCK, "x^y + atan(xy)/sqrt(x)", "log(e^x + e^y) tanh(x - y)", "asin(x/y) + acosh(y)"],
)
def test_derivatives_agree_with_sympy(formula):
    problem = symopt.Problem(formula)
    point = dict(zip(problem.variables, (Rational(2, 3), Rational(7, 5)), strict=True))
    expected = sympy.hessian(problem.objective, problem.variables)
    assert (problem.hessian - expected).subs(point).evalf(30).norm() < 1e-25
    at = symopt.derive(problem, at=list(point.values()))
    assert (at.hessian - expected.subs(point)).evalf(30).norm() < 1e-25


def test_derive_gives_the_closed_form_step(symopt_command):
    x1, x2 = sympy.symbols("x1 x2")
    step = sympy.sympify(symopt_command("derive", "2x1^2 + x2^2", "--format", "json").json["step"])
    assert sympy.cancel(step - (16 * x1**2 + 4 * x2**2) / (64 * x1**2 + 8 * x2**2)) == 0
    assert (
        symopt_command("derive", "2x1^2 + x2^2", "--at", "1,1", "--format", "json").json["step"]
        == "5/18"
    )
    assert "= 2/4 = 1/2" in symopt_command("derive", "2x1^2 + x2^2").out
