"""Each lemma, in the form that the proofs use, evaluated exactly on examples."""

import inspect

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import ImmutableMatrix, Implies, Rational, diag

from proofs import lemmas
from proofs.prover import matrices, scalars, vectors
from symopt import Problem, solve, theory
from symopt.arithmetic.budget import Budget
from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.system import Arithmetic
from symopt.calculus.function import Function
from symopt.formulas.least_squares import DampedFit
from symopt.theory.smooth import spectrum_of

u, v = vectors("u v")
A, J, T = matrices("A J T")
a, b, c = scalars("a b c")

examples = settings(max_examples=40, derandomize=True, database=None, deadline=None)
some_vectors = st.lists(st.integers(-4, 4), min_size=3, max_size=3).map(ImmutableMatrix)
semidefinite = theory.spd_matrices(3) | theory.symmetric_matrices(3, case="singular")


def hold(relations, values):
    arithmetic = Arithmetic(budget=Budget(digits=10**4), hands_over=False)
    read = Evaluation(arithmetic)
    known = {
        name: read.array(value, vector=value.cols == 1) if value.is_Matrix else read(value)
        for name, value in values.items()
    }
    at = Evaluation(arithmetic, known)
    return all(
        not at.holds(r.args[0]) or at.holds(r.args[1]) if isinstance(r, Implies) else at.holds(r)
        for r in relations
    )


@examples
@given(some_vectors, some_vectors, semidefinite)
def test_cauchy_schwarz(first, second, matrix):
    relations = lemmas.cauchy_schwarz(u, v, A) + lemmas.cauchy_schwarz(u, v)
    assert hold(relations, {u: first, v: second, A: matrix})


@examples
@given(some_vectors, some_vectors, theory.spd_matrices(3), semidefinite)
def test_definite(first, second, matrix, singular):
    for each in (matrix, matrix.inv()):
        assert hold(lemmas.definite(v, A, seen_by=[u]), {u: first, v: second, A: each})
    assert hold(lemmas.definite(v, A, strictly=False) + lemmas.definite(v), {v: first, A: singular})


@examples
@given(some_vectors, some_vectors)
def test_hoelder(first, second):
    assert hold(lemmas.hoelder(u, v), {u: first, v: second})


@examples
@given(some_vectors)
def test_coordinate(vector):
    assert hold(lemmas.coordinate(v), {v: vector})


@examples
@given(some_vectors, theory.symmetric_matrices(3))
def test_operator_norm(vector, matrix):
    norm = max(map(abs, spectrum_of(matrix)))
    assert hold(lemmas.operator_norm(A, a, v), {v: vector, A: matrix, a: norm})


@examples
@given(some_vectors, theory.spd_matrices(3))
def test_spectrum_bounds(vector, matrix):
    least, *_, most = spectrum_of(matrix)
    assert hold(lemmas.spectrum_bounds(A, a, b, v), {v: vector, A: matrix, a: least, b: most})


def along(f, x, d):
    """f(x), f(x + d), the gradient and d."""
    here, there = (dict(zip(f.variables, point, strict=True)) for point in (x, x + d))
    gradient = Function(f.expression, f.variables).gradient.xreplace(here)
    return {a: f.expression.xreplace(here), b: f.expression.xreplace(there), u: gradient, v: d}


rational = theory.strongly_convex_functions(3, case="rational") | theory.nonconvex_functions(3)


@settings(examples, max_examples=20)
@given(rational, some_vectors, some_vectors)
def test_taylor_lower(f, x, d):
    assert hold(lemmas.taylor_lower(a, b, u, v, c), along(f, x / 2, d / 3) | {c: f.m})


@settings(examples, max_examples=20)
@given(rational, some_vectors, some_vectors)
def test_taylor_upper(f, x, d):
    assert hold(lemmas.taylor_upper(a, b, u, v, c), along(f, x / 2, d / 3) | {c: f.M})


@settings(examples, max_examples=12)
@given(st.integers(1, 5), st.integers(1, 3), st.integers(-3, 3))
def test_line_minimum(weight, x, y):
    """The step on a quartic is an algebraic number, and the slope there exactly 0."""
    problem = Problem(f"x^4 + {weight}y^2 + x*y")
    first, second = solve(problem, [x, y], steps=1, exact_digits=800).iterates
    assert second.exact
    assert hold(lemmas.line_minimum(u, v), {u: second.gradient, v: first.direction})


@examples
@given(st.tuples(some_vectors, some_vectors, some_vectors), some_vectors, some_vectors, st.data())
def test_normal_equations(columns, r, seen, data):
    weights = ImmutableMatrix([data.draw(st.integers(1, 9)) for _ in range(3)])
    jacobian, (diagonal,) = ImmutableMatrix.hstack(*columns), vectors("diagonal")
    relations = lemmas.normal_equations(J, T, u, a, A, DampedFit(J, u, a, diagonal), v)
    values = {J: jacobian, T: jacobian.T, u: r, v: seen, A: diag(*weights), diagonal: weights}
    assert hold(relations, values | {a: Rational(data.draw(st.integers(1, 9)), 4)})


def test_a_lemma_fails_without_its_hypothesis():
    vector, indefinite = ImmutableMatrix([0, 1, 0]), diag(1, -1, 1)
    assert not hold(lemmas.definite(v, A), {v: vector, A: indefinite})
    assert not hold(lemmas.definite(v, A), {v: vector, A: diag(1, 0, 1)})
    assert not hold(lemmas.operator_norm(A, a, v), {v: vector, A: indefinite, a: Rational(1, 2)})


@pytest.mark.parametrize("name", sorted({n for t in theory.THEOREMS.values() for n in t.lemmas}))
def test_every_lemma_in_use_is_tested(name):
    assert inspect.isfunction(globals()[f"test_{name.replace('-', '_')}"])
