"""The file, the callable and the exact run take the same steps."""

import json
import subprocess
import sys

import numpy as np
import pytest

import symopt
from symopt.codegen import solver as solver_module
from symopt.methods.catalogue import CONSTRAINED_METHODS, LINE_SEARCH_METHODS, METHODS

STEPS = 5
SQUARES = "(x^2 + y - 3)^2 + 2(x + y^2 - 2z)^2 + (z*x - 1)^2 + (y - z/2)^2"
START = [1.5, -0.5, 0.75]
CURVED = "exp(x + 3y - 0.1) + exp(x - 3y - 0.1) + exp(-x - 0.1)"
QUADRATIC = "x^2 + 2y^2 + 3z^2 - x*y + y*z - 4x"


def usual_case(method):
    if method == "golden":
        return "exp(x) - 3x", None, {"interval": "0,2"}
    if method in CONSTRAINED_METHODS:
        return QUADRATIC, START, {"subject_to": ["x + y + z = 1", "x^2 + y^2 <= 1"], "tol": 1e-10}
    if method in (*LINE_SEARCH_METHODS, "gauss-newton") and method != "newton":
        return SQUARES, [1.5, 0.5, 0.75], {"line_search": "strong-wolfe"}
    return SQUARES, START, {}


CASES = [(method, *usual_case(method)) for method in METHODS] + [
    ("steepest", SQUARES, START, {"line_search": "exact"}),
    ("steepest", CURVED, [-1, 1], {"line_search": "exact"}),
    ("steepest", "x + 1/x + (y - x)^2", [2, 1], {"line_search": "exact"}),
    ("steepest", "1/x^2 + exp(x) + (y - x)^2", [4, -9], {"line_search": "exact"}),
    ("steepest", QUADRATIC, START, {"line_search": "model", "norm": "1"}),
    ("steepest", QUADRATIC, START, {"line_search": "fixed", "step": 0.1, "unit_direction": True}),
    ("steepest", CURVED, [-1, 1], {"line_search": "backtracking", "norm": "2,1;1,8", "c1": 0.1}),
    ("cg", SQUARES, START, {"line_search": "wolfe", "beta": "pr", "restart": 2}),
    ("cg", QUADRATIC, START, {"line_search": "exact", "directions": "1,0,0;1,2,0;0,1,1"}),
    ("damped-newton", CURVED, [-1, 1], {"line_search": "backtracking", "stop_rule": "decrement"}),
    ("modified-newton", SQUARES, [0.1, 0.2, 0.3], {"line_search": "backtracking"}),
    ("bfgs", SQUARES, START, {"line_search": "wolfe", "h0": "diag(1/8,1/4,1/2)"}),
    ("lbfgs", SQUARES, START, {"line_search": "backtracking", "memory": 2}),
    ("trust-exact", SQUARES, [0.1, 0.2, 0.3], {"scaling": "1,2,1/2", "max_radius": 1.5}),
    ("trust-subspace", SQUARES, [0.1, 0.2, 0.3], {"radius": 0.5}),
    ("trust-dogleg", SQUARES, START, {"hessian": "bfgs"}),
    ("trust-steihaug", SQUARES, START, {"hessian": "sr1", "forcing": "quadratic"}),
    ("lm", SQUARES, START, {"scaling": "largest", "damping": 1}),
    (
        "penalty",
        "x + y",
        [0, 1],
        {"subject_to": "x^2 + y^2 = 2", "penalty_factor": 1, "tol": 1e-10},
    ),
]

WITHOUT_SYMOPT = """
import json, runpy, sys
sys.modules.update(dict.fromkeys(["symopt", "sympy", "mpmath", "scipy"]))
runs = [runpy.run_path(path)["solve"](x0, history=True) for path, x0 in json.load(sys.stdin)]
print(json.dumps([[point.x.tolist() for point in run.history] for run in runs]))
"""


def generated(method, formula, options):
    return symopt.generate(formula, method, steps=STEPS, **options)


def path_of(solver, x0):
    return [point.x.tolist() for point in solver(x0, history=True).history]


@pytest.mark.parametrize(("method", "formula", "x0", "options"), CASES)
def test_both_back_ends_follow_the_exact_run(method, formula, x0, options, monkeypatch):
    worked = symopt.solve(formula, x0, method, steps=STEPS, **options)
    expected = [[float(entry) for entry in iterate.x] for iterate in worked.iterates]
    assert len(expected) > 3
    for most_unrolled in (12, 0):
        monkeypatch.setattr(solver_module, "MOST_UNROLLED", most_unrolled)
        solver = generated(method, formula, options)
        np.testing.assert_allclose(path_of(solver, x0), expected, rtol=1e-8, atol=1e-10)
        assert solver(x0).status == worked.status


def test_files_need_only_numpy_and_take_the_steps_of_the_callable(tmp_path):
    jobs, expected = [], []
    for index, (method, formula, x0, options) in enumerate(CASES):
        solver, path = generated(method, formula, options), tmp_path / f"solver{index}.py"
        path.write_text(solver.source, encoding="utf-8")
        jobs.append((str(path), x0))
        expected.append(path_of(solver, x0))
    command = [sys.executable, "-W", "error", "-c", WITHOUT_SYMOPT]
    done = subprocess.run(command, input=json.dumps(jobs), capture_output=True, text=True)
    assert done.stderr == ""
    assert json.loads(done.stdout) == expected


def test_files_use_no_undefined_name(tmp_path):
    """A run reaches only some branches, so the linter reads the rest."""
    pytest.importorskip("ruff")
    wide = "+".join(f"(x{i} - x{i + 1}^2)^2" for i in range(1, 14))
    for index, (method, formula, _, options) in enumerate(CASES):
        sources = [generated(method, formula, options).source]
        if index < len(METHODS) and formula == SQUARES:
            sources.append(generated(method, wide, options).source)
        for number, source in enumerate(sources):
            (tmp_path / f"solver{index}_{number}.py").write_text(source, encoding="utf-8")
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--no-cache"]
    done = subprocess.run([*command, "--select=F821,F811,F632", tmp_path], capture_output=True)
    assert done.returncode == 0, done.stdout.decode()
