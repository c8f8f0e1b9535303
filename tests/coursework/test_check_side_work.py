"""Side work and headings. 2x₁² + x₂² from (1, 1): φ(λ) = 2(1 − 4λ)² + (1 − 2λ)², H = diag(4, 2)."""

import pytest

from symopt.coursework.checking.check import check


def verdicts(text, problem="2x1^2 + x2^2", method="steepest", **options):
    found = check(problem, "1,1", method, answer=[text], **options)
    assert not found.unreadable
    found.render()
    marks = sorted(found._marks, key=lambda mark: mark.claim.statement.line)
    return " ".join(mark.verdict for mark in marks)


@pytest.mark.parametrize(
    ("label", "value", "method"),
    [
        ("φ(λ)", "36λ² − 20λ + 3", "steepest"),
        (r"\varphi_0(\alpha)", r"2(1 - 4\alpha)^2 + (1 - 2\alpha)^2", "steepest"),
        ("f(x^(0) + t d_0)", "36t^2 - 20t + 3", "steepest"),
        ("φ′(λ)", "72λ − 20", "steepest"),
        ("x_0 + λd_0", "(1 - 4λ, 1 - 2λ)^T", "steepest"),
        ("g^Tg", "20", "steepest"),
        ("‖g_1‖²", "80/81", "cg"),
        ("∇f(x^(0))^T d^(0)", "-20", "steepest"),
        ("(d^(0))^T A d^(0)", "72", "cg"),
        ("g^T B g", "72", "trust-cauchy"),
        ("Hd_0", "(-16, -4)", "cg"),
        ("s_0^T y_0", "50/9", "dfp"),
        ("y_0^T H_0 y_0", "1700/81", "dfp"),
        ("H_0 y_0", "(-40/9, -10/9)", "bfgs"),
        ("f(x)", "x2^2 + 2x1^2", "steepest"),
        ("∇f(x1, x2)", "(4x1, 2x2)^T", "newton"),
    ],
)
def test_side_work_is_read_and_really_marked(label, value, method):
    assert verdicts(f"{label} = {value}", method=method) == "right"
    assert verdicts(f"{label} = 3({value})", method=method) == "wrong"


def test_a_formula_that_is_right_only_at_the_start_is_wrong():
    found = check("2x1^2 + x2^2", "1,1", answer=["∇f(x) = (4x2, 2x1)"])
    assert str(list(found.first_error.expected)) == "[4*x1, 2*x2]"


@pytest.mark.parametrize(
    "text",
    [
        "φ(λ) = 36λ² − 16λ + 3\nφ'(λ) = 72λ − 16 = 0 ⇒ λ = 2/9",
        "g^Tg = 18\nλ_0 = 1/4\nx_1 = (0, 1/2)",
        "∇f(x) = (2x1, 2x2)\ng_0 = (2, 2)\nd_0 = (-2, -2)",
    ],
)
def test_later_lines_follow_from_wrong_side_work(text):
    assert verdicts(text) == "wrong follows follows"


def test_right_side_work_does_not_excuse_a_wrong_step():
    assert verdicts("φ(λ) = 36λ² − 20λ + 3\nλ = 5/9") == "right wrong"


def test_side_work_takes_the_writers_length_of_the_direction():
    text = "d_0 = (-2, -1)\nφ(t) = 9t^2 - 10t + 3\n令 φ'(t) = 0，得 t = 5/9"
    assert verdicts(text) == "right right right"


def test_phi_of_a_maximum_may_be_that_of_f():
    assert verdicts("φ(t) = -36t^2 + 20t - 3\nt = 5/18", "max -2x^2 - y^2") == "right right"


@pytest.mark.parametrize("first_index", [0, 1])
@pytest.mark.parametrize(
    "headings",
    [
        ("Iteration 1:", "Iteration 2:"),
        ("Iteration 0", "Iteration 1"),
        ("第一次迭代", "第二次迭代："),
        ("First iteration", "2nd iteration"),
    ],
)
def test_a_heading_gives_plain_letters_their_iteration(headings, first_index):
    text = "{}\ng = (4, 2)\nλ = 5/18\nx = (-1/9, 4/9)\n{}\nd = (4/9, -8/9)\nλ = 5/12"
    assert verdicts(text.format(*headings), first_index=first_index) == " ".join(["right"] * 5)


def test_plain_letters_of_conjugate_gradients():
    text = "Iteration 1\nx = (1, 1)\nλ* = 5/18\nIteration 2\ng = (-4/9, 8/9)\nβ = 4/81"
    assert verdicts(text, method="cg") == "right right right right"


def test_side_work_that_may_belong_to_either_iteration_is_not_guessed():
    lines = ["d_0 = (-4, -2)", "x_1 = (-1/9, 4/9)", "φ(λ) = 36λ² − 20λ + 3"]
    found = check("2x1^2 + x2^2", "1,1", answer=lines)
    assert (found.first_error, found.unreadable) == (None, [3])
