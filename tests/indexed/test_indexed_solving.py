"""Large problems from the formula to the answer, and what happens when they are wrong."""

import subprocess
import sys

import numpy as np
import pytest
import scipy.sparse
import sympy

import symopt
from symopt.codegen.indexed import objective_code, source, structure

RNG = np.random.default_rng(3)
A, B = RNG.standard_normal((200, 15)), RNG.standard_normal(200)
DATA = {"A": A, "b": B, "m": 200}
PAIRS = "sum(100(x[2i] - x[2i-1]^2)^2 + (1 - x[2i-1])^2, i=1..n/2)"
LOGISTIC = "sum(log(1 + exp(-b[i]*dot(A[i], x))), i=1..m)/m + lam*dot(x, x)"


@pytest.mark.parametrize(
    "method",
    [
        *("newton", "modified-newton", "newton-cg", "cg", "lbfgs"),
        *("trust-dogleg", "trust-steihaug", "trust-exact", "gauss-newton", "lm"),
    ],
)
def test_methods_solve_a_large_banded_problem(method):
    result = symopt.generate(PAIRS, method, let={"n": 2000})(np.full(2000, -1.2), tol=1e-8)
    assert (result.success, result.point) == (True, "minimum")
    np.testing.assert_allclose(result.x, 1, atol=1e-7)


def test_trust_exact_leaves_a_maximum_that_newton_reports():
    wells = symopt.Problem("sum((x^2 - 1)^2) + sum((x[i+1] - x[i])^2, i=1..n-1)/9", let={"n": 1500})
    assert not symopt.generate(wells, "newton")(np.zeros(1500)).success
    assert symopt.generate(wells, "trust-exact")(np.zeros(1500)).point == "minimum"


@pytest.mark.parametrize(
    ("name", "least"), [("heart_scale", 0.363802961141248), ("a9a", 0.323379582464847)]
)
def test_logistic_regression_reaches_the_reference_minimum(reference_data, name, least):
    from examples.libsvm import read_libsvm

    samples, labels = read_libsvm(reference_data / "libsvm" / name)
    let = {"A": samples, "b": labels, "m": len(labels), "lam": "1/(2m)"}
    result = symopt.generate(LOGISTIC, "trust-steihaug", let=let)(np.zeros(samples.shape[1]), 1e-9)
    assert result.fun == pytest.approx(least, abs=1e-14)


@pytest.mark.parametrize("by_qr", [True, False])
@pytest.mark.parametrize("method", ["gauss-newton", "lm"])
@pytest.mark.parametrize(
    "given",
    [
        {"objective": "norm(A x - b)^2 + 4 dot(x, x) + (sum(x) - 1)^2 + (x[2] - x[1])^2 + 7"},
        {
            "objective": "sum((dot(A[i], x) - b[i])^2, i=1..m) + sum(4x^2)"
            " + (1 - sum(x))^2 + (x1 - x2)^2"
        },
        {"objective": "(A x - b)^T (A x - b) + 4x^T x + (sum(x) - 1)^2 + (x2 - x1)^2"},
        {"residuals": ["A x - b", "2x", "sum(x) - 1, x[2] - x[1]"]},
    ],
)
def test_least_squares(given, method, by_qr, monkeypatch):
    monkeypatch.setattr(source, "MOST_QR_WORK", 10**9 if by_qr else 0)
    solver = symopt.generate(symopt.Problem(**given, let=DATA), method)
    J = np.vstack([A, 2 * np.eye(15), np.ones(15), np.diff(np.eye(15), axis=0)[0]])
    expected = np.linalg.lstsq(J, np.r_[B, np.zeros(15), 1, 0], rcond=None)[0]
    result = solver(np.zeros(15), tol=1e-9)
    assert ("dense_jacobian" in solver.source) == by_qr
    assert result.nit == 1 or method == "lm"
    np.testing.assert_allclose(result.x, expected, atol=1e-10)


def test_a_weighted_curve_fit_in_scalar_variables():
    t = np.linspace(0, 5, 20_000)
    let = {"t": t, "y": 2 * np.exp(-0.7 * t), "m": len(t)}
    result = symopt.generate("sum(t[i] (y[i] - a exp(-k t[i]))^2, i=1..m)", "lm", let=let)([1, 1])
    np.testing.assert_allclose(result.x, [2, 0.7], rtol=1e-7)


def test_a_sparse_system_by_conjugate_gradients():
    T = scipy.sparse.diags_array([-1.0, 3.0, -1.0], offsets=[-1, 0, 1], shape=(6000, 6000))
    x = np.sin(np.arange(6000))
    solver = symopt.generate("T x = b", "cg", let={"T": T, "b": T @ x})
    assert "line search model" in solver.source
    np.testing.assert_allclose(solver(np.zeros(6000), tol=1e-10).x, x, atol=1e-9)


@pytest.mark.parametrize(
    "formula", ["sum(abs(x))", "sum(x^3)", "sum(x[i]^3/x[i], i=1..n)", "sum(x)^2 x[1]"]
)
def test_only_a_quadratic_is_taken_for_one(formula):
    assert not objective_code(symopt.Problem(formula, let={"n": 50})).quadratic


def test_constraints_beside_a_vectorised_objective():
    solver = symopt.generate(
        "norm(A x - b)^2", "augmented-lagrangian", let=DATA, subject_to="sum(x) = 1"
    )
    kkt = np.block([[2 * A.T @ A, np.ones((15, 1))], [np.ones(15), 0]])
    expected = np.linalg.solve(kkt, np.r_[2 * A.T @ B, 1])[:15]
    np.testing.assert_allclose(solver(np.zeros(15), tol=1e-9).x, expected, atol=1e-8)


def test_maximising_keeps_the_sign():
    result = symopt.generate("max 3 - sum((x[i] - i)^2, i=1..n)", "newton", let={"n": 300})(
        np.zeros(300)
    )
    assert (result.fun, result.point, result.x[-1]) == (3, "maximum", 300)


@pytest.mark.parametrize(
    ("formula", "value", "slopes"),
    [
        ("sum(log(1 + exp(x[i])), i=1..n)", 2000, [0, 0, 1, 1]),
        ("sum(log(1 + w[i] exp(x[i])), i=1..n)", 2000 + np.log(3), [0, 0, 1, 1]),
        ("log(sum(exp(x)))", 1000 + np.log(2), [0, 0, 0.5, 0.5]),
        ("log(sum(w[i] exp(x[i]), i=1..n)/n)", 1000, [0, 0, 0.25, 0.75]),
        ("log(1 + sum(exp(x - 2000)))", 0, [0, 0, 0, 0]),
        ("log(sum(exp(x) + exp(-x)))", 1000 + np.log(4), [-0.25, -0.25, 0.25, 0.25]),
        ("sum(log(sum(exp(x[j]), j=1..i)), i=1..n)", 2 * np.log(2), [1.5, 0.5, 1.5, 0.5]),
    ],
)
def test_sums_of_exponentials_do_not_overflow(formula, value, slopes, monkeypatch):
    monkeypatch.setattr(source, "FEW_TERMS", -1)
    solver = symopt.generate(formula, "newton", let={"n": 4, "w": np.array([1, 1, 1, 3])})
    x = [-1000, -1000, 1000, 1000]
    assert solver.fun(x) == pytest.approx(value, abs=1e-11)
    np.testing.assert_allclose(solver.jac(x), slopes, atol=1e-12)
    assert np.linalg.eigvalsh(solver.hess(x))[0] > -1e-12


@pytest.mark.parametrize(
    ("term", "last", "error"),
    [
        ("log(x[i])", -1, ValueError),
        ("log(x[i])", 0, ValueError),
        ("1/x[i]", 0, ValueError),
        ("x[i]^(1/3)", -8, ValueError),
        ("x[i]^(i/7)", -1, ValueError),
        ("sqrt(x[i])^2", -1, ValueError),
        ("x[i]^2/x[i]", 0, ValueError),
        ("Piecewise((log(x[i]), x[i] < 2), (0, True))", -1, ValueError),
        ("exp(x[i])", 1000, OverflowError),
    ],
)
def test_errors_are_those_of_the_other_arithmetics(term, last, error):
    namespace = {}
    exec(symopt.generate(f"sum({term}, i=1..20)", "newton").source, namespace)
    f, inside = namespace["Objective"](), np.ones(20)
    before = f.value(inside)
    with pytest.raises(error):
        f.value(np.r_[np.ones(19), last])
    assert f.value(inside) == before


def test_a_step_outside_the_domain_is_shortened():
    result = symopt.generate("sum(x - log(x))", "damped-newton", let={"n": 500})(np.full(500, 10))
    np.testing.assert_allclose(result.x, 1)


@pytest.mark.parametrize(
    ("formula", "let", "message"),
    [
        ("sum(x[i-1]^2, i=1..n)", {}, "the index 0 is outside"),
        ("sum(x[i] b[i], i=1..n)", {"b": B}, "the index 201 is outside 1..200"),
        ("sum(x[i/2], i=1..n)", {}, "whole number"),
        ("sum(x[i]^2, i=1..n) + min(x)", {}, "cannot be vectorised"),
        ("sum(sum(sum(x[i] sin(x[j] + k i), k=1..n), j=1..n), i=1..n)", {}, "1000000000 terms"),
        ("sum(x[i] log(i - 1), i=1..n)", {}, "no real value"),
        ("dot(x, c)", {"c": np.full(1000, np.nan)}, "--let c: nan is not a finite"),
        ("dot(x, c)", {"c": np.ones(1000) * 1j}, "real numbers"),
        ("dot(x, c) + dot(x, b)", {"c": np.ones(1000), "b": B}, "do not fit"),
        ("exp(x) + dot(x, x)", {}, "one value"),
        ("T x = 0 x + 1", {"T": scipy.sparse.eye_array(1000, k=1)}, "symmetric"),
        ("x[1] + x[n]", {"n": 10**12}, "variables, and the limit"),
    ],
)
def test_bad_large_problems_name_their_cause(formula, let, message):
    with pytest.raises(symopt.InputError, match=message):
        symopt.generate(formula, "lbfgs", let={"n": 1000} | let)


@pytest.mark.parametrize("formula", ["sum(x^4 + x^3)", "sum(-x^2)", "sum((i - 9) x[i]^2, i=1..n)"])
def test_least_squares_needs_squares(formula):
    with pytest.raises(symopt.InputError, match="not a square"):
        symopt.generate(formula, "lm", let={"n": 300})


def test_what_cannot_be_vectorised_is_written_out_when_small():
    solver = symopt.generate("sum(x^2) + min(x)", let={"n": 20})
    assert solver.fun(np.arange(20) - 3) == sum((k - 3) ** 2 for k in range(20)) - 3


def test_later_changes_to_the_data_do_not_reach_the_solver():
    c = np.ones(50)
    solver = symopt.generate("dot(c, x)", let={"c": c})
    c[:] = 0
    assert solver.fun(np.ones(50)) == 50


@pytest.mark.parametrize(
    ("convert", "banned"), [(np.asarray, "scipy"), (scipy.sparse.csr_array, "mpmath")]
)
def test_the_file_stands_alone(convert, banned, tmp_path):
    let = DATA | {"A": convert(A), "lam": 0.01}
    solver = symopt.generate(LOGISTIC, "damped-newton", let=let)
    (tmp_path / "solver.py").write_text(solver.source, encoding="utf-8")
    script = (
        f"import sys; sys.modules.update(symopt=None, sympy=None, {banned}=None); "
        "import solver; print(solver.solve([0] * 15).fun)"
    )
    output = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, timeout=60)
    assert float(output) == pytest.approx(solver(np.zeros(15)).fun, rel=1e-14)


def test_small_instances_are_exact_in_solve_and_derive(symopt_command):
    let = {"A": scipy.sparse.csr_array([[1, 0], [1, 2], [0, 1]]), "b": np.array([1, 2, 3]), "m": 3}
    problem = symopt.Problem("sum((dot(A[i], x) - b[i])^2, i=1..m)", let=let)
    # The normal equations are [[2, 2], [2, 5]]x = (3, 7).
    assert list(symopt.solve(problem, x0=[0, 0], method="newton").x) == [
        sympy.Rational(1, 6),
        sympy.Rational(4, 3),
    ]
    chain = "sum(100(x[i+1] - x[i]^2)^2 + (1 - x[i])^2, i=1..n-1)"
    derived = symopt_command("derive", chain, "--let", "n=3", "--format", "json").json
    assert sympy.sympify(f"{derived['gradient'][2]} - 200*(x3 - x2**2)").expand() == 0


def test_newtons_step_is_right_next_to_the_walls_of_a_barrier(monkeypatch):
    monkeypatch.setattr(structure, "MOST_DENSE", 100)
    monkeypatch.setattr(structure, "MOST_ELIMINATED", 0)
    n, m, rng = 1500, 15000, np.random.default_rng(0)
    matrix = scipy.sparse.random_array((m, n), density=5 / n, rng=rng, format="csr")
    matrix.data = rng.standard_normal(matrix.nnz)
    b = rng.uniform(0.1, 1, m)
    b[:200] = np.logspace(-6, -2, 200)
    formula = "dot(x, x) - sum(log(b[i] - dot(A[i], x)), i=1..m)"
    solver = symopt.generate(formula, "newton", let={"A": matrix, "b": b, "m": m})
    H = (matrix.T @ scipy.sparse.diags_array(b**-2) @ matrix).toarray() + 2 * np.eye(n)
    g = matrix.T @ (1 / b)
    file = solver._program.load()
    assert "IterativeHessian" in file
    file["MOST_PRODUCTS"] = 300  # too few for a diagonal preconditioner
    objective = file["Objective"]()
    error = objective.hessian(np.zeros(n)).solve(g) - np.linalg.solve(H, g)
    assert error @ H @ error < 0.01 * g @ np.linalg.solve(H, g)


def test_a_long_matrix_of_one_row():
    a = np.arange(1.0, 301.0)
    solver = symopt.generate("||A x - b||^2 + ||x||^2", "newton", let={"A": a[None], "b": [5]})
    assert np.allclose(solver(np.zeros(300)).x, 5 * a / (1 + a @ a), rtol=1e-7, atol=0)
