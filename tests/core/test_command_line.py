import os
import signal
import subprocess
import sys

import pytest
import sympy

from symopt.errors import display_width
from symopt.methods.catalogue import CONSTRAINED_METHODS, METHODS

FIRST = ("solve", "2x1^2 + x2^2", "--x0", "1,1", "--tol", "1/10")
ROSENBROCK = ("solve", "100(y-x^2)^2 + (1-x)^2", "--x0", "-1.2,1")


def test_the_worked_answer_has_every_part_in_order(symopt_command):
    status, text, _ = symopt_command(*FIRST)
    parts = [
        "f(x₁, x₂) = 2x₁² + x₂²",
        "steepest descent",
        "∇f(x) = (4x₁, 2x₂)ᵀ",
        "g₀ = ∇f(x⁽⁰⁾) = (4·1, 2·1)ᵀ = (4, 2)ᵀ",
        "2√5 > 1/10",
        "d₀ = −g₀",
        "= 2(1 − 4λ)² + (1 − 2λ)² = 36λ² − 20λ + 3",
        "φ′(λ) = 72λ − 20",
        "λ₀ = 5/18",
        "x⁽¹⁾ = x⁽⁰⁾ + λ₀d₀ = (1, 1)ᵀ + (5/18)·(−4, −2)ᵀ = (−1/9, 4/9)ᵀ",
        "8√5/243 ≤ 1/10",
        "Table of iterates",
        "x* = (0, 0)ᵀ",
        "strict local minimum",
        "d₀ᵀd₁ = 0",
        "2/27",
        "((4 − 2)/(4 + 2))² = 1/9",
    ]
    assert status == 0
    assert "\x1b" not in text
    for part in parts:
        text = text[text.index(part) :]


@pytest.mark.parametrize("lang", ["en", "zh"])
@pytest.mark.parametrize("method", [m for m in METHODS if m != "golden"])
def test_every_method_is_told_within_80_columns(method, lang, symopt_command):
    constraints = ("--subject-to", "x + y <= 1") if method in CONSTRAINED_METHODS else ()
    outcome = symopt_command(
        *ROSENBROCK, "--method", method, "--steps", 3, "--lang", lang, *constraints
    )
    assert outcome.status == 0
    assert max(map(display_width, outcome.out.splitlines())) <= 80


def test_json_holds_numbers_that_sympy_reads(symopt_command):
    data = symopt_command(*FIRST, "--format", "json", "--first-index", 1).json
    assert (data["format"], data["variables"], data["status"], data["point"]) == (
        1,
        ["x1", "x2"],
        "converged",
        "minimum",
    )
    assert data["iterates"][0] == {
        "x": ["1", "1"],
        "f": "3",
        "gradient": ["4", "2"],
        "exact": True,
        "direction": ["-4", "-2"],
        "step": "5/18",
    }
    cubic = symopt_command("solve", "x^4/4 - x^2/2 - x", "--x0", 0, "--format", "json").json
    assert cubic["x"] == ["CRootOf(x**3 - x - 1, 0)"]
    assert float(sympy.sympify(cubic["f"])) == pytest.approx(-1.4322578845)


def test_a_long_run_is_abridged_and_says_how_to_see_it_all(symopt_command):
    short = symopt_command(*ROSENBROCK, "--steps", 20, "--arithmetic", "float").out
    assert "Iteration 10" not in short
    assert "Iteration 20" in short
    assert "--all-steps" in short
    assert (
        "Iteration 10"
        in symopt_command(*ROSENBROCK, "--steps", 20, "--arithmetic", "float", "--all-steps").out
    )


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (("solve", "-x^2+2y^2", "--x0", "-1.2,1", "--steps", 1), 0),
        (("solve", "-cos x", "--x0", -1), 0),
        (
            (
                "solve",
                "x^2",
                "--x0",
                1,
                "--line-search",
                "fixed",
                "--step",
                1,
                "--arithmetic",
                "float",
            ),
            1,
        ),
        (("solve", "x^2 - y^2", "--x0", "1,0"), 1),
        (("solve", "max x^2", "--x0", 0), 1),
        (("solve", "x^2 + a y^2", "--x0", "1,1", "--param", "a", "--steps", 1), 0),
        (("solve", "--residuals", "x - 3, x y", "--x0", "1,1", "--method", "lm"), 0),
    ],
)
def test_exit_status(arguments, status, symopt_command):
    outcome = symopt_command(*arguments)
    assert (outcome.status, outcome.err) == (status, "")
    assert "Result" in outcome.out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("solve", "x^^2", "--x0", 1), "unexpected '^'"),
        (("solve", "x^2 + y^2", "--x0", 1), "the variables are x, y"),
        (("solve", "log x", "--x0", -1), "needs x > 0"),
        (("solve", "x^2"), "--x0"),
        (("solve", "3", "--x0", 1), "no variable"),
        ((*FIRST, "--method", "newtn"), "did you mean newton?"),
        ((*FIRST, "--line-search", "armijo"), "choose from"),
        ((*FIRST, "--line-search", "backtracking", "--shrink", 1), "--shrink: 1 is outside (0, 1)"),
        ((*FIRST, "--line-search", "wolfe", "--c1", 0.95), "less than c2"),
        ((*FIRST, "--line-search", "fixed"), "needs --step"),
        ((*FIRST, "--c1", 0.1), "--c1 is not an option"),
        ((*FIRST, "--norm", "1,2;2,1"), "positive definite"),
        ((*FIRST, "--steps", -1), "whole number"),
        ((*FIRST, "--arithmetic", 10**6), "digits"),
        ((*FIRST, "--vars", "x1"), "x2 is not among the variables"),
        ((*FIRST, "--let", "Q"), "NAME=VALUE"),
        ((*FIRST, "--format", "pdf"), "choose from"),
        ((*FIRST, "--metod", "cg"), "--method"),
        (("solve", "a x^2", "--x0", 1, "--param", "a", "--arithmetic", "float"), "needs exact"),
        (
            ("solve", "e^(a x) - x", "--x0", 1, "--param", "a", "-o", "no/such/folder/a.txt"),
            "does not exist",
        ),
        (("slove",), "did you mean solve?"),
    ],
)
def test_bad_input_gets_one_message(arguments, cause, symopt_command):
    status, out, err = symopt_command(*arguments)
    assert (status, out) == (2, "")
    assert cause in err
    assert err.count("symopt:") == 1


def test_a_failed_run_leaves_an_existing_file_alone(symopt_command, tmp_path):
    path = tmp_path / "answer.json"
    assert symopt_command(*FIRST, "-o", path).status == 0
    saved = path.read_text()
    assert '"format": 1' in saved
    assert symopt_command("solve", "x^^2", "--x0", 1, "-o", path).status == 2
    assert (path.read_text(), list(tmp_path.iterdir())) == (saved, [path])


def test_help_shows_examples_without_importing_sympy():
    script = (
        "import sys; from symopt import cli; cli.run(['--help']); cli.run(['solve', '--help']);"
        "print('sympy' in sys.modules)"
    )
    out = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    assert out.count('symopt solve "2x1^2 + x2^2"') == 2
    assert out.endswith("False\n")


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_long_run_shows_progress_and_ctrl_c_ends_it_cleanly():
    screen, terminal = os.openpty()
    command = [sys.executable, "-m", "symopt", *ROSENBROCK, "--steps", "100000", "--tol", "0"]
    process = subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=terminal,
        env={**os.environ, "TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(terminal)
    shown = b""
    while b"/100000" not in shown:
        shown += os.read(screen, 4096)
    process.send_signal(signal.SIGINT)
    while b"interrupted" not in shown:
        shown += os.read(screen, 4096)
    assert (process.communicate()[0], process.returncode) == (b"", 130)
    assert b"Traceback" not in shown
    os.close(screen)
