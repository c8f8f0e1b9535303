"""Constrained analysis. Expected values are textbook ones, or worked out by hand."""

import pytest
import sympy
from sympy import Matrix, Rational, sqrt

from symopt import analyze

HALF = Rational(1, 2)


def found(formula, *constraints, **options):
    analysis = analyze(formula, subject_to=constraints, **options)
    return {tuple(p.x): (p.point, *p.multipliers) for p in analysis.points}


def prose(formula, *constraints, lang="en"):
    return " ".join(analyze(formula, subject_to=constraints).render(lang=lang).split())


def test_a_linear_function_on_the_circle(symopt_command):
    arguments = ("analyze", "x + sqrt(3)y", "--subject-to", "x^2 + y^2 = 1")
    document = symopt_command(*arguments, "--format", "json").json
    assert document["complete"] and document["constraint_qualification"]
    assert [[p[key] for key in ("x", "f", "point", "multipliers")] for p in document["points"]] == [
        [["-1/2", "-sqrt(3)/2"], "-2", "minimum", ["-1"]],
        [["1/2", "sqrt(3)/2"], "2", "maximum", ["1"]],
    ]
    text = symopt_command(*arguments).prose
    assert "L = x + √3·y − λ₁(x² + y² − 1)" in text and "ZᵀWZ = 8" in text
    assert "closed and bounded, so a global minimum exists" in text
    assert "严格局部极小点" in symopt_command(*arguments, "--lang", "zh").out


def test_the_conventions_for_multipliers():
    assert found("x^2", "x >= 1") == {(1,): ("minimum", 2)}
    assert found("x^2", "1 <= x") == {(1,): ("minimum", 2)}
    assert found("x^2", "1 = x") == {(1,): ("minimum", -2)}
    assert found("x^2", "x >= 1", multiplier_sign="plus") == {(1,): ("minimum", -2)}
    assert found("max 3x", "x <= 2") == {(2,): ("maximum", 3)}
    assert found("max xy", "x + y = 2") == {(1, 1): ("maximum", -1)}
    assert analyze("max 3x", subject_to="x <= 2").points[0].f == 6


def test_each_active_set_is_worked():
    problem = ("(x - 3)^2 + (y - 2)^2", "x^2 + y^2 <= 5", "x + 2y <= 4", "x >= 0", "y >= 0")
    assert found(*problem) == {(2, 1): ("minimum", Rational(1, 3), Rational(2, 3), 0, 0)}
    text = prose(*problem)
    assert "Case 1: no inequality active" in text and "Case 6: c₁, c₂ active" in text
    assert "not feasible, as c₁(x) = −8 < 0" in text and "has the wrong sign" in text
    assert "every KKT point is a global minimum" in text


@pytest.mark.parametrize(
    ("formula", "constraints", "kind"),
    [
        ("x^2 - y^2", ["y = 0"], "minimum"),
        ("y - x^2", ["y >= 0"], "saddle"),
        ("y - x^4", ["y >= 0"], "saddle"),
        ("y", ["y = x^4"], "minimum"),
        ("y", ["y = x^3"], "saddle"),
        # Weakly active constraints: the cone decides, not the tangent space.
        ("x^2 + y^2 + 4xy", ["x >= 0", "y >= 0"], "minimum"),
        ("x^2 + y^2 - 4xy", ["x >= 0", "y >= 0"], "saddle"),
        ("y^2 - x^2", ["x >= 0"], "saddle"),
        ("-x^2 - y^2", ["x >= 0"], "maximum"),
        ("xy", ["x >= 0"], "saddle"),
        ("x^3 + y^2", ["x >= 0"], "minimum"),
        ("x^3 + y^2", ["y >= 0"], "saddle"),
        ("y^2 - x^2", ["x >= 0", "x <= 0"], "minimum"),
    ],
)
def test_the_second_order_test_at_the_origin(formula, constraints, kind):
    assert found(formula, *constraints)[0, 0][0] == kind


@pytest.mark.parametrize(
    ("formula", "constraints", "point"),
    [
        ("x", ["y^2 = x^3"], [0, 0]),
        ("-x", ["(1 - x)^3 - y >= 0", "y >= 0"], [1, 0]),
        ("y", ["(x - 1)^2 + y^2 = 1", "(x - 2)^2 + y^2 = 4"], [0, 0]),
    ],
)
def test_a_minimum_where_the_constraint_qualification_fails(formula, constraints, point):
    analysis = analyze(formula, subject_to=constraints)
    assert not analysis.points and analysis.constraint_qualification is False
    assert [(list(p.x), p.point) for p in analysis.irregular_points] == [(point, "minimum")]
    text = " ".join(analysis.render().split())
    assert "constraint qualification (LICQ) fails" in text and "has no minimum" not in text


def test_an_equality_constrained_qp():
    Q, A = Matrix([[6, 2, 1], [2, 5, 2], [1, 2, 4]]), Matrix([[1, 0, 1], [0, 1, 1]])
    bound = {"Q": Q.tolist(), "A": A.tolist(), "c": [-8, -3, -3], "b": [3, 0]}
    analysis = analyze("1/2 x^T Q x + c^T x", subject_to="A x = b", let=bound)
    (point,) = analysis.points
    assert (list(point.x), list(point.multipliers), point.point) == ([2, -1, 1], [3, -2], "minimum")
    assert analysis.kkt_matrix == Matrix(sympy.BlockMatrix([[Q, -A.T], [A, sympy.zeros(2)]]))
    assert analysis.reduced_hessian == Matrix([13])
    assert "ZᵀQZ = 13" in analysis.render()


def test_a_singular_reduced_hessian():
    assert "has no minimum" in prose("x + y^2", "y = 1")
    (line,) = analyze("(x + y)^2 + z^2", subject_to="z = 1").families
    assert (line.dimension, line.point, line.samples[0].f) == (1, "minimum", 1)


def test_dependent_constraints_are_named():
    constraints = ["x + y = 1", "x - y = 0", "3x + y = 2"]
    analysis = analyze("x^2 + y^2", subject_to=constraints)
    assert (analysis.dependent, analysis.inconsistent) == ([2], [])
    assert found("x^2 + y^2", *constraints) == {(HALF, HALF): ("minimum", 1, 0, 0)}
    assert "c₃ = 2c₁ + c₂, the constraint c₃ is dependent" in prose("x^2 + y^2", *constraints)


@pytest.mark.parametrize(
    ("constraints", "conflict"),
    [
        (["x = y", "x + y = 1", "2x + 2y = 3"], [1, 2]),
        (["x + y >= 3", "x >= -5", "x <= 1", "y <= 1"], [0, 2, 3]),
        (["x^2 + y^2 <= 1", "y = 0", "x = 2"], [0, 2]),
    ],
)
def test_inconsistent_constraints_are_named(constraints, conflict):
    analysis = analyze("x^2 + y^2", subject_to=constraints)
    assert (analysis.inconsistent, analysis.points) == (conflict, [])
    assert "No point is feasible" in analysis.render()


def test_an_optimal_edge_is_a_set():
    analysis = analyze("max x + y", subject_to=["x + y <= 1", "x >= 0", "y >= 0"])
    (edge,) = analysis.families
    x, y = analysis.problem.variables
    assert x + y - 1 in edge.equations and {x, y} <= set(edge.conditions)
    assert (edge.point, analysis.complete) == ("maximum", False)


def test_a_kink_of_a_constraint_is_not_passed_over():
    analysis = analyze("x^2 + y", subject_to="abs(x) + y = 1")
    assert not analysis.complete
    assert [list(point.x) for point in analysis.irregular_points] == [[0, 1]]


def test_parameters_and_constants():
    p, q, m, V = sympy.symbols("p q m V")
    assert found("max xy", "p x + q y = m", param="p,q,m") == {
        (m / (2 * p), m / (2 * q)): ("maximum", -m / (2 * p * q))
    }
    (can,) = analyze("2pi r^2 + 2pi r h", subject_to="pi r^2 h = V", param="V", vars="r,h").points
    assert (list(can.x.subs(V, 2 * sympy.pi)), can.point) == ([1, 2], "minimum")


def test_entropy_is_found_by_search_and_verified():
    third = Rational(1, 3)
    assert found("x log(x) + y log(y) + z log(z)", "x + y + z = 1") == {
        (third, third, third): ("minimum", 1 - sympy.log(3))
    }


def test_the_nearest_and_farthest_points_of_an_ellipse():
    points = found("x^2 + y^2 + z^2", "x + y + z = 1", "x^2 + y^2 = z")
    near, far = (-1 + sqrt(3)) / 2, (-1 - sqrt(3)) / 2
    assert {x: rest[0] for x, rest in points.items()} == {
        (near, near, 2 - sqrt(3)): "minimum",
        (far, far, 2 + sqrt(3)): "maximum",
    }
