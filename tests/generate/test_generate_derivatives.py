"""Generated derivatives, against numerical differentiation at 40 digits."""

import math

import mpmath
import numpy as np
import pytest
import sympy

import symopt
from symopt.codegen import solver as solver_module

x, y = sympy.symbols("x y", real=True)
POINT = (0.3, 0.7)
INNER = x * y + x / 2
FUNCTIONS = "exp log sqrt sin cos tan cot asin acos atan sinh cosh tanh asinh atanh Abs"
FORMULAS = [
    *(y * getattr(sympy, name)(INNER) for name in FUNCTIONS.split()),
    sympy.acosh(2 + INNER),
    x**y + 2**INNER + INNER ** sympy.Rational(-3, 2) + (x - y) ** -3,
    x / (1 + y**2) - (x * y - 3) ** 5 / y,
    sympy.Max(x**2, y**3, -x) * sympy.Min(x * y, 2) + sympy.sign(x - y) * x**2,
    sympy.Piecewise((sympy.log(x - y), x > y), (INNER**2 * sympy.exp(INNER**2), True)) ** 2,
    sympy.log(2 * sympy.exp(x * y) + sympy.exp(x - y) + 3) * (1 + sympy.exp(INNER)) ** -y,
]


def expected_derivatives(formula):
    f = sympy.lambdify((x, y), formula, "mpmath")
    with mpmath.workdps(40):
        orders = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (1, 1), (0, 2)]
        return [float(mpmath.diff(f, POINT, order)) for order in orders]


def derivatives(solver):
    return [solver.fun(POINT), *solver.jac(POINT), *solver.hess(POINT).ravel()]


@pytest.mark.parametrize("formula", FORMULAS, ids=str)
def test_every_function(formula, monkeypatch):
    expected = expected_derivatives(formula)
    problem = symopt.Problem(formula)
    symbolic = [problem.objective, *problem.gradient, *problem.hessian]
    values = [float(each.subs({x: POINT[0], y: POINT[1]})) for each in symbolic]
    assert values == pytest.approx(expected, rel=1e-12)
    for most_unrolled in (12, 0):
        monkeypatch.setattr(solver_module, "MOST_UNROLLED", most_unrolled)
        solver = symopt.generate(problem)
        assert derivatives(solver) == pytest.approx(expected, rel=1e-12)
        assert solver.hessp(POINT, [2, -1]) == pytest.approx(solver.hess(POINT) @ [2, -1])


@pytest.mark.parametrize(
    "term",
    [
        lambda t: (x * sympy.exp(-t * y) - sympy.sin(t)) ** 2,
        lambda t: x * y * sympy.log(1 + sympy.exp(t * x - y)),
        lambda t: sympy.Abs(t - y) ** (2 + x) * sympy.atan(t * x) + sympy.Max(t * x, y) ** 2,
    ],
)
def test_terms_of_one_shape_are_derived_once(term):
    formula = sympy.Add(*(term(sympy.Rational(k, 13)) for k in range(40)))
    solver = symopt.generate(formula)
    assert "COLUMN_1" in solver.source
    assert derivatives(solver) == pytest.approx(expected_derivatives(formula), rel=1e-11)


def test_second_derivatives_of_kinks_evaluate():
    assert symopt.generate("max(0, x)^2").hess([2]) == [[2]]
    assert symopt.generate("max(0, x)^2").hess([-2]) == [[0]]
    cubed = symopt.generate("abs(x)^3")
    assert [cubed.hess([t]).item() for t in (-2, 0, 1)] == [12, 0, 6]


def test_integers_do_not_overflow():
    assert symopt.generate("x^4").fun(np.array([100000])) == 1e20
    assert symopt.generate("x*log(10^20 + 1)").jac([1]) == pytest.approx(20 * math.log(10))


def test_constant_entries_fill_the_hessian():
    solver = symopt.generate("x^3 + y^2")
    for a in (-1, 0, 2):
        assert solver.hess([a, 5]).tolist() == [[6 * a, 0], [0, 2]]


def test_a_grid_gives_a_value_at_each_point():
    solver = symopt.generate("x^3 + y^2")
    x, y = grid = np.meshgrid([-1, 0, 2], [5, 7])
    assert np.array_equal(solver.fun(grid), x**3 + y**2)
    assert np.array_equal(solver.jac(grid), [3 * x**2, 2 * y])
    assert np.array_equal(solver.hess(grid), [[6 * x, 0 * x], [0 * x, 0 * x + 2]])
    assert np.array_equal(solver.hessp(grid, [1, 3]), [6 * x, 0 * x + 6])
    assert solver.fun([[2], [1]]) == 9


@pytest.mark.parametrize(
    ("term", "exact"),
    [
        ("exp(X)/(1 + exp(X))", lambda t: sympy.exp(t) / (1 + sympy.exp(t))),
        ("X exp(X)/(2 + exp(X))^2", lambda t: t * sympy.exp(t) / (2 + sympy.exp(t)) ** 2),
        ("log(1/(1 + exp(-X)))", lambda t: -sympy.log(1 + sympy.exp(-t))),
        ("log(3exp(X)/(1 + exp(X)))", lambda t: sympy.log(3 / (1 + sympy.exp(-t)))),
        ("log(cosh(X))", lambda t: sympy.log(sympy.cosh(t))),
    ],
)
@pytest.mark.parametrize("n", [1, 20])
def test_quotients_of_exponentials_do_not_overflow(term, exact, n):
    solver = symopt.generate(f"sum({term.replace('X', '(x[i])')}, i=1..{n})")
    t = sympy.Symbol("t")
    for at in (-1000, -2, 0, 1, 1000):
        x = np.full(n, at)
        expected = [float(exact(t).diff(t, k).subs(t, sympy.Float(at, 30))) for k in range(3)]
        found = [solver.fun(x) / n, solver.jac(x)[0], solver.hess(x)[0, 0]]
        assert found == pytest.approx(expected, rel=1e-13, abs=1e-14)


def test_sums_of_exponentials_do_not_overflow():
    softplus = symopt.generate("log(1 + exp(x))")
    assert (softplus.fun([1000]), softplus.jac([1000]), softplus.hess([1000])) == (1000, 1, 0)
    assert (softplus.fun([-1000]), softplus.jac([-1000])) == (0, 0)
    largest = symopt.generate("log(exp(x) + exp(y))")
    assert largest.fun([900, 900]) == pytest.approx(900 + math.log(2), rel=1e-15)
    assert largest.jac([-900, -900]).tolist() == [0.5, 0.5]
    assert symopt.generate("1/(1 + exp(x))").fun([1000]) == 0


@pytest.mark.parametrize(
    ("formula", "outside"),
    [("x^(1/3)", -8), ("sqrt(x)^2", -1), ("x/x + x", 0), ("log(x)", 0), ("x^x", -2)],
)
def test_the_domain_is_that_of_the_formula_as_typed(formula, outside):
    solver = symopt.generate(formula)
    assert solver.fun([outside]) == math.inf
    assert np.isnan(solver.jac([outside])).all()
    assert math.isfinite(solver.fun([2]))
    with pytest.raises(symopt.InputError, match="outside the domain"):
        solver([outside])


def test_numbers_stay_outside_brackets():
    a, b = sympy.symbols("x y")
    gradient = symopt.Problem("100(y - x^2)^2 + (1 - x)^2").gradient
    assert gradient[0] == -400 * a * (b - a**2) + 2 * a - 2
