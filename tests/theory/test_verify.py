"""Reports, the command, and the page of theorems."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
import sympy

import symopt
from symopt.theory import THEOREMS, replay, verify
from symopt.theory.entry import Theorem
from symopt.theory.examine import Subject, examine
from symopt.theory.report import Catalogue
from tests.theory import solvers

ROOT = Path(__file__).resolve().parents[2]
MINE = """
import numpy as np

print("imported")


def step(g, B, radius):
    print("called")
    return -radius * g / np.linalg.norm(g)
"""


def test_there_are_43_theorems_each_with_its_parts():
    assert len(THEOREMS) == 43
    for theorem in THEOREMS.values():
        assert theorem.statement
        assert "$" not in theorem.statement + theorem.hypotheses
        theorem.strategy.validate()


def test_a_report_counts_examples_cases_and_the_closest_approach():
    report = symopt.verify("kantorovich-rate", examples=20)
    assert report.holds
    assert report.examples == report.exact == 20
    assert set(report.cases.values()) == {4}
    assert report.closest == 0  # the worst start attains the bound
    assert report.counterexample is None


def test_rounded_examples_do_not_count_as_exact():
    report = verify("newton-contraction", examples=16)
    assert report.exact == report.cases["rational"] < report.examples


def test_too_few_examples_or_a_missing_case_is_inconclusive():
    few = verify("newton-one-step", examples=10)
    assert (few.verdict, few.holds, bool(few)) == ("inconclusive", False, False)
    with pytest.raises(AssertionError, match="Inconclusive"):
        few.check()
    uncovered = verify("cauchy-decrease", examples=15)
    assert (uncovered.examples, uncovered.verdict) == (15, "inconclusive")


@pytest.mark.parametrize("claim", [lambda trial, **_: trial.assume(False), lambda trial, **_: None])
def test_a_claim_that_checks_nothing_never_holds(claim):
    cases = THEOREMS["maratos"].cases
    report = examine(Theorem("maratos", claim, cases, 20), cases(None), 20, 0, Subject())
    assert (report.verdict, report.examples) == ("inconclusive", 0)
    assert report.drawn > 20


def test_the_seed_decides_the_report():
    first, again, other = (verify("wolfe", examples=14, seed=s).relations for s in (5, 5, 6))
    assert first == again != other


def test_a_new_process_gives_the_same_report_and_leaves_no_files(tmp_path):
    (tmp_path / "mine.py").write_text(MINE)
    words = [
        "verify",
        "cauchy-decrease",
        "--against",
        "mine:step",
        "--format",
        "json",
        "--seed",
        "3",
    ]
    done = subprocess.run(
        [sys.executable, "-m", "symopt", *words], cwd=tmp_path, capture_output=True, timeout=120
    )
    assert done.returncode == 1
    assert [path.name for path in tmp_path.iterdir()] == ["mine.py"]
    (report,) = json.loads(done.stdout)["reports"]
    same = verify(
        "cauchy-decrease", lambda *a: solvers.cauchy(*a, bug="always-to-boundary"), seed=3
    )
    here = json.loads(same.render("json"))
    assert (report["cases"], report["verdict"]) == (here["cases"], "refuted")
    found = report["counterexample"]
    assert found["inputs"] == here["counterexample"]["inputs"]
    assert sympy.sympify(found["left"]) < sympy.sympify(found["right"])
    assert "from mine import step" in found["test"]


def test_the_package_does_not_import_z3():
    assert not [path for path in (ROOT / "symopt").rglob("*.py") if "import z3" in path.read_text()]


def test_the_summary_has_a_row_for_each_theorem(symopt_command):
    names = ["maratos", "newton-decrement", "secant-equation", "steepest-direction"]
    status, out, _ = symopt_command("verify", *names, "--examples", 21)
    rows = [line.split()[:3] for line in out.splitlines()]
    assert status == 0
    assert all([name, "holds", "21"] in rows for name in names)
    assert symopt_command("verify", "maratos", "--examples", 2).status == 1


def test_a_limit_says_that_a_finite_bound_was_tested(symopt_command):
    assert "finite bound" in symopt_command("verify", "penalty-monotone", "--examples", 2).prose


def test_the_list_shows_signatures(symopt_command):
    listed = symopt_command("verify", "--list", "--format", "json").json["theorems"]
    signatures = {each["name"]: each["signature"] for each in listed}
    assert signatures["beats-cauchy"] == "step(g, B, radius) -> d"
    assert signatures["maratos"] is None
    assert "update(H, s, y) -> H_next" in symopt_command("verify", "--list").out


@pytest.mark.parametrize("format", ["text", "markdown", "latex", "html"])
def test_every_derivation_renders_in_chinese(format):
    text = Catalogue(list(THEOREMS.values()), in_full=True).render(format, lang="zh")
    assert text.count("结论：") == 43
    assert "U+" not in text


def test_the_page_of_theorems_is_current(symopt_command):
    page = symopt_command("verify", "--list", "--all-steps", "--format", "markdown").out
    advice = "run: symopt verify --list --all-steps -o docs/theorems.md"
    assert (ROOT / "docs" / "theorems.md").read_text(encoding="utf-8") == page, advice


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("cauchy-decrese", "did you mean cauchy-decrease"),
        ("maratos --examples 0", "--examples: a whole number"),
        ("maratos --seed x", "--seed"),
        ("armijo --c1 0.1", "--c1 needs --against"),
        ("--list --seed 1", "not an option of --list"),
        ("--against mine.py:step", "name the theorems"),
        ("armijo --against mine", "write MODULE:FUNCTION"),
        ("armijo --against absent.py:f", "no such file"),
        ("armijo --against absent_module:f", "No module named"),
        ("armijo --against broken.py:f", "SyntaxError"),
        ("armijo --against mine.py:stp", "did you mean step"),
        ("armijo --against mine.py:np", "a function is needed"),
        ("armijo --against mine.py:step", "cannot be called as search(fun, jac, x, d)"),
        ("maratos --against mine.py:step", "calls no function"),
        ("cauchy-decrease armijo --against mine.py:step", "different kinds"),
        ("beats-cauchy --against mine.py:step --c1 0.5 --c2 0.1", "c1 must be less than c2"),
        ("beats-cauchy --against mine.py:step --tolerance -1", "--tolerance: -1 is outside"),
    ],
)
def test_bad_input_names_its_cause(words, cause, symopt_command, tmp_path, monkeypatch):
    (tmp_path / "mine.py").write_text(MINE)
    (tmp_path / "broken.py").write_text("def f(:")
    monkeypatch.chdir(tmp_path)
    status, out, err = symopt_command("verify", *words.split())
    assert (status, out) == (2, "")
    assert cause in err


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: verify("armijo", exampels=3), "did you mean examples"),
        (lambda: verify([]), "nothing was given"),
        (lambda: verify(7), "no theorem 7"),
        (lambda: verify("newton-two-phases", solvers.newton), "give --shrink"),
        (lambda: verify("fletcher-reeves", solvers.newton, c2=0.9), "outside"),
        (lambda: replay("maratos", {"y": [0, 1]}), "no example of maratos"),
        (lambda: replay("maratos", {"x": [1, 1]}), "does not meet the hypotheses"),
        (
            lambda: replay("cauchy-decrease", {"g": [1], "B": [[1, 0], [0, 1]], "radius": 1}),
            "no example",
        ),
    ],
)
def test_bad_arguments_are_input_errors(call, cause):
    with pytest.raises(symopt.InputError, match=cause):
        call()
