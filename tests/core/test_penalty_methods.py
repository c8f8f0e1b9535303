import pytest
import sympy
from sympy import Matrix, Rational

import symopt

mu = sympy.Symbol("mu")
LINE = {"problem": "x^2 + y^2", "subject_to": "x + y = 2"}


def test_penalty_iterates_are_the_minimisers():
    iterates = symopt.solve(**LINE, x0=[0, 0], method="penalty", steps=3).iterates
    assert [iterate.x[0] for iterate in iterates[1:]] == [Rational(w, w + 1) for w in (1, 10, 100)]
    assert iterates[1].multipliers == Matrix([1])


def test_multiplier_updates():
    # With μ = 2, x = (λ + 4)/6 and the next multiplier is (λ + 4)/3.
    iterates = symopt.solve(
        **LINE, x0=[0, 0], method="augmented-lagrangian", weight=2, grow=1, multipliers=1, steps=2
    ).iterates
    assert [iterate.multipliers[0] for iterate in iterates] == [1, Rational(5, 3), Rational(17, 9)]
    assert iterates[1].x[0] == Rational(5, 6)


@pytest.mark.parametrize("method", ["penalty", "augmented-lagrangian"])
def test_other_conventions_rescale_the_same_run(method):
    problem = symopt.Problem("x^2 + y^2", subject_to=["x + y = 2", "x >= 3/2"])
    usual = symopt.solve(problem, [0, 0], method, weight=2, steps=2)
    other = symopt.solve(
        problem, [0, 0], method, weight=1, steps=2, penalty_factor=1, multiplier_sign="plus"
    )
    assert other.x == usual.x
    assert other.iterates[-1].multipliers == -usual.iterates[-1].multipliers
    assert "L = f + Σ" in other.render()


@pytest.mark.parametrize("arithmetic", ["exact", "float"])
@pytest.mark.parametrize("method", ["penalty", "augmented-lagrangian"])
@pytest.mark.parametrize(
    ("formula", "constraints", "x", "multipliers"),
    [
        ("x + y", ["x^2 + y^2 = 2"], [-1, -1], [-0.5]),
        ("(x-2)^2 + (y-1)^2", ["x^2 <= y", "x + y <= 2", "x >= -5"], [1, 1], [2 / 3, 2 / 3, 0]),
        ("max xy", ["x + y = 2"], [1, 1], [-1]),
        ("-x^2 + 2y^2", ["x = 1"], [1, 0], [-2]),
    ],
)
def test_known_kkt_points_are_reached(formula, constraints, x, multipliers, method, arithmetic):
    solution = symopt.solve(formula, [0, 0], method, subject_to=constraints, arithmetic=arithmetic)
    assert (solution.success, solution.point) == (
        True,
        "maximum" if "max" in formula else "minimum",
    )
    assert list(map(float, solution.x)) == pytest.approx(x, abs=1e-5)
    assert list(map(float, solution.iterates[-1].multipliers)) == pytest.approx(
        multipliers, abs=1e-4
    )
    assert solution.render()


def test_inconsistent_constraints_are_no_success(symopt_command):
    outcome = symopt_command(
        "solve",
        "x^2",
        "--subject-to",
        "x = 1",
        "--subject-to",
        "x = 2",
        "--method",
        "penalty",
        "--x0",
        0,
    )
    assert outcome.status == 1
    assert "may be inconsistent" in outcome.prose


@pytest.mark.parametrize(
    ("formula", "constraints", "options", "path", "limit"),
    [
        ("x^2 + y^2", ["x + y = 2"], {}, [mu / (mu + 1)] * 2, [1, 1]),
        ("x^2 + y^2", ["x + y = 2"], {"penalty_factor": 1}, [2 * mu / (2 * mu + 1)] * 2, [1, 1]),
        ("(x-1)^2 + y^2", ["y >= 1", "x <= 5"], {}, [1, mu / (mu + 2)], [1, 1]),
        ("x + y", ["y >= x^2", "x >= 0"], {}, [-1 / (mu + 2), 1 / (mu + 2) ** 2 - 1 / mu], [0, 0]),
        (
            "(x+1)^3/3 + y",
            ["x >= 1", "y >= 0"],
            {"penalty_factor": 1},
            [-1 - mu + sympy.sqrt(mu**2 + 4 * mu), -1 / (2 * mu)],
            [1, 0],
        ),
        (
            "x^2 + y^2",
            ["x + y = 2"],
            {"method": "augmented-lagrangian", "multipliers": 2},
            [1, 1],
            [1, 1],
        ),
    ],
)
def test_closed_forms_in_the_weight(formula, constraints, options, path, limit):
    result = symopt.solve(
        formula, subject_to=constraints, **{"method": "penalty", "weight": "mu", **options}
    )
    for value in (1, 3, 50):
        assert (result.x - Matrix(path)).subs(mu, value).evalf(30).norm() < 1e-25
    assert list(result.limit) == limit
    assert result.render()


def test_paths_with_square_roots_in_several_variables():
    logs = symopt.solve("-log x - log y", subject_to="x + y = 1", method="penalty", weight="mu")
    assert list(logs.x.subs(mu, 1)) == [1, 1]
    assert list(logs.limit) == [Rational(1, 2)] * 2
    hyperbola = symopt.solve("x^2 + y^2", subject_to="xy = 1", method="penalty", weight="mu")
    assert hyperbola.x[0] == hyperbola.x[1]
    assert sympy.cancel(hyperbola.x[0] ** 2 - (1 - 2 / mu)) == 0
    assert "for μ > 2" in hyperbola.render()


def test_a_path_with_another_parameter():
    a = sympy.Symbol("a")
    result = symopt.solve(
        "x^2 + a y^2", subject_to="x + y = 1", method="penalty", weight="mu", param="a"
    )
    assert sympy.cancel(result.limit[0] - a / (a + 1)) == 0


def test_a_symbolic_multiplier():
    multiplier = sympy.Symbol("lambda")
    result = symopt.solve(
        **LINE, method="augmented-lagrangian", weight="mu", multipliers="lambda", param="lambda"
    )
    assert sympy.cancel(result.x[0] - (multiplier + 2 * mu) / (2 + 2 * mu)) == 0


def test_a_path_that_never_has_a_minimum():
    result = symopt.solve("x^2 - y^2", subject_to="x = 1", method="penalty", weight="mu")
    assert (result.status, result.success, result.x) == ("unbounded", False, None)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (
            {"problem": "e^x", "subject_to": "x = 1", "method": "penalty", "weight": "mu"},
            "no closed form",
        ),
        ({"problem": "x^2", "x0": 1, "method": "penalty"}, "needs constraints"),
        ({"problem": "x^2", "x0": 1, "subject_to": "x = 1"}, "takes no constraints"),
        (
            {"problem": "x^2", "x0": 1, "subject_to": "x < 1", "method": "penalty"},
            "strict inequality",
        ),
        ({**LINE, "x0": [0, 0], "method": "penalty", "multipliers": 1}, "not an option"),
        (
            {
                "problem": "x^2",
                "x0": 1,
                "subject_to": "x >= 1",
                "method": "augmented-lagrangian",
                "multipliers": -1,
            },
            "wrong sign",
        ),
    ],
)
def test_bad_constrained_input(options, cause):
    with pytest.raises(symopt.InputError, match=cause):
        symopt.solve(**options)


@pytest.mark.parametrize("constraints", [["x = y^2"], ["x = y^2", "2x = 2y^2"]])
def test_a_repeated_constraint_keeps_its_curvature(constraints):
    # On the parabola f is 3y², though f alone curves down.
    found = symopt.solve("4x - y^2", [0, 0], "penalty", subject_to=constraints)
    assert found.point == "minimum"


def test_a_minimum_whose_constraint_is_active_without_a_multiplier():
    assert symopt.solve("x^2 + y^2", [1, 1], "penalty", subject_to="x >= 0").point == "minimum"
