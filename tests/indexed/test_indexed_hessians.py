"""The structure of a Hessian picks its factorisation, and each agrees with dense linear algebra."""

import re

import numpy as np
import pytest
import scipy.sparse

import symopt
from symopt.codegen.indexed import structure
from symopt.codegen.indexed.runtime import iterative
from symopt.codegen.indexed.runtime.direct import BandedHessian, SparseHessian
from symopt.codegen.indexed.runtime.hessian import DenseHessian
from symopt.codegen.indexed.runtime.iterative import IterativeHessian
from symopt.codegen.indexed.runtime.jacobians import Chain, Part
from symopt.errors import SingularMatrix

N = 30
KINDS = {
    "banded": lambda: BandedHessian(N, 2),
    "minimum degree": lambda: SparseHessian(N, "MMD_AT_PLUS_A"),
    "column degree": lambda: SparseHessian(N, "COLAMD"),
    "iterative": lambda: IterativeHessian(N),
}
kinds = pytest.mark.parametrize("empty", KINDS.values(), ids=KINDS)


def scattered(rows, columns, per_row=5):
    rng = np.random.default_rng(0)
    places = np.repeat(np.arange(rows), per_row), rng.integers(0, columns, per_row * rows)
    return scipy.sparse.csr_array((rng.standard_normal(per_row * rows), places), (rows, columns))


@pytest.mark.parametrize(
    ("formula", "n", "expected"),
    [
        ("sum((x[i+1] - x[i]^2)^2, i=1..n-1)", 50, "DenseHessian(50)"),
        ("sum((x[i+3] - x[i]^2)^2, i=1..n-3)", 4000, "BandedHessian(4000, 3)"),
        ("x^T L x", 4000, "BandedHessian(4000, 1)"),
        ("x^T F x", 300, "BandedHessian(300, 1)"),
        ("sum(x[i] x[i+1] x[i+60], i=1..n-60)", 3600, "SparseHessian(3600, 'MMD_AT_PLUS_A')"),
        ("sum((x[i]^2 + x[n]^2)^2, i=1..n-1)", 4000, "SparseHessian(4000, 'COLAMD')"),
        ("sum(exp(S x))", 500, "DenseHessian(500)"),
        ("sum(exp(S x))", 5000, "IterativeHessian(5000)"),
        ("dot(x, x)^2", 4000, "IterativeHessian(4000)"),
    ],
)
def test_the_structure_chooses_the_factorisation(formula, n, expected):
    L = scipy.sparse.eye_array(n, k=1)
    let = {"n": n, "L": L, "S": scattered(4 * n, n)} | ({"F": L.toarray()} if n < 400 else {})
    source = symopt.generate(formula, "newton", let=let).source
    assert re.search(r"H = (\w+Hessian.*)", source)[1] == expected


def filled(H, shift):
    """A random matrix of bandwidth 2, and the same one built entry by entry."""
    rng = np.random.default_rng(2)
    near, far, weights = rng.standard_normal(N - 1), rng.standard_normal(N - 2), rng.random(N - 1)
    D = np.diff(np.eye(N), axis=0)
    H.add(near, Part(0, N - 1), Part(1, N))
    H.add(far, Part(2, N), Part(0, N - 2))
    H.add(weights, Chain(scipy.sparse.csr_array(D), (1.0, Part(0, N))))
    upper = np.diag(near, 1) + np.diag(far, 2)
    return H.shifted(shift), upper + upper.T + D.T @ np.diag(weights) @ D + shift * np.eye(N)


@kinds
@pytest.mark.parametrize("shift", [0.0, 9.0])
def test_solving(empty, shift):
    (H, dense), b = filled(empty(), shift), np.arange(N, dtype=float)
    np.testing.assert_allclose(H.toarray(), dense, atol=1e-14)
    np.testing.assert_allclose(H.export() @ b, dense @ b, atol=1e-12)
    tolerance = 1e-4 if isinstance(H, IterativeHessian) else 1e-12
    for solver in [H, H.cholesky()] if shift else [H]:
        assert np.linalg.norm(dense @ solver.solve(b) - b) <= tolerance * np.linalg.norm(b)


@kinds
def test_definiteness_changes_at_the_least_eigenvalue(empty):
    H, dense = filled(empty(), 0.0)
    least = np.linalg.eigvalsh(dense)[0]
    assert H.shifted(-least + 1e-5).cholesky() is not None
    assert H.shifted(-least - 1e-5).cholesky() is None
    z = H.lowest_eigenvector()
    assert z @ dense @ z == pytest.approx(least, rel=1e-5)


@kinds
def test_a_singular_matrix_is_reported(empty):
    H = empty()
    H.add(np.linspace(0.1, 0.7, N - 1), Chain(np.diff(np.eye(N), axis=0), (1.0, Part(0, N))))
    with pytest.raises(SingularMatrix):
        H.solve(np.ones(N))


def test_an_unfinished_test_of_definiteness_proves_no_minimum(monkeypatch):
    monkeypatch.setattr(iterative, "MOST_PRODUCTS", 2)
    assert not filled(IterativeHessian(N), 9.0)[0].cholesky().is_certain


def test_a_dense_hessian_gives_the_same_products_once_it_is_formed():
    A, H = np.random.default_rng(0).standard_normal((40, 6)), DenseHessian(6)
    H.add(2.0, Chain(A, (1.0, Part(0, 6))))
    for v in [*np.eye(6), *np.eye(6)]:
        np.testing.assert_allclose(H @ v, 2 * A.T @ (A @ v))
    assert H.matrix is not None
    np.testing.assert_allclose(H.shifted(1.0) @ v, 2 * A.T @ (A @ v) + v)


@pytest.mark.parametrize(
    "method", ["damped-newton", "modified-newton", "trust-dogleg", "trust-exact"]
)
def test_methods_reach_the_same_point_by_conjugate_gradients(method, monkeypatch):
    S = scattered(450, 150)
    monkeypatch.setattr(structure, "MOST_DENSE", 0)
    monkeypatch.setattr(structure, "MOST_ELIMINATED", 0)
    solver = symopt.generate("log(sum(exp(S x))) + norm(x - 1)^2", method, let={"S": S})
    result = solver(np.zeros(150), tol=1e-10)
    shares = np.exp(S @ result.x) / np.exp(S @ result.x).sum()
    assert "H = IterativeHessian" in solver.source
    assert (result.success, result.point) == (True, "minimum")
    np.testing.assert_allclose(S.T @ shares, 2 * (1 - result.x), atol=1e-9)
