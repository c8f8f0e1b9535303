"""Subproblems, the trust-region loop, and least squares."""

from itertools import pairwise

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Matrix, Rational, diag, eye, sqrt

import symopt

ROSENBROCK = "100(y-x^2)^2 + (1-x)^2"
ROTATION = Matrix([[2, -1, 2], [2, 2, -1], [-1, 2, 2]]) / 3
TINY = Rational(1, 10**9)
DEGENERATE = {
    "interior": ([1, 2, 3], [1, 1, 1], 5),
    "on the boundary": ([1, 2, 4], [3, 8, 0], 5),
    "boundary": ([1, 2, 3], [4, 5, 6], 1),
    "indefinite": ([-2, 1, 3], [1, 1, 1], 2),
    "hard": ([-2, 1, 3], [0, 1, 1], 2),
    "hard, repeated": ([-2, -2, 3], [0, 0, 1], 1),
    "hard, just reaching": ([-2, 1, 3], [0, 9, 20], 5),
    "not hard after all": ([-2, 1, 3], [0, 30, 1], 1),
    "nearly hard": ([-2, 1, 3], [TINY, 1, 1], 2),
    "within rounding of hard": ([-2, 1, 3], [TINY**2, 1, 1], 2),
    "zero gradient": ([-1, 1, 2], [0, 0, 0], 3),
    "zero gradient, definite": ([1, 1, 2], [0, 0, 0], 3),
    "zero matrix": ([0, 0, 0], [1, 2, 2], 2),
    "singular, consistent": ([0, 1, 2], [0, 1, 1], 5),
    "singular, inconsistent": ([0, 1, 2], [1, 1, 1], 5),
    "badly scaled": ([-TINY, 1, 10**6], [1, 1, 1], 1000),
    "tiny": ([-TINY, TINY, 2 * TINY], [TINY, TINY, 0], 1),
}


def numbers(value):
    return np.array(Matrix([value]).evalf(30), dtype=float).squeeze()


def assert_optimal(g, B, radius, result):
    g, B, d, multiplier = numbers(g), numbers(B), numbers(result.d), float(result.multiplier)
    scale = np.abs(B).max() + multiplier + 1e-300
    assert np.linalg.norm(d) <= radius * (1 + 1e-12)
    assert multiplier >= 0
    assert np.linalg.norm(B @ d + multiplier * d + g) <= 1e-9 * scale * radius
    assert multiplier * abs(radius - np.linalg.norm(d)) <= 1e-9 * scale * radius
    assert np.linalg.eigvalsh(B)[0] + multiplier >= -1e-9 * scale


@pytest.mark.parametrize("rotation", [eye(3), ROTATION], ids=["diagonal", "rotated"])
@pytest.mark.parametrize("case", DEGENERATE)
def test_exact_and_rounded_solutions_agree_and_are_optimal(case, rotation):
    spectrum, parts, radius = DEGENERATE[case]
    g, B = rotation * Matrix(parts), rotation * diag(*spectrum) * rotation.T
    results = [symopt.subproblem(g, B, radius, arithmetic=kind) for kind in ("exact", 30, "float")]
    for result in results:
        assert_optimal(g, B, radius, result)
        assert float(result.model) == pytest.approx(float(results[0].model), rel=1e-7, abs=1e-300)
        assert "All five conditions hold" in result.render()


def test_the_multiplier_is_an_algebraic_number():
    t = sympy.Symbol("x")
    secular = sympy.together(1 / (t + 1) ** 2 + 1 / (t + 2) ** 2 - 1).as_numer_denom()[0]
    result = symopt.subproblem([1, 1], "diag(1,2)", 1)
    assert result.multiplier == sympy.CRootOf(secular, 1)
    assert "hold exactly" in result.render()


@pytest.mark.parametrize(
    ("g", "B", "many"),
    [
        ([0, 0, 1], "diag(-1,-1,1)", True),
        ([1, 0], "diag(1,0)", True),
        ([0, 1], "diag(-1,1)", False),
    ],
)
def test_a_continuum_of_solutions_is_mentioned(g, B, many):
    assert ("infinitely many" in symopt.subproblem(g, B, 2).render()) == many


def test_the_float_iteration_shows_its_steps():
    assert "Moré–Sorensen" in symopt.subproblem([1, 1], "diag(1,2)", 1, arithmetic="float").render()


@pytest.mark.parametrize(
    ("method", "B", "radius", "expected"),
    [
        ("cauchy", "diag(1,3)", 10, [-3, -3]),
        ("cauchy", "diag(1,3)", 1, [-1 / sqrt(2)] * 2),
        ("dogleg", "diag(1,3)", 10, [-6, -2]),
        ("dogleg", "diag(1,3)", 1, [-1 / sqrt(2)] * 2),
        ("dogleg", "diag(1,3)", sqrt(Rational(53, 2)), [Rational(-9, 2), Rational(-5, 2)]),
        ("dogleg", "diag(-1,3)", 100, [-6, -6]),
        ("steihaug", "diag(1,3)", 10, [-6, -2]),
        ("steihaug", "diag(1,3)", sqrt(Rational(53, 2)), [Rational(-9, 2), Rational(-5, 2)]),
        ("steihaug", "diag(-4,3)", 2, [-sqrt(2)] * 2),
    ],
)
def test_each_case_of_the_approximate_solvers(method, B, radius, expected):
    result = symopt.subproblem([6, 6], B, radius, method)
    assert list(result.d) == expected
    assert "Cauchy bound" in result.render()


def test_steihaug_follows_negative_curvature_found_at_its_second_step():
    # z₁ = (−6, −6), then p₁ = (−36, −12), along which the curvature is negative.
    assert list(symopt.subproblem([6, 6], "diag(-1,3)", sqrt(130), "steihaug").d) == [-9, -7]


def test_steihaug_stops_at_its_tolerance():
    assert list(symopt.subproblem([6, 6], "diag(1,3)", 10, "steihaug", tol=5).d) == [-3, -3]


@settings(max_examples=15)
@given(
    st.lists(st.integers(-4, 6), min_size=3, max_size=3),
    st.lists(st.integers(1, 4), min_size=3, max_size=3),
)
def test_the_subspace_step_lies_between_cauchy_and_exact(spectrum, g):
    B = ROTATION * diag(*spectrum) * ROTATION.T
    models = [float(symopt.subproblem(g, B, 1, m).model) for m in ("exact", "subspace", "cauchy")]
    assert models[0] - 1e-12 <= models[1] <= models[2] + 1e-12


def test_the_subspace_step_is_the_best_of_its_plane():
    g, B = np.array([1.0, 2, 3]), np.diag([1.0, 4, 9])
    basis = np.linalg.qr(np.column_stack([g, np.linalg.solve(B, g)]))[0]
    angles = np.linspace(0, 2 * np.pi, 200_000)
    circle = basis @ np.array([np.cos(angles), np.sin(angles)]) / 2
    best = (g @ circle + (circle * (B @ circle)).sum(axis=0) / 2).min()
    assert float(symopt.subproblem(g, B, "1/2", "subspace").model) == pytest.approx(best, abs=1e-8)


def test_scaling_gives_an_ellipse():
    result = symopt.subproblem([3, 8], "0,0;0,0", 5, scaling=[1, 2])
    assert list(result.d) == [-3, -2]
    assert "‖u‖ = 5" in result.render()
    assert "hold exactly" in result.render()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([1, 1], "1,2;3,4", 1), "symmetric"),
        (([1, 1], "diag(1,1)", 0), "outside"),
        (([1, 1], "diag(1,1)", -1), "outside"),
        (([1, 1, 1], "diag(1,1)", 1), "3×3"),
        (([1, 1], "diag(1,1)", 1, "doglog"), "did you mean dogleg"),
    ],
)
def test_bad_subproblems(arguments, cause):
    with pytest.raises(symopt.InputError, match=cause):
        symopt.subproblem(*arguments)


@pytest.mark.parametrize(
    "options",
    [
        *({"method": f"trust-{solver}"} for solver in ("dogleg", "subspace", "steihaug", "exact")),
        {"method": "trust-dogleg", "hessian": "bfgs"},
        {"method": "trust-exact", "hessian": "sr1"},
        {"method": "trust-exact", "scaling": [2, 1]},
        {"method": "lm"},
        {"method": "lm", "scaling": "none"},
        {"method": "lm", "scaling": "largest"},
        {"method": "gauss-newton"},
    ],
    ids=str,
)
def test_rosenbrock_is_solved(options):
    solution = symopt.solve(ROSENBROCK, [-1.2, 1], **options)
    assert (solution.point, list(map(float, solution.x))) == (
        "minimum",
        pytest.approx([1, 1], abs=1e-5),
    )
    assert solution.render()


@pytest.mark.parametrize("anywhere", [False, True])
def test_the_loop_follows_its_options(anywhere):
    accept, low, high, shrink, grow, most = 0.2, 0.4, 0.6, 0.5, 3, 1.5
    iterates = symopt.solve(
        ROSENBROCK,
        [-1.2, 1],
        "trust-dogleg",
        arithmetic="float",
        radius=0.1,
        accept=accept,
        shrink_below=low,
        grow_above=high,
        shrink=shrink,
        grow=grow,
        max_radius=most,
        grow_anywhere=anywhere,
    ).iterates
    problem, seen = symopt.Problem(ROSENBROCK), set()
    for here, there in pairwise(iterates[:-3]):
        d, at = here.direction, lambda x: dict(zip(problem.variables, x, strict=True))
        predicted = -here.gradient.dot(d) - d.dot(problem.hessian.subs(at(here.x)) * d) / 2
        ratio = (here.f - problem.objective.subs(at(here.x + d))) / predicted
        assert float(here.ratio) == pytest.approx(float(ratio), rel=1e-6)
        assert (there.x != here.x) == here.accepted == bool(ratio > accept)
        grows = ratio > high and (anywhere or abs(d.norm() - here.radius) < 1e-12)
        factor = shrink if ratio < low else grow if grows else 1
        assert float(there.radius) == pytest.approx(min(factor * float(here.radius), most))
        seen.add(factor)
    assert seen == {shrink, 1, grow}


def test_a_given_matrix_is_the_model_throughout():
    solution = symopt.solve(
        "x^2 + y^2", [3, 4], "trust-dogleg", hessian="diag(4,4)", radius=10, steps=2
    )
    assert list(solution.x) == [Rational(3, 4), 1]


def test_least_squares_steps_solve_their_normal_equations():
    problem = symopt.Problem(residuals=["x1 - 3", "x1*x2", "x2^2 - 1"])
    r, J = Matrix([-2, 2, 3]), Matrix([[1, 0], [2, 1], [0, 4]])
    normal = J.T * J
    shifts = {
        "gauss-newton": 0 * normal,
        "none": 2 * eye(2),
        "diagonal": 2 * diag(*normal.diagonal()),
    }
    for name, shift in shifts.items():
        options = (
            {"method": name}
            if name == "gauss-newton"
            else {"method": "lm", "damping": 2, "scaling": name}
        )
        first = symopt.solve(problem, [1, 2], steps=1, **options).iterates[0]
        assert (first.f, first.direction) == (17, -(normal + shift).solve(J.T * r))


def test_floats_use_qr_not_the_normal_equations():
    # Läuchli's matrix: JᵀJ rounds to a singular matrix.
    problem = symopt.Problem(residuals=["x + y - 3", "1e-9 (x - 1)", "1e-9 (y - 2)"])
    solution = symopt.solve(problem, [0, 0], "gauss-newton", arithmetic="float", steps=1)
    assert list(map(float, solution.x)) == pytest.approx([1, 2], rel=1e-6)


def test_dependent_residuals_and_what_is_no_sum_of_squares():
    assert symopt.solve("(x + y - 1)^2", [0, 0], "gauss-newton").status == "singular-hessian"
    with pytest.raises(symopt.InputError, match="not a square"):
        symopt.solve("x^2 - y^2", [1, 1], "lm")
