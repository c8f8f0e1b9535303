"""A user's function: bugs are caught, correct code is not blamed, and mishaps are findings.

benchmarks/verify_sweep.py runs the same two tables at the default size over 20 seeds.
"""

import itertools
from functools import partial

import numpy as np
import pytest

from symopt import InputError
from symopt.theory import THEOREMS, examine, foreign, replay, verify
from tests.theory import solvers
from tests.theory.subjects import CORRECT, PLANTED, label


@pytest.fixture
def unshrunk(monkeypatch):
    monkeypatch.setattr(examine, "MOST_SHRINK_TRIALS", 0)


@pytest.mark.parametrize(
    ("name", "function", "bug", "promises"), PLANTED, ids=[f"{p[0]}-{p[2]}" for p in PLANTED]
)
def test_a_planted_bug_is_caught_at_the_defaults(name, function, bug, promises, unshrunk):
    assert verify(name, partial(function, bug=bug), **promises).verdict == "refuted"


@pytest.mark.parametrize(
    ("seed", "name", "function", "promises"),
    [(seed, *row) for seed, row in enumerate(CORRECT)],
    ids=[f"{name}-{label(function)}" for name, function, _ in CORRECT],
)
def test_a_correct_solver_is_not_blamed(seed, name, function, promises):
    verify(name, function, seed=seed, examples=20, **promises).check()


def test_every_signature_has_a_correct_solver():
    assert {row[0] for row in CORRECT} == {name for name, t in THEOREMS.items() if t.signature}


def ignores_the_radius(g, B, radius):
    return solvers.cauchy(g, B, radius, bug="ignored-radius")


def test_a_counterexample_is_small_and_shows_both_sides():
    found = verify("cauchy-decrease", ignores_the_radius).counterexample
    g, B, radius = (np.array(found.inputs[name], dtype=float) for name in ("g", "B", "radius"))
    assert B.shape == (2, 2)
    assert found.inputs["B"].is_diagonal()
    assert (found.relation, float(found.right)) == ("‖d‖ ≤ Δ", radius)
    assert float(found.left) == pytest.approx(
        np.linalg.norm(ignores_the_radius(g.ravel(), B, radius))
    )
    assert found.left > found.right


def short_steps(fun, x0, jac, hess):
    return solvers.steepest(fun, x0, jac, hess, bug="short-steps")


def swapped(H, s, y):
    return solvers.bfgs(H, y, s)


def whole_step(fun, jac, x, d):
    return 1.0


@pytest.mark.parametrize(
    ("name", "broken", "mended"),
    [
        ("cauchy-decrease", ignores_the_radius, solvers.cauchy),
        ("steepest-asymptotic-rate", short_steps, solvers.steepest),
        ("secant-equation", swapped, solvers.bfgs),
        ("wolfe", whole_step, solvers.wolfe),
    ],
)
def test_the_pasted_test_fails_until_the_bug_is_mended(name, broken, mended, unshrunk):
    source = verify(name, broken).counterexample.test
    line = f"from {broken.__module__} import {broken.__name__}\n"
    assert line in source
    scope = {broken.__name__: broken}
    exec(source.replace(line, ""), scope)
    pasted = scope["test_" + name.replace("-", "_")]
    with pytest.raises(AssertionError, match="Refuted"):
        pasted()
    scope[broken.__name__] = mended
    pasted()


def leaves(g, B, radius):
    raise SystemExit(3)


@pytest.mark.parametrize(
    ("function", "kind", "words"),
    [
        (lambda g, B, radius: 1 // 0, "exception", "ZeroDivisionError"),
        (leaves, "exception", "SystemExit"),
        (lambda g, B, radius: g * np.nan, "not-finite", "nan"),
        (lambda g, B, radius: g / 0, "not-finite", "inf"),
        (lambda g, B, radius: g[:, None], "shape", "(2, 1), where (2,)"),
        (lambda g, B, radius: radius, "shape", "shape (), where"),
        (lambda g, B, radius: None, "type", "returned None"),
        (lambda g, B, radius: (g, True), "type", "returned tuple"),
        (lambda g, B, radius: g * 1j, "type", "returned complex"),
        (lambda g, B, radius: g * 1e300, "relation", "‖d‖ ≤ Δ"),
    ],
)
def test_a_mishap_is_a_finding(function, kind, words, unshrunk):
    report = verify("cauchy-decrease", function)
    assert (report.verdict, report.counterexample.kind) == ("refuted", kind)
    assert words in " ".join(str(report).split())
    assert "your_function" in report.counterexample.test or function is leaves
    assert "不成立" in report.render(lang="zh")


def test_an_endless_loop_is_a_finding(monkeypatch):
    def endless(fun, jac, x, d):
        for _ in itertools.count():
            try:  # noqa: SIM105
                fun(x)
            except Exception:
                pass

    monkeypatch.setattr(foreign, "SECONDS", 0.1)
    assert verify("armijo", endless).counterexample.kind == "time"


def test_iterates_that_share_one_array_are_a_finding(unshrunk):
    def in_place(fun, x, jac, hess):
        points = [x]
        x -= np.linalg.solve(hess(x), jac(x))
        return [*points, x]

    assert verify("newton-one-step", in_place).counterexample.kind == "start"


def test_a_run_that_takes_no_step_never_holds():
    assert (
        verify("kantorovich-rate", lambda fun, x0, *_: [x0], examples=20).verdict == "inconclusive"
    )
    assert verify("newton-one-step", lambda fun, x0, *_: [x0]).verdict == "refuted"


@pytest.mark.parametrize("name", ["steepest-orthogonality", "fletcher-reeves"])
def test_one_step_shows_nothing_of_successive_steps(name):
    example = {"f": {"Q": [[1, 0], [0, 3]], "centre": [0, 0]}, "x0": [3, 1]}
    with pytest.raises(InputError, match="does not meet the hypotheses"):
        replay(name, example, lambda *problem: solvers.steepest(*problem)[:2])


@pytest.mark.parametrize(
    "estimate",
    [
        lambda t, g, d: -t * g @ g,  # right only along −g
        lambda t, g, d: t * t * g @ d,
        lambda t, g, d: 0.9 * t * g @ d,
    ],
)
def test_a_slightly_lax_decrease_test_is_caught(estimate, unshrunk):
    def search(fun, jac, x, d):
        t = 1.0
        while fun(x + t * d) > fun(x) + 1e-4 * estimate(t, jac(x), d):
            t /= 2
        return t

    assert verify("armijo", search, examples=64).verdict == "refuted"


def test_fletcher_reeves_holds_a_run_to_the_curvature_that_it_promises(unshrunk):
    lax = partial(solvers.conjugate_gradients, search=solvers.backtracking)
    assert verify("fletcher-reeves", lax, c2=0.1).verdict == "refuted"


def test_a_function_that_is_not_repeatable_is_still_reported():
    calls = itertools.count()

    def now_and_then(g, B, radius):
        return solvers.cauchy(g, B, radius) * (-1 if next(calls) == 7 else 1)

    assert verify("cauchy-decrease", now_and_then).verdict == "refuted"


def test_a_tolerance_admits_a_solver_that_is_inexact_by_design(unshrunk):
    def rough(g, B, radius):
        return solvers.exact_subproblem(g, B, 1.01 * radius)

    assert not verify("trust-region-optimality", rough)
    assert verify("trust-region-optimality", rough, tolerance=0.02, examples=32)


def test_promises_change_what_is_asked(unshrunk):
    assert not verify("cauchy-decrease", solvers.dogleg)
    assert not verify("armijo", solvers.backtracking, c1=0.4)
    assert not verify("wolfe", solvers.wolfe, c2=0.1)
    assert not verify("inexact-newton-rate", solvers.newton_cg, eta=0.01)
    timid = partial(solvers.backtracking, bug="one-shrink-too-many")
    assert verify("armijo", timid, examples=21)


def test_replay_takes_floats_and_irrational_eigenvalues():
    example = {"g": np.array([1.0, 0.5]), "B": np.array([[2.0, 1], [1, -1]]), "radius": 0.1}
    replay("cauchy-decrease", example)
    replay("cauchy-decrease", example, solvers.cauchy)
    with pytest.raises(AssertionError):
        replay("cauchy-decrease", example, ignores_the_radius)
