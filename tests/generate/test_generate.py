"""What a generated solver returns, how it ends, and the command that writes it."""

import json
import math
import pickle
import runpy

import numpy as np
import pytest
from scipy.optimize import minimize, rosen, rosen_der

import symopt

ROSENBROCK = "100(y - x^2)^2 + (1 - x)^2"
START = [-1.2, 1]
ROBUST = ("bfgs", "lbfgs", "modified-newton", "newton-cg", "trust-exact", "trust-steihaug")


@pytest.fixture(scope="module")
def solver():
    return symopt.generate(ROSENBROCK)


def test_result_has_scipys_fields(solver):
    start = np.array(START)
    result = solver(start, tol=1e-10)
    assert (result.success, result.status, result.point) == (True, "converged", "minimum")
    assert result.x == pytest.approx([1, 1], abs=1e-9)
    assert result.fun == pytest.approx(rosen(result.x), abs=1e-25)
    assert np.linalg.norm(rosen_der(result.x)) <= 1e-10
    assert 10 < result.nit < result.njev <= result.nfev
    assert result["message"] == result.message
    assert pickle.loads(pickle.dumps(result)).nit == result.nit
    assert start.tolist() == START


def test_callback_and_history_see_the_same_iterates(solver):
    seen = []
    result = solver(START, callback=seen.append, history=True)
    assert len(seen) == result.nit
    assert [START, *(x.tolist() for x in seen)] == [point.x.tolist() for point in result.history]
    assert [p.fun for p in result.history] == pytest.approx([rosen(p.x) for p in result.history])
    assert "history" not in solver(START)


def test_callback_can_stop_the_run(solver):
    def stop(intermediate_result):
        if intermediate_result.fun < 1:
            raise StopIteration

    result = solver(START, callback=stop, history=True)
    assert not result.success
    assert result.history[-2].fun >= 1 > result.fun


def test_a_callback_keeps_its_own_errors(solver):
    with pytest.raises(ZeroDivisionError):
        solver(START, callback=lambda x: 1 / 0)
    with np.errstate(divide="ignore"):
        assert solver(START, callback=lambda x: np.log(0 * x)).success


@pytest.mark.parametrize(
    ("method", "second"), [("BFGS", None), ("trust-exact", "hess"), ("Newton-CG", "hessp")]
)
def test_functions_drop_into_scipy(solver, method, second):
    more = {second: getattr(solver, second)} if second else {}
    result = minimize(solver.fun, START, jac=solver.jac, method=method, **more)
    assert result.x == pytest.approx([1, 1], abs=1e-3)


def test_a_maximum_keeps_the_users_sign():
    solver = symopt.generate("max 5 - (x - 1)^2 - 2y^2")
    result = solver([0, 1])
    assert (result.success, result.point, result.fun) == (True, "maximum", pytest.approx(5))
    assert (solver.fun([0, 1]), solver.jac([0, 1]).tolist()) == (2, [2, -4])
    assert solver([0, 1], steps=0).jac.tolist() == [2, -4]


def test_a_quadratic_gets_the_closed_form_step():
    result = symopt.generate("2x1^2 + x2^2", "steepest")([1, 1], tol="1/10")
    assert result.x == pytest.approx([-2 / 243, 8 / 243])
    assert (result.nit, result.nfev) == (3, 4)


def test_constraints_bring_multipliers():
    result = symopt.generate("x + sqrt(3)*y", subject_to="x^2 + y^2 = 1")([0, -1], tol=1e-9)
    assert result.success
    assert result.x == pytest.approx([-1 / 2, -math.sqrt(3) / 2])
    assert result.multipliers == pytest.approx([-1])


@pytest.mark.parametrize(
    ("formula", "x0", "point", "success"),
    [
        ("cos(x) + cos(y)", [0, 0], "maximum", False),
        ("x^2 - y^2 + y^4/2", [1, 0], "saddle", False),
        ("1e10 x^2 - y^2 + y^4", [1, 0], "saddle", False),
        ("max cos(x) - cos(y)", [math.pi, 0], "minimum", False),
        ("x^4 - y^2 + y^4", [0, 0], "inconclusive", False),
        ("x^3 + y^2", [1e-4, 0], "inconclusive", False),
        ("-exp(-x^2)", [6], "inconclusive", False),
        ("x^2 - y^4", [0, 1e-3], "inconclusive", False),
        ("-log(x) + y^2", [1, 1], "inconclusive", False),
        ("max sqrt(x)", [1], "inconclusive", False),
        ("x^3", [0], "inconclusive", False),
        ("x^2 y", [0, 0], "inconclusive", False),
        ("(x + y)^2 - (x - y)^4", [0, 0], "inconclusive", False),
        ("x^4 - 1000x^6", [0], "inconclusive", True),
        ("(x + y)^2 + (x - y)^8", [0.01, -0.01], "inconclusive", True),
        ("x^2 y^2", [1e-3, 1e-3], "inconclusive", True),
        ("x^4 + y^2", [1, 1], "inconclusive", True),
        ("exp(-x) + y^2", [1, 1], "inconclusive", True),
        ("(x^2 + y^2 - 1)^2", [0.3, 0.4], "inconclusive", True),
    ],
)
def test_only_an_optimum_is_a_success(formula, x0, point, success):
    result = symopt.generate(formula)(x0)
    assert (result.status, result.point, result.success) == ("converged", point, success)


@pytest.mark.parametrize(
    ("formula", "constraint", "success"),
    [
        ("y - log(x)", "y >= 1", False),
        ("-log(x) - log(y)", "x = y", False),
        ("-log(x) - log(y)", "x + y <= 100", True),
        ("x + y", "x^2 + y^2 = 2", True),
    ],
)
def test_a_fall_without_end_within_constraints_is_no_success(formula, constraint, success):
    result = symopt.generate(formula, subject_to=[constraint])([2, 3])
    assert (result.status, result.success) == ("converged", success)


def test_a_large_problem_at_a_saddle_is_no_success():
    formula = "sum(x[i]^2 + x[i]^4, i=1..n) - 1.0001x[1]^2"
    solver = symopt.generate(formula, "newton-cg", let={"n": 1500})
    assert solver(np.r_[1, np.ones(1499)], 1e-10).success
    result = solver(np.r_[0, np.ones(1499)], 1e-10)
    assert (result.status, result.success) == ("converged", False)


@pytest.mark.parametrize(
    ("formula", "x0", "least"), [("cos(x) + cos(y)", [0, 0], -2), ("x^2-y^2+y^4/2", [1, 0], -0.5)]
)
def test_trust_exact_goes_on_to_a_minimum(formula, x0, least):
    result = symopt.generate(formula, "trust-exact")(x0)
    assert (result.success, result.fun) == (True, pytest.approx(least))


@pytest.mark.parametrize("method", ROBUST)
@pytest.mark.parametrize(
    ("formula", "x0", "tol", "expected"),
    [
        ("x - log(x)", [10], 1e-8, [1]),
        ("1e-6((x-1)^2 + (y-2)^2)", [0, 0], 1e-14, [1, 2]),
        (f"1e8 + {ROSENBROCK}", START, 1e-8, [1, 1]),
        (f"1e-30({ROSENBROCK})", START, 1e-38, [1, 1]),
    ],
)
def test_domain_scale_and_offset_do_no_harm(method, formula, x0, tol, expected):
    result = symopt.generate(formula, method)(x0, tol)
    assert result.success
    assert result.x == pytest.approx(expected, rel=1e-6)


def test_an_exact_search_stops_at_a_pole():
    result = symopt.generate("x + 1/x", "steepest", line_search="exact")([2])
    assert (result.x, result.nit) == (pytest.approx([1]), 1)


@pytest.mark.parametrize("method", [*ROBUST, "trust-dogleg", "trust-subspace", "sr1", "cg"])
def test_inner_loops_end_where_the_hessian_vanishes(method):
    solver = symopt.generate("(x + y)^4", method)
    result = solver([1, 2], 1e-30)
    assert abs(result.x.sum()) < 1e-7
    assert (solver([0, 0], 0).status, solver([0, 0], 0).fun) == ("converged", 0)


@pytest.mark.parametrize("method", ["gauss-newton", "lm"])
def test_a_tiny_start_is_left(method):
    result = symopt.generate(residuals=["x - 3"], method=method)([1e-12], 1e-10)
    assert result.x == pytest.approx([3])


@pytest.mark.parametrize(
    ("formula", "x0", "method"),
    [("sqrt(x)", [1], "modified-newton"), ("exp(x^2 + y^2)", [10, 10], "lm")],
)
def test_overflow_in_a_formula_ends_its_loop(formula, x0, method):
    result = symopt.generate(formula, method)(x0)
    assert np.isfinite([*result.x, result.fun]).all()
    assert not result.success or result.fun == pytest.approx(1)


def test_a_failed_search_keeps_its_best_point():
    result = symopt.generate("abs(x)", line_search="strong-wolfe")([1.1])
    assert result.fun < 1e-9
    assert result.success or "kink" in result.message


@pytest.mark.parametrize(
    ("formula", "x0", "method", "options", "status"),
    [
        ("x^4 + x*y + (1 + y)^2", [0, 0], "damped-newton", {"line_search": "exact"}, "stalled"),
        ("x^2 + y + x^4", [1, 1], "newton", {}, "singular-hessian"),
        ("x^4 - 3x^2", [0.5], "damped-newton", {"line_search": "backtracking"}, "not-descent"),
        ("x^2 - y^2", [1, 2], "steepest", {"line_search": "model"}, "unbounded"),
        ("x^3 + y^2", [-1, 1], "bfgs", {"line_search": "wolfe"}, "unbounded"),
        ("-exp(x)", [0], "trust-exact", {}, "unbounded"),
        ("x^4", [2], "steepest", {"line_search": "fixed", "step": 1}, "diverged"),
        ("sqrt(x^2 + y^2)", [1, 2], "modified-newton", {"line_search": "backtracking"}, "stalled"),
        ("exp(x)", [0], "steepest", {"line_search": "exact"}, "diverged"),
        ("tan(x)", [0], "steepest", {"line_search": "exact"}, "unbounded"),
        ("x - log(x)", [10], "newton", {}, "outside-domain"),
        (ROSENBROCK, START, "trust-cauchy", {"steps": 3}, "step-limit"),
    ],
)
def test_failures_are_named_as_in_a_worked_run(formula, x0, method, options, status):
    result = symopt.generate(formula, method, **options)(x0)
    assert (result.status, result.success) == (status, False)
    assert np.isfinite([*result.x, result.fun]).all()
    assert symopt.solve(formula, x0, method, arithmetic="float", **options).status == status


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"x0": [1]}, "2 number"),
        ({"x0": [1, math.nan]}, "not a finite number"),
        ({"x0": [1, 1j]}, "real numbers"),
        ({"x0": [1e200, 1]}, "overflows"),
        ({}, "starting point"),
        ({"x0": START, "tol": -1}, "tol"),
        ({"x0": START, "steps": 2.5}, "steps"),
    ],
)
def test_bad_arguments_are_refused(solver, arguments, message):
    with pytest.raises(symopt.InputError, match=message):
        solver(**arguments)


@pytest.mark.parametrize(
    ("formula", "options", "message"),
    [
        ("a*x^2", {"param": "a"}, "--let"),
        ("1e400 x^2", {}, "too large"),
        ("x^2", {"method": "bgfs"}, "bfgs"),
        ("x^4", {"memory": 3}, "--memory"),
        ("sum(x[i]^4, i=1..n)", {"let": {"n": 10**5}, "method": "bfgs"}, "lbfgs"),
    ],
)
def test_bad_problems_are_refused(formula, options, message):
    with pytest.raises(symopt.InputError, match=message):
        symopt.generate(formula, **options)


def test_names_cannot_disturb_the_source():
    names = "lambda,np,self,solve,v1,x2"
    formula = "(lambda-1)^4 + (np-2)^2 + (self-3)^2\n + (solve-4)^2 + (v1-5)^2 + (x2-6)^2"
    result = symopt.generate(formula, "trust-exact", vars=names)([0] * 6, 1e-12)
    assert result.x == pytest.approx([1, 2, 3, 4, 5, 6], abs=1e-3)


def test_command_writes_a_file(symopt_command, tmp_path):
    path = tmp_path / "solver.py"
    assert symopt_command("generate", ROSENBROCK, "--method", "cg", "-o", path) == (0, "", "")
    file = runpy.run_path(path)
    assert file["solve"](START, tol=1e-9).x == pytest.approx([1, 1])
    assert file["jac"](START) == pytest.approx(rosen_der(np.array(START)))
    with pytest.raises(ValueError, match="2 number"):
        file["solve"]([1])
    assert symopt_command("generate", ROSENBROCK, "--method", "cg").out == path.read_text("utf-8")
    assert symopt_command("generate", "x^^2", "-o", path).status == 2
    assert "def solve" in path.read_text("utf-8")


def test_more_garbow_hillstrom_problems(reference_data):
    unsolved = {"bfgs": [], "trust-exact": [], "trust-steihaug": []}
    for case in json.loads((reference_data / "mgh.json").read_text()):
        problem = symopt.Problem(residuals=case["residuals"], vars=case["variables"])
        minima = [case["f_min"], *(other["f"] for other in case["other_minima"])]
        for method, names in unsolved.items():
            value = symopt.generate(problem, method)(case["x0"], 1e-8).fun
            if not any(value == pytest.approx(best, rel=1e-5, abs=1e-10) for best in minima):
                names.append(case["name"])
    assert unsolved["bfgs"] == unsolved["trust-exact"] == []
    assert len(unsolved["trust-steihaug"]) <= 2
