"""Each case of each strategy is what it says, judged by SymPy and NumPy alone."""

import numpy as np
import pytest
import sympy
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

from symopt import InputError, theory
from symopt.arithmetic.arrays import Vector
from symopt.arithmetic.system import Arithmetic
from symopt.theory.objective import KnownObjective
from symopt.theory.smooth import SHAPES, U
from symopt.theory.strategies import matrices
from symopt.theory.strategies.subproblems import ANY

few = settings(max_examples=6)


def eigenvalues(B):
    return sorted(sympy.roots(B.charpoly(), multiple=True))


def is_extreme(value):
    return not sympy.Rational(1, 50) < value < 500


MATRIX_CASES = {
    "definite": lambda e: e[0] > 0,
    "repeated-eigenvalues": lambda e: e[0] > 0 and len(set(e)) < len(e),
    "ill-conditioned": lambda e: e[0] > 0 and e[-1] / e[0] >= 1000,
    "bad-scaling": lambda e: e[0] > 0 and is_extreme(e[0]),
    "indefinite": lambda e: e[0] < 0 < e[-1],
    "singular": lambda e: e[0] == 0 < e[-1],
    "negative-definite": lambda e: e[-1] < 0,
    "zero-matrix": lambda e: e[0] == e[-1] == 0,
}


@pytest.mark.parametrize("case", matrices.SYMMETRIC)
@few
@given(data=st.data())
def test_each_matrix_case_is_reached(case, data):
    B = data.draw(theory.symmetric_matrices(case=case))
    assert B.is_symmetric()
    assert all(entry.is_Rational for entry in B)
    assert MATRIX_CASES[case](eigenvalues(B))


@few
@given(theory.spd_matrices(spectrum=[1, "1/3", 0.5, 1]))
def test_a_chosen_spectrum_is_kept(B):
    assert eigenvalues(B) == [sympy.Rational(1, 3), sympy.Rational(1, 2), 1, 1]


def test_matrices_are_not_all_diagonal():
    assert find(theory.spd_matrices(3), all, settings=settings(phases=[Phase.generate])).shape == (
        3,
        3,
    )


def square(v):
    return v.dot(v)


def newton_square(g, B):
    return square(B.solve(g))


def corner_square(g, B):
    return square(g) ** 3 / g.dot(B * g) ** 2


def share_along_lowest(g, B, radius, e):
    """Of g, along the lowest eigenvectors; and whether the rest leaves the step inside."""
    shifted = B - e[0] * sympy.eye(B.rows)
    inverse = shifted.pinv()
    return square(g - shifted * inverse * g), square(inverse * g) < radius**2


SUBPROBLEM_CASES = {
    **{name: lambda g, B, r, e, name=name: MATRIX_CASES[name](e) for name in MATRIX_CASES},
    "interior": lambda g, B, r, e: e[0] > 0 and newton_square(g, B) < r**2,
    "boundary": lambda g, B, r, e: e[0] > 0 and newton_square(g, B) > r**2,
    "newton-on-boundary": lambda g, B, r, e: e[0] > 0 and newton_square(g, B) == r**2,
    "cauchy-on-boundary": lambda g, B, r, e: e[0] > 0 and corner_square(g, B) == r**2,
    "second-leg": lambda g, B, r, e: corner_square(g, B) < r**2 < newton_square(g, B),
    "generic": lambda g, B, r, e: g.rows == B.rows and B.is_symmetric(),
    "zero-gradient": lambda g, B, r, e: not any(g),
    "negative-curvature": lambda g, B, r, e: g.dot(B * g) < 0,
    "zero-curvature": lambda g, B, r, e: any(g) and any(B) and g.dot(B * g) == 0,
    "hard-case": lambda g, B, r, e: e[0] < 0 and share_along_lowest(g, B, r, e) == (0, True),
    "nearly-hard-case": lambda g, B, r, e: (
        e[0] < 0 and 0 < share_along_lowest(g, B, r, e)[0] <= (r / 100) ** 2
    ),
}


@pytest.mark.parametrize("case", ANY)
@few
@given(data=st.data())
def test_each_subproblem_case_is_reached(case, data):
    g, B, radius = data.draw(theory.subproblems(case=case))
    assert radius > 0
    assert any(g) == (case != "zero-gradient")
    assert SUBPROBLEM_CASES[case](g, B, radius, eigenvalues(B))


@settings(max_examples=25)
@given(theory.subproblems(definite=True) | theory.subproblems(1, definite=True))
def test_definite_subproblems_are_definite(subproblem):
    assert np.linalg.eigvalsh(np.array(subproblem.B, dtype=float))[0] > 0


@pytest.mark.parametrize("name", SHAPES)
def test_each_shape_keeps_within_its_constants(name):
    psi, least, most, third, domain = SHAPES[name]
    u = np.linspace(-30, 30, 60001)
    u = u if domain is None else u[sympy.lambdify(U, domain)(u) > 1e-9]
    value, second, change = (sympy.lambdify(U, psi.diff(U, k))(u) for k in (0, 2, 3))
    assert psi.subs(U, 0) == psi.diff(U).subs(U, 0) == 0
    assert value.min() >= -1e-12
    assert second.min() >= float(least) - 1e-12
    assert most is None or second.max() <= most + 1e-12
    assert third is None or abs(change).max() <= third + 1e-12


@pytest.mark.parametrize(
    "functions",
    [
        *(theory.strongly_convex_functions(2, case=c) for c in ("rational", "square-root")),
        *(theory.self_concordant_functions(2, case=c) for c in ("log-barrier", "entropy")),
        theory.nonconvex_functions(2),
        theory.quadratics(),
    ],
)
@settings(max_examples=3)
@given(data=st.data())
def test_every_form_of_a_function_agrees_with_its_expression(functions, data):
    f = data.draw(functions)
    x = data.draw(theory.points(f))
    gradient = sympy.Matrix([f.expression]).jacobian(f.variables)
    at = dict(zip(f.variables, x, strict=True))
    parts = f.expression, gradient, gradient.jacobian(f.variables)
    expected = [np.array(part.xreplace(at).evalf(), dtype=float).ravel() for part in parts]
    arithmetic = Arithmetic(50)
    known, point = KnownObjective(f, arithmetic), Vector(map(arithmetic.number, x))
    worked = (
        [known.value(point)],
        known.gradient(point),
        [e for r in known.hessian(point) for e in r],
    )
    for wanted, in_floats, numbers in zip(expected, (f.fun, f.jac, f.hess), worked, strict=True):
        room = {"atol": 1e-11 * abs(wanted).max()}
        np.testing.assert_allclose(np.ravel(in_floats(np.array(x.flat(), float))), wanted, **room)
        np.testing.assert_allclose([float(number) for number in numbers], wanted, **room)
    spectrum = np.linalg.eigvalsh(expected[2].reshape(f.size, -1))
    assert f.m <= spectrum[0] + 1e-9 * abs(spectrum).max()
    assert f.M is None or spectrum[-1] <= f.M * (1 + 1e-9)


@few
@given(theory.nonconvex_functions())
def test_nonconvex_functions_have_negative_curvature(f):
    flank = np.array((f.centre + f.rows[0]).flat(), dtype=float)
    assert np.linalg.eigvalsh(f.hess(flank))[0] < 0


def test_a_barrier_is_infinite_outside_its_domain():
    f = theory.SmoothFunction([[0]], [0], "log-barrier", [[1]], [1])
    assert f.fun(np.array([2.0])) == f.fun(np.array([1.0])) == np.inf


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: theory.spd_matrices(0), "size: a whole number from 1"),
        (lambda: theory.spd_matrices(case="singular"), "unknown"),
        (lambda: theory.spd_matrices(spectrum=[1, -1]), "positive definite"),
        (lambda: theory.spd_matrices(3, spectrum=[1, 2]), "3 number"),
        (lambda: theory.symmetric_matrices(spectrum=["sqrt(2)"]), "rational"),
        (lambda: theory.symmetric_matrices(spectrum=[1], case="singular"), "not both"),
        (lambda: theory.subproblems(1, case="hard-case"), "from 2"),
        (lambda: theory.subproblems(case="hard-case", definite=True), "unknown"),
        (lambda: theory.SmoothFunction([[1]], [0], "well"), "needs rows"),
    ],
)
def test_bad_arguments_are_refused_at_once(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
