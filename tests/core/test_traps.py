"""Inputs on which other tools go wrong."""

import math

import pytest
import sympy

import symopt
from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.linear import inertia
from symopt.arithmetic.system import Arithmetic

ARITHMETICS = ("exact", 30, "float")
SEARCHES = ("exact", "backtracking", "wolfe", "strong-wolfe")
ROSENBROCK = "100(y-x^2)^2 + (1-x)^2"


def floats(vector):
    return [float(entry) for entry in vector]


@pytest.mark.parametrize(
    ("formula", "start", "kind", "lowest"),
    [("cos x + cos y", [0, 0], "maximum", -2), ("x² − y² + y⁴/2", [1, 0], "saddle", -0.5)],
)
def test_the_wrong_kind_of_point_is_named_and_trust_exact_leaves_it(formula, start, kind, lowest):
    stuck = symopt.solve(formula, start)
    assert (stuck.status, stuck.point, stuck.success) == ("converged", kind, False)
    assert "--method trust-exact" in " ".join(stuck.render().split())
    for arithmetic in ARITHMETICS:
        freed = symopt.solve(formula, start, "trust-exact", arithmetic=arithmetic)
        assert (freed.point, float(freed.f)) == ("minimum", pytest.approx(lowest))


@pytest.mark.parametrize("arithmetic", ARITHMETICS)
def test_exact_search_stops_at_a_pole(arithmetic):
    assert floats(symopt.solve("x + 1/x", 2, arithmetic=arithmetic).x) == pytest.approx([1])


@pytest.mark.parametrize("arithmetic", ARITHMETICS)
@pytest.mark.parametrize(
    "options",
    [
        *({"method": "damped-newton", "line_search": rule} for rule in SEARCHES),
        {"method": "trust-exact", "radius": 100},
    ],
)
def test_a_trial_outside_the_domain_shortens_the_step(options, arithmetic):
    solution = symopt.solve("x − log x", 10, arithmetic=arithmetic, **options)
    assert (solution.point, floats(solution.x)) == ("minimum", pytest.approx([1], abs=1e-5))


def test_a_fixed_step_outside_the_domain_is_a_named_failure():
    solution = symopt.solve("x − log x", 10, "newton")
    assert (solution.status, list(solution.x)) == ("outside-domain", [10])


ROBUST = [
    {"method": "bfgs"},
    {"method": "bfgs", "line_search": "strong-wolfe"},
    {"method": "modified-newton", "line_search": "backtracking"},
    {"method": "trust-exact"},
    {"method": "trust-steihaug"},
]


@pytest.mark.parametrize("options", ROBUST)
def test_scale_and_offset_do_not_matter(options):
    small = symopt.solve("1e-6·((x−1)² + (y−2)²)", [0, 0], tol=1e-15, arithmetic="float", **options)
    assert (small.status, floats(small.x)) == ("converged", pytest.approx([1, 2]))
    lifted = symopt.solve(f"1e8 + {ROSENBROCK}", [-1.2, 1], tol=1e-8, arithmetic="float", **options)
    assert (lifted.status, floats(lifted.x)) == ("converged", pytest.approx([1, 1]))


@pytest.mark.parametrize("arithmetic", ["exact", "float"])
@pytest.mark.parametrize(
    "method",
    ["steepest", "newton-cg", "modified-newton", "bfgs", "trust-steihaug", "trust-exact", "lm"],
)
def test_every_inner_loop_ends(method, arithmetic):
    solution = symopt.solve("(x+y)⁴", [1, 2], method, tol=1e-30, steps=100, arithmetic=arithmetic)
    assert abs(float(sum(solution.x))) < 1e-3
    assert "nan" not in solution.render("json")


@pytest.mark.parametrize("arithmetic", ARITHMETICS)
@pytest.mark.parametrize("method", ["cauchy", "dogleg", "subspace", "steihaug", "exact"])
def test_zero_gradient_with_zero_matrix(method, arithmetic):
    result = symopt.subproblem([0, 0], "0,0;0,0", 1, method, arithmetic=arithmetic)
    assert floats([*result.d, result.model]) == [0, 0, 0]
    assert "nan" not in result.render()


@pytest.mark.parametrize("method", ["gauss-newton", "lm"])
def test_a_tiny_start_does_not_shrink_the_steps(method):
    solution = symopt.solve(symopt.Problem(residuals=["x - 3"]), 1e-12, method, arithmetic="float")
    assert floats(solution.x) == pytest.approx([3])


@pytest.mark.parametrize(
    ("formula", "start", "arithmetic", "cause"),
    [
        ("x^2", math.nan, "float", "not a finite number"),
        ("x^2", "inf", "exact", "not a finite number"),
        ("1/x", 0, "exact", "outside the domain"),
        ("x/x", 0, "exact", "outside the domain"),
        ("e^x", 1000, "float", "overflows"),
        ("e^e^x", 1000, "exact", "overflows"),
    ],
)
def test_values_that_are_not_finite_are_named(formula, start, arithmetic, cause):
    with pytest.raises(symopt.InputError, match=cause):
        symopt.solve(formula, start, arithmetic=arithmetic)


def test_a_run_that_lands_on_a_kink_says_so():
    solution = symopt.solve("abs(x)", 1, line_search="backtracking")
    assert (float(solution.x[0]), solution.point) == (0, "inconclusive")
    assert "may have no gradient" in " ".join(solution.render().split())


@pytest.mark.parametrize("rule", ["exact", "backtracking", "wolfe"])
def test_a_failed_search_keeps_its_best_point(rule):
    solution = symopt.solve("abs(x)", 1.1, line_search=rule)
    assert solution.status == "stalled"
    assert solution.f == min(iterate.f for iterate in solution.iterates) < 1e-9
    assert "not differentiable" in " ".join(solution.render().split())


def test_a_kink_is_never_classified_by_its_hessian():
    assert symopt.solve("abs(x) - x^2", 0).point == "inconclusive"


@pytest.mark.parametrize(
    ("formula", "second_derivatives"),
    [("max(0, x)²", {-2: 0, 2: 2}), ("abs(x)³", {-2: 12, 0: 0, 2: 12})],
)
def test_second_derivatives_of_pieces(formula, second_derivatives):
    assert not symopt.Problem(formula).hessian.has(sympy.DiracDelta)
    # At the joint itself, either side's value will do.
    assert symopt.derive(formula, at=0).hessian[0] in (0, 2)
    for x, expected in second_derivatives.items():
        assert symopt.derive(formula, at=x).hessian[0] == expected


@pytest.mark.parametrize("arithmetic", ARITHMETICS)
def test_large_integers_do_not_overflow(arithmetic):
    assert float(symopt.derive("x^4", at=100000, arithmetic=arithmetic).gradient[0]) == 4e15
    slope = symopt.derive("x·log(10²⁰+1)", at=1, arithmetic=arithmetic).gradient[0]
    assert float(slope) == pytest.approx(20 * math.log(10))


@pytest.mark.parametrize("arithmetic", ARITHMETICS)
def test_a_fractional_power_of_a_negative_number_is_outside_the_domain(arithmetic):
    with pytest.raises(symopt.InputError, match="outside the domain"):
        symopt.derive("x^(1/3)", at=-8, arithmetic=arithmetic)


def test_zero_leading_minors_do_not_hide_indefiniteness():
    matrix = Evaluation(Arithmetic()).array(
        sympy.Matrix([[0, 0, 0], [0, 1, 2], [0, 2, 1]]), vector=False
    )
    assert inertia(matrix) == (1, 1, 1)


@pytest.mark.parametrize(
    ("formula", "method"), [("x^3", "newton"), ("e^x", "newton"), ("1/x", "newton")]
)
def test_a_small_gradient_is_not_called_a_minimum(formula, method):
    solution = symopt.solve(formula, 1, method)
    assert solution.status == "converged"
    assert solution.point != "minimum"


def test_a_curve_of_minima_is_not_called_a_saddle():
    solution = symopt.solve("(x^2 + y^2 - 2)^2", [2, 1], "bfgs", arithmetic="float")
    assert solution.point in ("inconclusive", "minimum")


@pytest.mark.parametrize(
    ("formula", "start", "options", "status"),
    [
        ("x^3", 1, {"line_search": "exact"}, "unbounded"),
        ("1/x", -1, {}, "unbounded"),
        ("x - y^2", [0, 1], {"line_search": "model"}, "unbounded"),
        ("-log x", 1, {}, "unbounded"),
        ("-e^x", 1, {"line_search": "backtracking"}, "unbounded"),
        ("x", 1, {"method": "trust-cauchy"}, "unbounded"),
        ("1/x", 1, {}, "diverged"),
        ("x^2", 1, {"line_search": "fixed", "step": 2}, "diverged"),
        ("x^2 + y", [1, 1], {"method": "newton"}, "singular-hessian"),
        ("-x^2", 1, {"method": "damped-newton"}, "not-descent"),
        ("sqrt(x)^2 + x", 1, {}, "outside-domain"),
        ("e^x", 0, {}, "diverged"),
        ("tan(x)", 0, {}, "unbounded"),
        ("x^2 - 1/x^2 + e^x", 1, {}, "unbounded"),
    ],
)
def test_failures_have_their_status(formula, start, options, status):
    solution = symopt.solve(formula, start, **options)
    assert (solution.status, solution.success, solution.point) == (status, False, None)
    assert solution.render()


@pytest.mark.parametrize(
    ("formula", "start", "minimiser"),
    [
        ("x^2 e^(-x)", -1, 0),
        ("x^2 e^(-x)", -3, 0),
        ("tan(x)^2", 1.5, 0),
        ("1/x^2 + e^x", 2, 0.925479),
    ],
)
def test_local_search_jumps_over_no_minimum_and_no_pole(formula, start, minimiser):
    assert floats(symopt.solve(formula, start).x) == pytest.approx([minimiser], abs=1e-6)


@pytest.mark.parametrize(
    ("formula", "start", "options"),
    [
        ("-e^(-x^2)", 3000, {}),
        ("x^4/4 - x^2/2", 0.5, {"tol": 0.4}),
        ("sin x", 0.1, {"line_search": "fixed", "step": 0.01, "steps": 2}),
        ("(x^2+y-11)^2 + (x+y^2-7)^2", [0, 0], {"line_search": "fixed", "step": 0.01, "steps": 2}),
        ("x^3", None, {"method": "golden", "interval": [-1, 1], "tol": 1.5}),
    ],
)
def test_an_unrelated_stationary_point_is_not_offered(formula, start, options):
    assert "x*" not in symopt.solve(formula, start, **options).render()


def test_a_remedy_must_reach_a_minimum():
    assert "works here" not in symopt.solve("sin x + x", 0).render()


def test_a_cycle_is_named():
    assert "period 2" in " ".join(symopt.solve("sqrt(1 + x^2)", 1, "newton").render().split())


@pytest.mark.parametrize("arithmetic", ARITHMETICS)
def test_a_check_is_claimed_only_where_it_holds(arithmetic):
    def told(directions):
        return symopt.solve(
            "x^2 + 2y^2 + xy", [1, 1], "cg", directions=directions, arithmetic=arithmetic
        ).render()

    assert "are conjugate" in told("1,0;1,-2")
    assert "not all conjugate" in told("1,0;0,1")


def test_no_fast_rate_is_promised_for_short_steps():
    options = {"method": "newton", "line_search": "backtracking", "steps": 12}
    assert "theory gives" in symopt.solve("x^4 + x^2", 1, **options).render()
    assert "theory gives" not in symopt.solve("x^4 + x^2", 1, step="1/2", **options).render()


def test_a_verdict_comes_with_what_it_assumes(symopt_command):
    arguments = ("solve", "x^2 + y^2 + a x y", "--x0", "1,0", "--param", "a", "--method", "newton")
    data = symopt_command(*arguments, "--format", "json").json
    holds = [
        a for a in (1, 2, 3) if all(sympy.sympify(t).subs("a", a) for t in data["assumptions"])
    ]
    assert (data["point"], holds) == ("saddle", [3])
    assert "assumes" in symopt_command(*arguments).out.split("Result")[1]


@pytest.mark.parametrize("method", ["trust-exact", "trust-dogleg", "modified-newton"])
def test_overflow_at_a_kink_is_not_called_unbounded(method):
    solution = symopt.solve("sqrt(x^2 + y^2)", [1, 2], method, arithmetic="float", steps=3000)
    assert solution.status in ("stalled", "outside-domain")
    assert solution.f < 1e-9
