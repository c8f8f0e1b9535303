import re
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sympy import Rational, cos, exp, log, sin, sqrt

import symopt
from symopt.explain.expressions import Printer
from symopt.explain.plain import plain
from symopt.notation.values import read_symmetric, read_value, read_vector

x, y, z, x1, x2, x3 = sympy.symbols("x y z x1 x2 x3")


@pytest.mark.parametrize(
    "text",
    [
        "2*x1**2 + x2**2",
        "2x1^2+x2^2",
        "2x₁² + x₂²",
        "2x_1^2+x_{2}^{2}",
        "min f(x) = 2x1^2 + x2^2",
        "f(x1, x2) = 2×x1² + x2·x2",
        "２（x1）^2\u00a0+\u00a0x2^2",
        r"$\min_{x \in \mathbb{R}^2} f(x) = 2x_1^2 + \left(x_2\right)^2$",
        r"\tfrac42 x_1^2 + \frac{x_2^3}{x_2}",
        "minimize 3x1^2 − (x1^2 − x2^2)",
        "2𝑥₁² + 𝑥₂²",
        "2x^2_1 + x^{2}_{2}",
        "min z = 2x²₁ + x2^2",
        r"\operatorname{argmin}_{x_1, x_2} 2x1^2 + x2^2",
        "求 min 2x1^2 + x2^2",
    ],
)
def test_spellings_of_one_objective(text):
    assert symopt.Problem(text).objective == 2 * x1**2 + x2**2


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x1x2", x1 * x2),
        ("2x1+3x2", 2 * x1 + 3 * x2),
        ("x(x-1)", x * (x - 1)),
        ("xy", x * y),
        ("sin x cos y", sin(x) * cos(y)),
        ("sin 2x", sin(2 * x)),
        ("sin^2 x + sin(x)^2", 2 * sin(x) ** 2),
        ("sin x^2", sin(x**2)),
        ("xsin(y)", x * sin(y)),
        ("sin x e^x", sin(x) * exp(x)),
        (r"\log\sum_{i=1}^2 e^{x_i}", log(exp(x1) + exp(x2))),
        (r"\pi\mathbf{x}", sympy.pi * x),
        ("x log x", x * log(x)),
        ("log x/2", log(x) / 2),
        ("log_2 x", log(x) / log(2)),
        ("1/2x^2", x**2 / 2),
        ("2e1x", 20 * x),
        ("x^2y", x**2 * y),
        ("e^-x", exp(-x)),
        ("-x^2", -(x**2)),
        ("2^x^2", 2 ** (x**2)),
        ("0.1x", x / 10),
        ("1½x", 3 * x / 2),
        ("√2x", sqrt(2) * x),
        (r"\sqrt[3]{x} + \sqrt{y}", x ** Rational(1, 3) + sqrt(y)),
        (r"\frac{1}{2}x + \frac{y}2", x / 2 + y / 2),
        (r"\mathrm{e}^{x}\cdot\ln y", exp(x) * log(y)),
        ("exp[-x]", exp(-x)),
        ("2[x + y]", 2 * x + 2 * y),
        ("|x| + |y - |z||", abs(x) + abs(y - abs(z))),
        ("max(x, y)", sympy.Max(x, y)),
        ("sum((x[i] - i)^2, i=1..3)", (x1 - 1) ** 2 + (x2 - 2) ** 2 + (x3 - 3) ** 2),
        (r"\sum_{i=1}^{3} i x_i^2 + x_1", x1**2 + 2 * x2**2 + 3 * x3**2 + x1),
        ("(x, y) [[2,1],[1,2]] (x, y)^T", x * (2 * x + y) + y * (x + 2 * y)),
    ],
)
def test_readings(text, expected):
    assert sympy.expand(symopt.Problem(text).objective - expected) == 0


@pytest.mark.parametrize(
    ("typed", "name"),
    [*((name, name) for name in ("E", "I", "S", "N", "beta", "gamma", "lambda")), ("λ", "lambda")],
)
def test_reserved_names_are_ordinary_variables(typed, name, symopt_command):
    data = symopt_command("derive", f"({typed} - 1)^2", "--format", "json").json
    assert data["variables"] == [name]
    assert sympy.sympify(data["gradient"][0]) == 2 * sympy.Symbol(name) - 2


@pytest.mark.parametrize(
    "text",
    [
        "min x1^2 + x2^2 s.t. x1 >= 0, x2 >= 0",
        "min x1^2 + x2^2 subject to x1, x2 ≥ 0",
        r"\min_{x \ge 0} x_1^2 + x_2^2",
        r"\begin{aligned} \min\quad & x_1^2 + x_2^2 \\"
        r" \text{s.t.}\quad & x_1 \ge 0, \\ & x_2 \ge 0. \end{aligned}",
    ],
)
def test_constraints_written_with_the_objective(text):
    problem = symopt.Problem(text)
    assert (problem.objective, problem.variables) == (x1**2 + x2**2, (x1, x2))
    assert [(str(c.function.expression), c.is_equality) for c in problem.constraints] == [
        ("x1", False),
        ("x2", False),
    ]


def test_e_is_a_variable_only_when_declared():
    e = sympy.Symbol("e")
    assert symopt.Problem("e^x", vars="x,e").objective == e**x


def test_variables_sort_naturally_unless_ordered():
    assert [v.name for v in symopt.Problem("x10 + x2 + a").variables] == ["a", "x2", "x10"]
    assert symopt.Problem("x + y^2", vars="y,x").gradient == sympy.Matrix([2 * y, 1])


def test_declared_names_match_before_letters():
    rate = sympy.Symbol("rate")
    assert (
        symopt.Problem("2rate^2 + lam rate", vars="rate", let={"lam": 3}).objective
        == 2 * rate**2 + 3 * rate
    )


@pytest.mark.parametrize(
    "text", ["1/2 x^T Q x - b^T x", "½x'Qx − dot(b, x)", r"\frac12 x^\top Q x - b^{T}x"]
)
def test_matrix_form(text):
    problem = symopt.Problem(text, let={"Q": np.array([[2, 1], [1, 4]]), "b": "(1, 0.5)^T"})
    assert sympy.expand(problem.objective) == x1**2 + x1 * x2 + 2 * x2**2 - x1 - x2 / 2


def test_rows_of_data_and_a_length_taken_from_the_start():
    problem = symopt.Problem(
        "sum((dot(A[i], x) - b[i])^2, i=1..2)", let={"A": "1,2,3;4,5,6", "b": [7, 8]}
    )
    assert (
        problem.objective == (x1 + 2 * x2 + 3 * x3 - 7) ** 2 + (4 * x1 + 5 * x2 + 6 * x3 - 8) ** 2
    )
    assert list(symopt.solve("sum((x[i] - i)^2, i=1..n)", [0, 0, 0]).x) == [1, 2, 3]


def test_deeply_nested_functions_are_read_once():
    assert symopt.Problem("sin(" * 45 + "x" + ")" * 45).objective.count(sin) == 45


def test_derivatives_that_explode_are_not_printed():
    nested = "sin(" * 40 + "xy" + ")" * 40
    assert "too long to print" in symopt.solve(nested, [1, 1], steps=0).render()
    with pytest.raises(symopt.InputError, match="limit of 10000"):
        symopt.derive(nested).render("json")


@pytest.mark.parametrize("A", ["[[1, 2]]", [[1, 2]], np.array([[1, 2]])], ids=repr)
def test_a_matrix_of_one_row(A):
    problem = symopt.Problem(
        "sum(dot(A[i], x)^2, i=1..m) + A[1, 2]", let={"A": A}, subject_to="Ax = 3"
    )
    assert problem.objective == (x1 + 2 * x2) ** 2 + 2
    assert str(problem.constraints[0].function.expression) == "x1 + 2*x2 - 3"


def test_limits_come_from_the_data_or_are_asked_for():
    assert symopt.Problem("sum((y - b[i])^2, i=1..m)/m", let={"b": [1, 3]}).gradient[0] == 2 * y - 4
    assert symopt.Problem("sum(x[i+1]^2, i=1..n-1) + x[1]", let={"n": 1}).variables == (x1,)
    with pytest.raises(symopt.InputError, match="--let m="):
        symopt.Problem("sum(x[i], i=1..m)")


def test_an_entry_of_a_product():
    assert symopt.Problem("(A x)[2]", let={"A": "1,2;3,4"}).objective == 3 * x1 + 4 * x2


def test_an_index_sets_the_length_only_where_nothing_uses_more():
    assert len(symopt.Problem("x[1]^2 + x[3]").variables) == 3
    assert len(symopt.Problem("x[1]^2 + sum(x^4)", let={"n": 10}).variables) == 10
    with pytest.raises(symopt.InputError, match="length of the vector x is unknown"):
        symopt.Problem("x[1]^2 + sum(x^4)")


def test_a_sympy_expression_keeps_its_symbols():
    u = sympy.Symbol("u", positive=True)
    problem = symopt.Problem(0.1 * u**2 + y)
    assert problem.gradient == sympy.Matrix([u / 5, 1])


def test_max_keeps_the_sign_of_f():
    solution = symopt.solve("max 3 - (x-1)^2", 0)
    assert (list(solution.x), solution.f, solution.point, solution.success) == (
        [1],
        3,
        "maximum",
        True,
    )
    assert list(solution.iterates[0].gradient) == [2]


@pytest.mark.parametrize(
    "given",
    [
        "1/2,-3",
        "(1/2, -3)^T",
        "[0.5 -3]",
        "0.5 -3",
        "（½，−3）",
        "1/2;-3",
        r"\begin{pmatrix} \frac12 \\ -3 \end{pmatrix}",
        (0.5, -3),
        [Fraction(1, 2), "-3"],
        np.array([0.5, -3], dtype=np.float32),
    ],
)
def test_vectors(given):
    assert read_vector(given) == sympy.Matrix([Rational(1, 2), -3])


@pytest.mark.parametrize(
    "given",
    [
        "[[2,0],[0,1]]",
        "2,0;0,1",
        "diag(2,1)",
        "[2 0; 0 1]",
        "[[2 0] [0 1]]",
        r"\begin{bmatrix} 2 & 0 \\ 0 & 1 \\ \end{bmatrix}",
        np.diag([2.0, 1.0]),
    ],
)
def test_matrices(given):
    assert read_symmetric(given) == sympy.diag(2, 1)


def test_a_float_is_its_shortest_decimal():
    assert read_value(0.1) == Rational(1, 10)


@pytest.mark.parametrize(
    ("text", "cause", "column"),
    [
        ("x(x+1", "never closed", 1),
        ("x^^2", "unexpected '^'", 2),
        ('len("abc")+x', "unknown function 'len'", 0),
        ("1 + sinc(x)", "unknown function 'sinc'", 4),
        ("x + 1)", "no partner", 5),
        ("x +", "ends too early", 3),
        ("x 1 + x 2", "operator is missing", 2),
        ("x² ; import os", "", None),
        ("x + 1.2.3", "unexpected", 7),
        ("1 - x(1)^2", "x[1] for an entry", 5),
        ("sin 2(x + y)", "whole argument", 5),
        ("x^2 + y^2  (1.2)", "operator is missing", 11),
        ("Sin x", "did you mean sin", 0),
        ("x^2 where x > 0", "reads as a word", 4),
        (r"\min_{x \in [1,2]} x^2", "--subject-to", 6),
        (r"\min_{x \in \mathbb{Z}} x^2", "--subject-to", 6),
        ("x + 1/0", "no real value", 4),
        ("x + sqrt(-1)", "no real value", 4),
        (r"x + \foo{2}", "unknown LaTeX command", 4),
        ("__import__('os')", "", None),
    ],
)
def test_errors_point_at_the_place(text, cause, column):
    with pytest.raises(symopt.InputError, match=re.escape(cause) or None) as caught:
        symopt.Problem(text)
    if column is not None:
        assert str(caught.value).splitlines()[1:] == [f"  {text}", f"  {' ' * column}^"]


@pytest.mark.parametrize(
    "text",
    [
        "x + 9^9^9^9",
        "(x+y)^1000000",
        "(2x)^(10^12)",
        "x + 1e999999999",
        "x + exp(10^9 log 9)",
        "x + exp(exp(exp(100)))",
        "(" * 10_000 + "x" + ")" * 10_000,
        "-" * 10_000 + "x",
        "x^" * 10_000 + "x",
        "x+" * 100_000 + "x",
        "sum(x^i, i=1..10^9)",
    ],
    ids=lambda text: text[:20],
)
def test_input_past_a_limit_is_refused(text):
    with pytest.raises(symopt.InputError, match=r"limit of \d+|at most \d+"):
        symopt.derive(text)


NAMES = [
    sympy.Symbol(name, real=True)
    for name in ("x", "y", "p", "i", "x1", "x12", "gamma", "lambda", "T", "x_a")
]
LEAVES = st.sampled_from([*NAMES, sympy.pi, sympy.E]) | st.fractions(
    -20, 20, max_denominator=6
).map(Rational)
EXPONENTS = st.sampled_from(
    [2, 3, -1, -2, Rational(1, 2), Rational(-1, 2), Rational(3, 2), NAMES[1]]
)
FORMULAS = st.recursive(
    LEAVES,
    lambda inner: st.one_of(
        st.builds(sympy.Add, inner, inner),
        st.builds(sympy.Mul, inner, inner),
        st.builds(sympy.Pow, inner.filter(lambda e: e.free_symbols), EXPONENTS),
        st.builds(
            lambda f, e: f(e),
            st.sampled_from([sin, cos, exp, log, sympy.atan, sympy.Abs]),
            inner.filter(lambda e: e.free_symbols),
        ),
    ),
    max_leaves=8,
)


@settings(max_examples=300)
@given(FORMULAS)
def test_a_printed_formula_reads_back_as_itself(formula):
    assume(
        formula.free_symbols
        and not formula.has(sympy.I, sympy.re, sympy.im, sympy.arg, sympy.conjugate)
    )
    assume(not any(p.base.is_nonpositive for p in formula.atoms(sympy.Pow) if not p.exp.is_Integer))
    names = [symbol.name for symbol in NAMES]
    read = symopt.Problem(plain(Printer()(formula)), vars=names).function.expression
    # SymPy multiplies 2(x + 1) out when it is built, so equal formulas can differ by that much.
    assert read == formula or sympy.expand_mul(read) == sympy.expand_mul(formula)


@settings(max_examples=400)
@given(st.text(alphabet="xy12 +-*/^()[]{},;|_.=<'e\\²₁√Tsinlogmax", max_size=14))
def test_any_text_is_read_or_refused(text):
    try:
        problem = symopt.Problem(text)
        assert len(problem.gradient) == len(problem.variables)
    except symopt.InputError as error:
        assert str(error)
