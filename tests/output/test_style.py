import re
import subprocess
import sys

import pytest

import symopt

FIRST = ("solve", "2x1^2 + x2^2", "--x0", "1,1", "--tol", "1/10")
ALPHA_ONE = {
    "text": "α₁ = 5/18",
    "markdown": r"\alpha_{1} & = \frac{5}{18}",
    "latex": r"\alpha_{1} & = \frac{5}{18}",
    "html": "α1=518",
}


@pytest.mark.parametrize("format", ALPHA_ONE)
def test_the_readers_conventions_hold_in_every_format(format, textbook):
    answer = textbook.render(format, first_index=1, step_letter="alpha", decimals=2)
    answer = re.sub(r"<svg.*</svg>|<[^>]*>", "", answer) if format == "html" else answer
    assert ALPHA_ONE[format] in answer
    assert "Iteration 4" in answer
    assert "Iteration 0" not in answer
    assert not re.search(r"λ|\\lambda", answer)
    assert re.search(r"4\.47\b", answer)  # 2√5 = 4.4721…


@pytest.mark.parametrize(
    ("suffix", "start"),
    [
        (".md", "## Problem"),
        (".TEX", r"\documentclass"),
        (".html", "<!DOCTYPE"),
        (".txt", "Problem"),
    ],
)
def test_the_suffix_chooses_the_format(suffix, start, tmp_path, symopt_command):
    path = tmp_path / f"answer{suffix}"
    assert symopt_command(*FIRST, "-o", path) == (0, "", "")
    assert path.read_text(encoding="utf-8").startswith(start)


def test_only_latex_and_html_have_fragments(symopt_command):
    outcome = symopt_command(*FIRST, "--fragment")
    assert (outcome.status, outcome.out) == (2, "")
    assert "--fragment is not an option of --format text" in outcome.err


@pytest.mark.parametrize(
    ("start", "arithmetic", "decimals", "shown"),
    [
        ("407927784/5", "float", None, "8.15856e7"),  # 81585556.8
        ("407927784/5", "exact", None, "8.15856e7"),
        ("407927784/5", "exact", 0, "81585557"),
        ("407927784/5", "5", 2, "8.1586e7"),
        ("1/3", "float", 30, "0.333333333333333"),
        ("1000/3 + 10^-9", "exact", 50, "333." + "333333334" + "3" * 41),
        ("1.0000005 + 10^-20", "exact", 6, "1.000001"),
        ("2e-9/3", "float", 2, "6.66667e-10"),
    ],
)
def test_a_decimal_shows_only_digits_that_are_known(start, arithmetic, decimals, shown):
    answer = symopt.derive("x^2", at=start, arithmetic=arithmetic).render(decimals=decimals)
    assert re.search(r"x⁽⁰⁾ (?:= \S+\s+)?≈ (\S+)", answer)[1] == shown


def test_names_of_several_letters_do_not_run_together():
    problem = symopt.Problem("2rate*k + dose_mg*k^2", vars="dose_mg,k,rate")
    assert "dose_mg·k² + 2k·rate" in str(problem)


def test_answers_without_pictures_import_no_plotting_library():
    script = f"""
import sys
from symopt.cli import run
for format in "text", "markdown", "latex":
    run([*{FIRST}, "--format", format])
sys.exit("matplotlib" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0
