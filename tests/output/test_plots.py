import math
import subprocess
import sys

import numpy as np
import pytest
import sympy

import symopt
from symopt.driver.compare import compare
from symopt.explain.plots import canvas
from symopt.explain.plots.sampling import sampled
from symopt.notation.names import ELEMENTARY

pytestmark = pytest.mark.filterwarnings("error")  # such as a glyph that the fonts lack

FIRST = ("solve", "2x1^2 + x2^2", "--x0", "1,1", "--tol", "1/10")
ROSENBROCK = "100(y-x^2)^2 + (1-x)^2"


def drawn(result, kind, **choices):
    """The axes of one picture, and the points of its lines by their labels."""
    (axes,) = result.plot(kind=kind, **choices).axes
    lines = {}
    for line in axes.lines:
        lines.setdefault(line.get_label(), []).append(line.get_xydata())
    return axes, lines


def test_the_right_angles_of_steepest_descent_are_right_on_the_page(textbook):
    axes, lines = drawn(textbook, "path")
    (path,) = lines["iterates"]
    assert np.allclose(path, [(1, 1), (-1 / 9, 4 / 9), (2 / 27, 2 / 27), (-2 / 243, 8 / 243)])
    axes.figure.canvas.draw()
    legs = np.diff(axes.transData.transform(path), axis=0)
    legs /= np.linalg.norm(legs, axis=1, keepdims=True)
    assert np.allclose((legs[:-1] * legs[1:]).sum(axis=1), 0)


def test_convergence_is_drawn_beside_the_bound(textbook):
    _, lines = drawn(textbook, "convergence", first_index=1)
    k = np.arange(4)
    assert np.allclose(lines["|f(x⁽ᵏ⁾) − f(x*)|"][0], np.c_[k + 1, np.log10(3 * (2 / 27) ** k)])
    assert np.allclose(lines["bound, ratio c = 1/9"][0][:, 1], np.log10(3 / 9**k))
    assert lines["‖gₖ‖"][0][-1, 1] == pytest.approx(math.log10(8 * 5**0.5 / 243))


def test_errors_too_small_for_a_float_and_exact_zeros_have_their_places():
    fine = symopt.solve("x^4/4 - 2x", 1, "newton", arithmetic=900, tol="1e-400")
    assert drawn(fine, "convergence")[1]["‖gₖ‖"][0][-1, 1] < -400
    axes, _ = drawn(symopt.solve("x^2 + 3y^2", "1,1", "cg"), "convergence")
    assert axes.get_yticklabels()[0].get_text() == "0"


def test_a_line_search_shows_the_armijo_line_and_its_trials():
    # From (1, 1) along (−4, −2), φ = 36λ² − 20λ + 3; it fails at 1 and 1/2, and passes at 1/4.
    solution = symopt.solve("2x^2 + y^2", "1,1", line_search="backtracking", c1="1/4", steps=2)
    _, lines = drawn(solution, "step", step_letter="t")
    t, phi = lines["φ(t)"][0].T
    assert np.allclose(phi, 36 * t**2 - 20 * t + 3)
    assert np.allclose(lines["Armijo line"][0][:, 1], 3 - 5 * t)
    assert list(lines["rejected step"][0][:, 0]) == [1, 0.5]
    assert np.allclose(lines["t₀ = 1/4"][0], [(0.25, 0.25)])
    axes, lines = drawn(solution, "step", iteration=2, first_index=1)
    assert axes.get_title() == "Line search of iteration 2"
    assert lines["φ(λ)"][0][0, 1] == pytest.approx(0.25)


def test_trust_regions_show_their_radii_and_rejected_steps():
    solution = symopt.solve(ROSENBROCK, "-1.2,1", "trust-dogleg", steps=5, arithmetic="float")
    _, lines = drawn(solution, "path")
    assert np.allclose(np.linalg.norm(lines["trust region"][0] - (-1.2, 1), axis=1), 1)
    rejected = [it for it in solution.iterates[:-1] if it.ratio <= 0.1]
    assert rejected
    expected = [[list(map(float, x)) for x in (it.x, it.x + it.direction)] for it in rejected]
    assert np.allclose(lines["rejected step"], expected)


def test_a_subproblem_shows_its_cauchy_point_and_dogleg_path():
    _, lines = drawn(symopt.subproblem("4,2", "diag(8,1)", "1.2", "dogleg"), "step")
    corner = -20 / 132 * np.array([4, 2])  # gᵀg/gᵀBg along −g
    assert np.allclose(lines["Cauchy point"][0], [corner])
    assert np.allclose(lines["dogleg path"][0], [(0, 0), corner, (-0.5, -2)])
    assert np.linalg.norm(lines["the step d"][0][1]) == pytest.approx(1.2)


def test_the_hard_case_shows_both_steps_and_no_dogleg():
    _, lines = drawn(symopt.subproblem("0,1", "diag(-2,1)", 1), "step")
    ends = sorted(tuple(line[1]) for line in lines["the step d"])
    assert np.allclose(ends, [(-(8**0.5) / 3, -1 / 3), (8**0.5 / 3, -1 / 3)])
    assert "dogleg path" not in lines


def test_a_newton_step_beyond_the_floats_is_left_out():
    _, lines = drawn(symopt.subproblem("1,1", "diag(1,1e-400)", 1, "cauchy"), "step")
    assert np.allclose(lines["Cauchy point"][0], -(0.5**0.5))
    assert "Newton step" not in lines


def test_constraints_are_drawn_where_they_hold_with_equality():
    solution = symopt.solve("x + y", "2,0", "penalty", subject_to="x^2 + y^2 <= 2", steps=2)
    axes, lines = drawn(solution, "path")
    assert "x² + y² ≤ 2" in lines
    (edge,) = (c for c in axes.collections if list(c.levels) == [0])
    assert np.allclose(np.linalg.norm(edge.get_paths()[0].vertices, axis=1), 2**0.5, atol=1e-3)
    (forbidden,) = (c for c in axes.collections if c.filled and len(c.levels) == 2)
    assert np.linalg.norm(forbidden.get_paths()[0].vertices, axis=1).min() > 1.41


def test_a_path_in_a_plane_of_many_variables_keeps_its_lengths():
    solution = symopt.solve("x^2 + y^2 + 4z^2 + 4w^2", "1,2,1,-1", steps=4)
    points = np.array([list(map(float, it.x)) for it in solution.iterates])
    (path,) = drawn(solution, "path")[1]["iterates"]
    lengths = (np.linalg.norm(np.diff(p, axis=0), axis=1) for p in (path, points))
    assert np.allclose(*lengths)


def test_one_variable_is_drawn_on_its_graph():
    x, f = drawn(symopt.solve("x - log(x)", "1/2", "newton", steps=2), "path")[1]["iterates"][0].T
    assert np.allclose(x, [1 / 2, 3 / 4, 15 / 16])
    assert np.allclose(f, x - np.log(x))


def test_a_fit_is_drawn_with_its_data():
    fit = symopt.fit("y = a*x", {"x": [1, 2, 3], "y": [2, 5, 6]}, x0=[1])
    _, lines = drawn(fit, "fit")
    assert np.allclose(lines["data"][0], [(1, 2), (2, 5), (3, 6)])
    assert np.allclose(lines["fit"][0][:, 1], np.array([1, 2, 3]) * 30 / 14)  # Σxy/Σx²


def test_stationary_points_are_marked_by_kind():
    _, lines = drawn(symopt.analyze("x^3 - 3x + y^2"), "path")
    assert np.allclose([lines["minimum"][0], lines["saddle point"][0]], [[(1, 0)], [(-1, 0)]])


@pytest.mark.parametrize(
    "formula",
    [
        *(f"{name}(x)" for name in ELEMENTARY),
        "max(0, x)^2 + min(x, 1/2, 2)",
        "Piecewise((x^2, x > 0), (1, True))",
        "x log(10^20 + 1) + x^(1/3)",
    ],
)
def test_the_drawn_function_is_the_function(formula):
    problem, places = symopt.Problem(formula), [-1.5, -0.25, 0.75, 2.5]
    values = [complex(problem.objective.subs("x", sympy.Rational(x))) for x in places]
    expected = [math.nan if value.imag else value.real for value in values]
    assert np.allclose(sampled(problem.function, np.c_[places]), expected, equal_nan=True)


@pytest.mark.parametrize(
    ("formula", "x0", "options"),
    [
        ("x^2 + y^2", "0,0", {}),
        ("x + y", "0,0", {}),
        ("x^4 + y^4", "10,10", {"line_search": "fixed", "step": 1, "arithmetic": 30}),
        ("x^4 + x y + (1+y)^2", "0,0", {"method": "damped-newton"}),
        ("(x - 10^200)^2 + y^2", "0,1", {}),
        ("1e8 + 1e-9(x^2 + 2y^2)", "1,1", {"tol": "1e-12"}),
        ("x + 1/x", "2", {}),
        ("abs(x)", "1.1", {}),
        ("sqrt(x) + y^2", "1,1", {"method": "trust-steihaug", "steps": 4}),
        ("max -x^2 - 3y^2", "2,1", {"method": "trust-cauchy", "scaling": "1,2", "steps": 3}),
        ("x^4 - x", "3", {"method": "trust-exact", "steps": 3}),
        ("x^4 - 3x", None, {"method": "golden", "interval": "0,2", "tol": "0.1"}),
        (None, "3,1", {"method": "lm", "residuals": ["x - 1", "10(y - x^2)"], "steps": 4}),
        ("x^2", "3", {"method": "penalty", "subject_to": "x >= 1", "steps": 2}),
        ("y^2 - x^2", None, {"method": "penalty", "subject_to": "x = 1", "weight": "mu"}),
    ],
)
def test_unusual_runs_can_be_drawn(formula, x0, options):
    figure = symopt.solve(formula, x0, **options).plot()
    figure.draw_without_rendering()
    assert all(np.isfinite([*axes.get_xlim(), *axes.get_ylim()]).all() for axes in figure.axes)


def test_methods_are_compared_on_one_problem(symopt_command, tmp_path):
    half = "steepest --line-search fixed --step 1/8"
    arguments = ("compare", *FIRST[1:], "--method", "steepest,newton", "--method", half)
    data = symopt_command(*arguments, "--format", "json").json
    # With λ = 1/8, x₂ = (3/4)ᵏ and x₁ = 2⁻ᵏ, so ‖g‖ first falls to 1/10 at k = 11.
    steps = {run["label"]: len(run["iterates"]) - 1 for run in data["solutions"]}
    assert steps == {"steepest": 3, "newton": 1, half: 11}
    outcome = symopt_command(
        "compare", *FIRST[1:], "--method", "cg,newton", "--plot", tmp_path / "a.svg"
    )
    assert outcome.status == 0
    assert "Newton's method 1 converged (minimum) (0, 0)ᵀ 0" in outcome.prose
    assert "<svg" in (tmp_path / "a.svg").read_text(encoding="utf-8")


def test_labels_of_a_comparison_stay_text(textbook):
    newton = symopt.solve("2x1^2 + x2^2", "1,1", "newton")
    axes, lines = drawn(compare({r"$\bad{$": textbook, "_new": newton}), "path")
    axes.figure.draw_without_rendering()
    assert [text.get_text().strip() for text in axes.get_legend().get_texts()] == [
        r"$\bad{$",
        "_new",
    ]
    assert np.allclose(lines[r"$\bad{$"][0][1], (-1 / 9, 4 / 9))
    with pytest.raises(symopt.InputError, match="one problem"):
        compare([textbook, symopt.solve("x1^2 + x2^2", "1,1")])


def test_chinese_labels_have_their_glyphs(textbook):
    if not canvas._chinese_fonts():
        pytest.skip("no Chinese font is installed")
    figure = textbook.plot(lang="zh")
    figure.canvas.draw()
    assert figure.axes[2].get_title() == "第 0 次迭代的一维搜索"


def test_without_a_chinese_font_the_labels_are_english_and_say_so(textbook, monkeypatch):
    monkeypatch.setattr(canvas, "_chinese_fonts", list)
    with pytest.warns(UserWarning, match="中文字体"):
        assert drawn(textbook, "convergence", lang="zh")[0].get_title() == "Convergence"


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_plot_files_are_repeatable(suffix, start, tmp_path, symopt_command):
    paths = [tmp_path / f"{name}.{suffix}" for name in "ab"]
    for path in paths:
        outcome = symopt_command(*FIRST, "--plot", path, "--plot-kind", "step")
        assert outcome.status == 0
        assert "5/18" in outcome.out
    assert paths[0].read_bytes().startswith(start)
    assert paths[0].read_bytes() == paths[1].read_bytes()


@pytest.mark.parametrize(
    ("arguments", "message", "answered"),
    [
        ((*FIRST, "--plot", "a.bmp"), "must end in .png, .svg or .pdf", False),
        ((*FIRST, "--plot", "no/a.png"), "does not exist", False),
        ((*FIRST, "--plot-kind", "path"), "--plot-kind needs --plot", False),
        ((*FIRST, "--plot", "a.png", "--plot-kind", "paths"), "did you mean path?", False),
        ((*FIRST, "--plot", "a.svg", "-o", "a.svg"), "different files", False),
        ((*FIRST, "--plot", "a.png", "--plot-iteration", 3), "from 0 to 2", True),
        (("solve", "a x^2", "--x0", 1, "--param", "a", "--plot", "a.png"), "--let", True),
        (("compare", *FIRST[1:], "--method", "cg"), "at least two methods", False),
        (("compare", *FIRST[1:], "--method", "cg", "--method", "cg --bta x"), "--beta?", False),
    ],
)
def test_a_bad_request_writes_no_file(
    arguments, message, answered, tmp_path, monkeypatch, symopt_command
):
    monkeypatch.chdir(tmp_path)
    outcome = symopt_command(*arguments)
    assert (outcome.status, bool(outcome.out), list(tmp_path.iterdir())) == (2, answered, [])
    assert message in outcome.err


def test_plotting_leaves_the_users_settings_alone(tmp_path):
    script = """
import sys, matplotlib, symopt
matplotlib.rcParams.update({"backend": "pdf", "font.size": 31, "text.usetex": True})
before = dict(matplotlib.rcParams.copy())
solution = symopt.solve("x^2 + 2y^2", "1,1", steps=1)
solution.plot("a.png", kind="path").savefig("b.png")
assert "matplotlib.pyplot" not in sys.modules
assert dict(matplotlib.rcParams.copy()) == before
"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
