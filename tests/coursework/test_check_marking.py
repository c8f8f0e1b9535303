"""Verdicts. Expected values are from textbooks, or from the small NumPy student below."""

# ruff: noqa: E501 (a table is easier to read with one case on each line)

import random

import numpy as np
import pytest
import sympy

from symopt import solve
from symopt.coursework.checking.check import check

BOWL = ("2x1^2 + x2^2", "1,1")
# g₀ = (−4, 2), λ₀ = 1/4, x¹ = (2, 1/2), g₁ = (−1, −2), β₀ = 1/4, d₁ = (2, 3/2), λ₁ = 1, x² = (4, 2)
TILTED = ("x1^2 + 2x2^2 - 2x1x2 - 4x1", "1,1")
HALF = ("x1^2/2 + x2^2", "2,1")
QUARTIC = ("(x1-1)^4 + x2^2", "0,1")


def marks(problem, method, text, **options):
    return check(*problem, method, answer=text.split("|"), **options)


def verdicts(found):
    return "".join(mark.verdict[0] for mark in found._marks)


@pytest.mark.parametrize(
    ("problem", "method", "text"),
    [
        (BOWL, "steepest", "λ0 = 0.278|x1 = (-0.112, 0.444)|g1 = (-0.448, 0.888)"),
        (BOWL, "steepest", "λ0 = 0.278|x1 = (-0.111, 0.444)|g1 = (-0.444, 0.888)|f1 = 0.222"),
        (BOWL, "steepest", "λ0 = 0.3|x1 = (-0.2, 0.4)|f1 = 0.24"),
        (BOWL, "steepest", "x3 = (-2/243, 8/243)|‖g3‖ = 8√5/243|λ1 = 5/12"),
        (BOWL, "steepest", "λ0 = 0.277..."),
        (BOWL, "steepest", "g10 = (0.000, 0)|x* = (0, 0)|f* = 0"),
        (BOWL, "steepest", "d0 = (-2, -1)|λ0 = 5/9|x1 = (-1/9, 4/9)|d1 = (1, -2)|λ1 = 5/27"),
        (BOWL, "steepest", "d0 = (-2/√5, -1/√5)|λ0 = 5√5/9|x1 = (-1/9, 4/9)"),
        (BOWL, "steepest", "d0 = (-0.894, -0.447)|λ0 = 1.242|x1 = (-0.110, 0.445)"),
        (BOWL, "steepest", "d0 = (-1, -0.5)|λ0 = 1.111"),
        (BOWL, "steepest", "d0 = (-2, -1)|x1 = (-1/9, 4/9)"),
        (BOWL, "newton", "d0 = (-2, -2)|λ0 = 1/2|x1 = (0, 0)"),
        (BOWL, "newton", "H = diag(4, 2)|d = (-1, -1)|x* = (0, 0)"),
        (TILTED, "cg", "β0 = 1/4|d1 = (2, 3/2)|λ1 = 1|x2 = (4, 2)|g2 = 0"),
        (TILTED, "cg", "β1 = 1/4|d1 = (2, 3/2)"),
        (TILTED, "cg", "r0 = (4, -2)|r1 = (1, 2)"),
        (TILTED, "cg", "r0 = (-4, 2)|r1 = (-1, -2)"),
        (TILTED, "cg", "d0 = (2, -1)|λ0 = 1/2|β0 = 1/2|d1 = (2, 3/2)"),
        (TILTED, "cg", "d0 = (2, -1)|λ0 = 1/2|β0 = 1/4|d1 = (4, 3)|λ1 = 1/2"),
        (TILTED, "dfp", "H0 = I|s0 = (1, -1/2)|y0 = (3, -4)|H1 = 1/100 [[84, 38], [38, 41]]"),
        (TILTED, "dfp", "d0 = (4, -2)|p0 = (1, -1/2)|q0 = (3, -4)|H2 = [[1, 1/2], [1/2, 1/2]]"),
        (TILTED, "dfp", "H1 = [0.84 0.38\n 0.38 0.41]|λ1 = 1.25"),
        (TILTED, "bfgs", "H1 = [[1, 1/2], [1/2, 1/2]]|B1 = [[2, -2], [-2, 4]]"),
        (QUARTIC, "newton", "x1 = (0.33, 0)|g1 = (-1.203, 0)|H1 = diag(5.387, 2)|x2 = (0.553, 0)"),
        (("max -2x1^2 - x2^2", "1,1"), "steepest", "f0 = -3|g0 = (-4, -2)|d0 = (-4, -2)"),
        (("max -2x1^2 - x2^2", "1,1"), "steepest", "F0 = 3|g0 = (4, 2)|d0 = (-4, -2)"),
        (("(x1-2)^4 + (x1-2x2)^2", "0,3"), "steepest", "λ0 = 0.062|x1 = (2.728, 1.512)"),
        (("x - log(x)", "1/2"), "newton", "g0 = -1|H0 = 4|x1 = 0.75|x2 = 0.9375"),
    ],
)
def test_right_working_is_right(problem, method, text):
    assert set(verdicts(marks(problem, method, text))) == {"r"}


@pytest.mark.parametrize(
    ("problem", "method", "text", "name", "index", "expected", "slip", "later"),
    [
        (BOWL, "steepest", "d0 = (4, 2)|λ0 = 5/18|x1 = (19/9, 14/9)", "direction", 0, "-4,-2", "sign", "wrf"),
        (BOWL, "steepest", "d0 = (4, 2)|λ0 = -5/18|x1 = (-1/9, 4/9)", "direction", 0, "-4,-2", "sign", "wfr"),
        (BOWL, "steepest", "x1 = (1/9, 4/9)|g1 = (4/9, 8/9)|f1 = 1", "x", 1, "-1/9,4/9", "sign", "wwf"),
        (BOWL, "steepest", "x1 = (19/9, 14/9)", "x", 1, "-1/9,4/9", "sign", "w"),
        (BOWL, "steepest", "x1 = (-3, -1)", "x", 1, "-1/9,4/9", "no-step", "w"),
        (BOWL, "steepest", "λ0 = 5/9|x1 = (-11/9, -1/9)", "step", 0, "5/18", "half", "wf"),
        (BOWL, "steepest", "λ0 = 0.277|x1 = (-0.108, 0.446)", "step", 0, "5/18", "rounding", "wf"),
        (BOWL, "steepest", "λ0 = 0.2780", "step", 0, "5/18", None, "w"),
        (BOWL, "steepest", "λ0 = 278/1000", "step", 0, "5/18", None, "w"),
        (BOWL, "steepest", "λ0 = 5/17 ≈ 0.3", "step", 0, "5/18", "on-the-way", "w"),
        (BOWL, "steepest", "λ0 = 5/18|x1 = (-0.112, 0.444)", "x", 1, "-1/9,4/9", "rounding", "rw"),
        (BOWL, "steepest", "λ0 = 0.278|x1 = (-0.113, 0.444)", "x", 1, "-1/9,4/9", "rounding", "rw"),
        (BOWL, "steepest", "λ0 = 0.5|x2 = (0, 0)", "step", 0, "5/18", None, "wf"),
        (BOWL, "steepest", "x3 = (0, 0)", "x", 3, "-2/243,8/243", None, "w"),
        (BOWL, "steepest", "x1 = (-1/9, 4/9)|g0 = (4, 3)", "gradient", 0, "4,2", None, "wr"),
        (BOWL, "steepest", "f0 = 3|f0 = 4", "f", 0, "3", None, "rw"),
        (BOWL, "steepest", "d0 = (-4.1, -2.0)", "direction", 0, "-4,-2", "rounding", "w"),
        (BOWL, "steepest", "d0 = (-2, -1)|λ0 = 5/18|x1 = (4/9, 13/18)", "direction", 0, "-4,-2", "two", "wrf"),
        (BOWL, "steepest", "d0 = (-2, -1)|λ0 = 1/2", "step", 0, "5/9", None, "rw"),
        (BOWL, "steepest", "x0 = (1, 1)|λ1 = 5/18", "step", 1, "5/12", "other-index", "rw"),
        (BOWL, "steepest", "x1 = (1, 1)|g1 = (4, 2)|λ1 = 5/18|x2 = (-1/9, 4/9)", "x", 1, "-1/9,4/9", "counts-from-1", "wfff"),
        (BOWL, "steepest", "g1 = (4, 2)|λ1 = 5/18|x2 = (5, 5)", "gradient", 1, "-4/9,8/9", "counts-from-1", "wfw"),
        (BOWL, "steepest", "x* = (1, 0)|f* = 2", "x", None, "0,0", None, "wf"),
        (BOWL, "newton", "d0 = (-16, -4)|x1 = (-15, -3)", "direction", 0, "-1,-1", "not-inverted", "wf"),
        (BOWL, "newton", "x1 = (-15, -3)", "x", 1, "0,0", "not-inverted", "w"),
        (BOWL, "newton", "d0 = (-2, -2)", "direction", 0, "-1,-1", "half", "w"),
        (BOWL, "newton", "H0 = diag(2, 2)|d0 = (-2, -1)", "H", 0, "4,0,0,2", "two", "wf"),
        (("x1^2 + x2^2", "1,2"), "damped-newton", "d0 = (-4, -8)", "direction", 0, "-1,-2", "not-inverted", "w"),
        (HALF, "steepest", "g0 = (4, 2)|d0 = (-4, -2)", "gradient", 0, "2,2", "half", "wf"),
        (HALF, "steepest", "f0 = 5", "f", 0, "3", "half", "w"),
        (TILTED, "cg", "d1 = (5, -5/2)", "direction", 1, "2,3/2", "old-gradient", "w"),
        (TILTED, "cg", "d1 = (0, 5/2)", "direction", 1, "2,3/2", "gradient-for-direction", "w"),
        (TILTED, "cg", "β1 = 1/3", "beta", 1, "1/4", None, "w"),
        (BOWL, "newton", "H0 = diag(1/4, 1/2)", "H", 0, "4,0,0,2", "inverse-hessian", "w"),
        (TILTED, "cg", "β0 = 4|d1 = (17, -6)", "beta", 0, "1/4", "upside-down", "wf"),
        (TILTED, "cg", "d0 = (2, -1)|β0 = 1/4|d1 = (3/2, 7/4)", "direction", 1, "2,3/2", "other-length", "rrw"),
        (TILTED, "dfp", "H1 = [[1, 1/2], [1/2, 1/2]]|d1 = (2, 3/2)", "H", 1, "21/25,19/50,19/50,41/100", "bfgs-update", "wr"),
        (TILTED, "dfp", "H1 = diag(1, 2)|d1 = (1, 4)", "H", 1, "21/25,19/50,19/50,41/100", None, "wf"),
        (("max -2x1^2 - x2^2", "1,1"), "steepest", "f0 = 3", "f", 0, "-3", "sign", "w"),
    ],
)  # fmt: skip
def test_the_first_mistake_is_named(problem, method, text, name, index, expected, slip, later):
    found = marks(problem, method, text)
    error = found.first_error
    values = list(error.expected) if hasattr(error.expected, "shape") else [error.expected]
    assert (error.name, error.index, error.slip) == (name, index, slip)
    assert values == [sympy.Rational(value) for value in expected.split(",")]
    assert verdicts(found) == later


def test_a_point_after_the_exact_end_does_not_exist():
    error = marks(TILTED, "cg", "x0 = (1, 1)|x3 = (4, 2)").first_error
    assert (error.name, error.index, error.expected) == ("x", 3, None)


def test_counting_from_one_on_request():
    assert marks(BOWL, "steepest", "x1 = (1, 1)|λ1 = 5/18|λ2 = 5/12", first_index=1).correct
    assert marks(BOWL, "steepest", "x1 = (1, 1)|λ1 = 1", first_index=1).first_error.index == 0
    found = marks(BOWL, "steepest", "x0 = (1, 1)|λ0 = 5/18", first_index=1)
    assert found.first_error.slip == "counts-from-0"


def test_any_wolfe_step_is_right():
    # φ = 36λ² − 20λ + 3, so the conditions hold from λ = 1/36 to just under 5/9.
    options = {"line_search": "wolfe"}
    assert marks(BOWL, "steepest", "λ0 = 1/2|x1 = (-1, 0)|g1 = (-4, 0)", **options).correct
    for step in ("1/40", "3/5"):
        assert not marks(BOWL, "steepest", f"λ0 = {step}", **options).correct


def test_working_in_a_free_parameter():
    problem, text = ("(x1^2 + gamma x2^2)/2", "gamma,1"), "x1 = (γ-1)/(γ+1) (γ, -1)|λ0 = "
    assert marks(problem, "steepest", text + "2/(γ+1)", param="gamma").correct
    assert marks(problem, "steepest", text + "1/(γ+1)", param="gamma").first_error.slip == "two"


def test_trust_region_working():
    # From (3, 4) on ½‖x‖², each step runs to the boundary with ρ = 1, and the radius doubles.
    problem = ("(x1^2 + x2^2)/2", "3,4")
    right = "Δ0 = 1|B0 = I|d0 = (-3/5, -4/5)|ρ0 = 1|x1 = (2.4, 3.2)|Δ1 = 2|x2 = (1.2, 1.6)"
    assert marks(problem, "trust-dogleg", right).correct
    found = marks(problem, "trust-dogleg", "Δ1 = 1|d1 = (-0.6, -0.8)|x2 = (1.8, 2.4)")
    assert (found.first_error.name, found.first_error.expected) == ("radius", 2)
    assert verdicts(found) == "wff"


def test_multiplier_working():
    # For x² with x = 1 and μ = 2: x = (λ + 2)/4, and then λ ← λ − 2(x − 1).
    options = {"subject_to": "x = 1", "weight": 2, "grow": 1}
    problem, method = ("x^2", "0"), "augmented-lagrangian"
    assert marks(problem, method, "x1 = 1/2|λ1 = 1|x2 = 3/4|λ2 = 3/2|λ* = 2", **options).correct
    assert verdicts(marks(problem, method, "λ1 = -1|x2 = 1/4", **options)) == "wf"


@pytest.mark.parametrize(
    ("method", "options"),
    [
        *((method, {}) for method in ("modified-newton", "newton-cg", "sr1", "lbfgs", "bfgs")),
        ("cg", {"beta": "pr", "restart": 2, "line_search": "strong-wolfe"}),
        ("steepest", {"norm": "1", "line_search": "backtracking"}),
        ("trust-exact", {"hessian": "sr1"}),
        *((method, {}) for method in ("trust-cauchy", "trust-steihaug", "gauss-newton", "lm")),
    ],
)
def test_what_solve_finds_is_marked_right(method, options):
    problem = ("(x1^2 - x2)^2 + (x1 - 1)^2", "-1,2")
    iterates = solve(*problem, method, steps=4, arithmetic=30, **options).iterates
    lines = [f"x{k} = ({it.x[0]:.9f}, {it.x[1]:.9f})" for k, it in enumerate(iterates)]
    assert marks(problem, method, "|".join(lines), **options).correct
    lines[-1] += " + (0, 1/100)"
    assert not marks(problem, method, "|".join(lines), **options).correct


def student(method, rng, blunder=None):
    """Works a random quadratic, with habits of rounding and of leaving out. Yields the lines."""
    off, places = rng.choice([-1, 1, 2]), rng.choice([2, 3, 4])
    Q = np.array([[rng.randint(3, 6), off, 0], [off, rng.randint(7, 12), 1], [0, 1, 2]], float)
    b, x = (np.array([rng.randint(1, 9) for _ in range(3)], float) for _ in range(2))
    problem = {"x0": x.tolist(), "let": {"Q": Q.tolist(), "b": b.tolist()}}
    habits = {name: rng.choice(["omit", "show", "use", "use"]) for name in "gβHdλ"}
    habits["x"] = rng.choice(["show", "use"])
    by_gradient, lines = rng.random() < 0.5 and method in ("steepest", "cg"), []

    def put(name, k, value):
        if (name, k) == blunder:
            value = (
                value + (1 + np.eye(3))
                if name == "H"
                else value + np.arange(1, 4)[: np.size(value)].squeeze() * 0.37
            )
        elif habits[name] == "omit":
            return value
        text = np.array2string(
            np.array(value), separator=",", formatter={"all": lambda v: f"{v:.{places}f}"}
        )
        lines.append(f"{name}_{k} = {text}")
        return np.round(value, places) if habits[name] == "use" or (name, k) == blunder else value

    H, last = np.eye(3), None
    for k in range(2):
        g = put("g", k, Q @ x - b)
        d = -g
        if last and method == "cg":
            d = -g + put("β", k - 1, g @ g / (last[1] @ last[1])) * last[2]
        if last and method == "dfp":
            s, y = x - last[0], g - last[1]
            H = put("H", k, H + np.outer(s, s) / (s @ y) - np.outer(H @ y, H @ y) / (y @ H @ y))
            d = -H @ g
        d = put("d", k, d)
        step = put("λ", k, (g @ g if by_gradient else -g @ d) / (d @ Q @ d))
        last, x = (x, g, d), put("x", k + 1, x + step * d)
    return check("x^T Q x/2 - b^T x", method=method, answer=lines, **problem)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("method", ["steepest", "cg", "dfp"])
def test_any_habit_of_rounding_is_right(method, seed):
    assert student(method, random.Random(f"{method}{seed}")).correct


@pytest.mark.parametrize(
    ("method", "letter", "k", "name"),
    [
        ("steepest", "g", 1, "gradient"),
        ("steepest", "x", 1, "x"),
        ("cg", "β", 0, "beta"),
        ("cg", "λ", 1, "step"),
        ("dfp", "H", 1, "H"),
        ("dfp", "d", 1, "direction"),
    ],
)
def test_one_blunder_among_roundings_is_the_only_mistake(method, letter, k, name):
    found = student(method, random.Random(method + letter), (letter, k))
    assert (found.first_error.name, found.first_error.index) == (name, k)
    assert verdicts(found).count("w") == 1


def test_the_command_explains_and_exits_1(symopt_command, tmp_path):
    (tmp_path / "a.txt").write_text("d_0 = (4, 2)\nlambda_0 = 5/18\nx^(1) = (19/9, 14/9)")
    command = ("check", BOWL[0], "--x0", "1,1", "--answer", tmp_path / "a.txt")
    outcome = symopt_command(*command)
    assert outcome.status == 1
    for words in ("First mistake: d₀", "d₀ = (−4, −2)ᵀ", "minus sign", "follow correctly"):
        assert words in outcome.prose
    data = symopt_command(*command, "--format", "json").json
    assert data["first_error"].items() >= {"name": "direction", "index": 0}.items()
    assert (data["correct"], data["first_error"]["expected"]) == (False, ["-4", "-2"])
    for form in ("text", "markdown", "latex", "html"):
        assert "负号" in symopt_command(*command, "--format", form, "--lang", "zh").out
