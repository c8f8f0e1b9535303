"""Vectorised derivatives, against the exact ones of the same notation written out."""

import numpy as np
import pytest
import scipy.sparse
import sympy

import symopt
from symopt.codegen.indexed import source, structure
from symopt.codegen.indexed.objective import IndexedObjective

RNG = np.random.default_rng(5)
A = RNG.integers(-3, 4, (5, 4)) / 2
DATA = {
    "A": A,
    "S": scipy.sparse.csr_array(A * (RNG.random((5, 4)) < 0.6)),
    "Q": RNG.integers(-3, 4, (4, 4)).astype(float),
    "W": scipy.sparse.coo_matrix([[0, 2, 0, 1], [0, 0, 0, 0], [3, 0, 1, 4], [0, 5, 0, 0]]),
    "b": np.array([1, -1, 2, 0.5, -2]),
    "w": np.array([1, 2, 0.5, 3, 1.5]),
    "c": np.array([2, 0, -1, 3]),
    "p": np.array([4, 1, 1, 3, 2]),
    "m": 5,
    "n": 4,
}
FORMULAS = [
    "sum(100(x[i+1] - x[i]^2)^2 + (1 - x[i])^2, i=1..n-1)",
    "sum((x[2i] - x[2i-1]^2)^2 + x[i] x[2i], i=1..2)",
    "sum(x[n+1-i]^3 x[i] + i sin(x[i]/i), i=1..n)",
    "(x[1] - 1)^2 x[n] + sum(i (2x[i]^2 - x[i-1])^2 + x[1] x[i]^2, i=2..n)",
    "x1 x3^2 + sum(x_i^4, i=1..n) b2",
    r"\sum_{i=1}^{n} (-1)^i x_i^i + \sum_{k=0}^{2} (x_1 - 1/2)^k",
    "sum(log(1 + exp(-b[i]*dot(A[i], x))), i=1..m)/m + dot(x, x)/10",
    "sum(log(1 + w[i] exp(-b[i] (S[i] x + t))), i=1..m) + t^2 x[2]",
    "-sum(log(1 - x[i]^2), i=1..n) - sum(log(9 + b[i] - dot(S[i], x)), i=1..m)",
    "1/2 x^T Q x - c^T x",
    "x^T (A^T A + 2Q + W) x + x^T diag(c) x",
    "norm(A x - b)^2 + norm(x) + norm(S x - b, 1)",
    "(S x - b)^T diag(w) (S x - b) + sum(x)^3",
    "norm(A tanh(Q x + c) - b)^2",
    "norm(A (x/sum(exp(x))) - x[1] b)^2",
    "log(sum(exp(A x + b)))",
    "log(sum(w[i] exp(dot(S[i], x)), i=1..m)/m) + log(1 + sum(exp(x) + 2exp(-x)))",
    "sum(log(sum(exp(A[i,j] x[j]), j=1..n)), i=1..m)",
    "sum(log(sum(exp(x[j]), j=i..n)) - x[i], i=1..n)",
    "sum(log(1 + sum(exp(x[i] x[j]), j=i+1..n)), i=1..n) + log(sum(x[i] exp(-x[i]^2), i=1..n))",
    "sum(sum(sign(x[j] - 1/2), j=1..i) x[i]^2, i=1..n)",
    "sum((sum(A[i,j] x[j]^2, j=1..n) - b[i])^2, i=1..m)",
    "sum(sum(A[j,i] sin(b[j] x[1]), j=2..m) x[i]^2, i=1..n)",
    "sum(sum(1/(1 + (x[i] - x[j])^2), j=i+1..n), i=1..n)",
    "sum(sum(W[i,j] (x[i] - x[j])^4 + x[i] x[j]/(i + j), j=1..n), i=1..n)",
    "sum(sum(W[i,j] cos(x[i] x[j]), j=i..n), i=1..n) + sum(sum(W[j,i] x[i]^j, j=1..n), i=1..n)",
    "sum(sum(exp(dot(A[i], x) dot(S[j], x)/9), j=2..m), i=1..3)",
    "sum(sum(sum(x[i] x[j] x[k] k, k=1..j), j=1..i), i=1..n)",
    "sum(sum(x[j], j=1..i)^2, i=1..n) + sum(x[i], i=3..2)",
    "sum(norm(x - A[i]), i=1..m)",
    "sum((x[p[i]] - b[i])^2 x[p[1]] + A[i,2] x[4]^2, i=1..m)",
    "sum((x[i] - sum(x)/n)^4, i=1..n) + (dot(x, x) - 1/4)^2",
    "sum(max(0, 1 - b[i] dot(A[i], x))^2 + abs(dot(S[i], x) - 1/7)^3, i=1..m)",
    "sum(Piecewise((log(x[i] - 1/2), x[i] > 1/2), (x[i]^3, True)), i=1..n)",
    "sum((b[i] - u exp(-v w[i]))^2, i=1..m) + sum(x[i]^2 u, i=1..2)",
    "dot(x, y)^2 + sum(x[i]^2 y[n+1-i] + w[i]^y[i], i=1..n)",
    "norm(sum(A[i] x[i]^2, i=1..n))^2 + [1, 2, 3, 4] x^3",
    "sum(sqrt(x[i])^2 + x[i]^3/x[i] + x[i]^w[i], i=1..n)",
    "max -sum(x[i]^2 sqrt(w[i]), i=1..n) + sum(b) sum(i^2, i=1..m) x[1]^3",
    "sum(x x^T) + norm(Q)^2 x[1]^2 + sum(sin(x c^T))",
]


@pytest.fixture(autouse=True)
def always_vectorised(monkeypatch):
    def refuse(problem, error):
        raise error

    monkeypatch.setattr(source, "FEW_TERMS", -1)
    monkeypatch.setattr(source, "_fall_back", refuse)


def exact(problem, x):
    at = dict(zip(problem.variables, map(sympy.Float, x), strict=True))
    parts = (sympy.Matrix([problem.objective]), problem.gradient, problem.hessian)
    return [np.array(part.xreplace(at).evalf(), dtype=float).squeeze() for part in parts]


def same(found, expected):
    np.testing.assert_allclose(found, expected, rtol=1e-10, atol=1e-11)


def point_for(problem):
    return np.random.default_rng(1).uniform(0.2, 0.9, len(problem.variables))


@pytest.mark.parametrize("formula", FORMULAS)
def test_value_gradient_hessian_and_product_match_the_written_out_form(formula):
    problem = symopt.Problem(formula, let=DATA)
    solver, x = symopt.generate(problem, "newton"), point_for(problem)
    f, g, H = exact(problem, x)
    assert "Objective(Staged)" in solver.source
    same(solver.fun(x), f)
    same(solver.jac(x), g)
    same(solver.hess(x), H)
    same(solver.hessp(x, x[::-1]), H @ x[::-1])


@pytest.mark.parametrize("formula", FORMULAS)
def test_every_kind_of_hessian_holds_the_same_matrix(formula, monkeypatch):
    problem = symopt.Problem(formula, let=DATA)
    x = point_for(problem)
    dense = symopt.generate(problem, "newton").hess(x)
    pattern = []

    def choose(derivation, terms):
        pattern.append(structure._Pattern(derivation).matrix(terms).toarray())
        return structure.SparseHessian, ("COLAMD",)

    monkeypatch.setattr(structure, "_choose", choose)
    same(symopt.generate(problem, "newton").hess(x).toarray(), dense)
    assert not dense[pattern[0] == 0].any()


def test_a_power_with_an_index_has_derivatives_at_zero_and_below():
    solver = symopt.generate("sum(x[i]^(i-1), i=1..4)", "newton")
    same(solver.jac([0, 0, 0, -2]), [0, 1, 0, 12])
    same(solver.hess([0, 0, 0, -2]), np.diag([0, 0, 2, -12]))


def test_declared_variables_are_the_entries_of_x():
    problem = symopt.Problem("x^T Q x + u v^2", vars="v,u", let={"Q": np.array([[1, 2], [0, 3]])})
    same(symopt.generate(problem, "newton").hess([1, 2]), exact(problem, [1, 2])[2])


def test_derivation_does_not_grow_with_the_size():
    def lines(n):
        objective = IndexedObjective(symopt.Problem(FORMULAS[0], let={"n": n}))
        return len(source.vectorised(objective).source.splitlines())

    assert lines(200) == lines(20_000) < 30
