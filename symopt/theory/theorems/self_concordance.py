"""Self-concordant functions, and Newton's method on them."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import sympy

from symopt.arithmetic.arrays import Matrix, Vector
from symopt.arithmetic.evaluate import Evaluation
from symopt.calculus.derivatives import Differentiator
from symopt.formulas.descent import squared_decrement
from symopt.theory import bounds
from symopt.theory.entry import DIGITS, Cases, Example, Promises, built, theorem
from symopt.theory.objective import size
from symopt.theory.smooth import U, derivative
from symopt.theory.strategies import draws, functions
from symopt.theory.strategies.draws import Draw, pick
from symopt.theory.theorems.common import constants, need_backtracking, root, start
from symopt.theory.theorems.newton_rates import check_unit_step, damped_run, steps_to_reach
from symopt.theory.trial import Trial

_ACCURACY = sympy.Rational(1, 10**10)


def _line(draw: Draw, case: str) -> Example:
    if case == "one-variable":
        # −log or x log x − log x after an affine change, less a linear term.
        slope = Vector([draws.positive(draw) * pick(draw, 1, -1)])
        shape = pick(draw, "log-barrier", "entropy")
        f = functions.assembled(draw, Matrix([[Fraction(0)]]), shape, [slope], [1])
        example: Example = {"f": f, "x0": functions.point(draw, f)}
    else:
        example = start(draw, case)
    return example | {"d": draws.vector(draw, example["f"].size, nonzero=True)}


@theorem(
    lambda _: {case: built(_line, case) for case in ("one-variable", *functions.SELF_CONCORDANT)},
    48,
    proof="part",
)
def self_concordance(trial: Trial, f: Any, x0: Any, d: Any) -> None:
    second, third = d.dot(f.Q * d), 0 * d[0]
    for weight, row in zip(f.weights, f.rows, strict=True):
        at, speed = Evaluation(trial.arithmetic, {U: row.dot(x0 - f.centre)}), row.dot(d)
        bend = derivative(f.shape, 2)
        second += weight * at(bend) * speed**2
        third += weight * at(Differentiator((U,)).partials(bend)[U]) * speed**3
    trial.check("(φ^{(3)})^2 ≤ 4(φ″)^3", third**2, 4 * second**3)


def _barrier(draw: Draw, phase: str, user: Promises | None) -> Example:
    f = functions.function(draw, 2, pick(draw, "log-barrier", "entropy"))
    usual = {"c1": Fraction(1, 10), "shrink": Fraction(4, 5)}
    search = usual if user is None and pick(draw, 1, 0) else constants(draw, "backtracking", user)
    x0 = functions.point(draw, f)
    if phase == "quadratic-phase":
        # The Hessian at the centre is below 100I, so λ is under (1 − 2α)/4.
        x0 = functions.point_at(draw, f, (1 - 2 * Fraction(str(search["c1"]))) / 50)
    return {"f": f, "x0": x0, **search, "digits": DIGITS}


def _barriers(user: Promises | None) -> Cases:
    need_backtracking(user)
    return {phase: built(_barrier, phase, user) for phase in ("far-start", "quadratic-phase")}


@theorem(_barriers, 24, calls="run", proof="part")
def self_concordant_newton(trial: Trial, f: Any, x0: Any, c1: Any, shrink: Any) -> None:
    eta, fall = bounds.decrement_threshold(c1), bounds.self_concordant_fall(c1, shrink)
    path = damped_run(trial, f, x0, 40, c1=c1, shrink=shrink, tol=sympy.Rational(1, 10**6))
    for here, there in path.steps():
        before = root(squared_decrement(here.g, f.hessian(here.x)))
        if before > eta:
            trial.check("f − f^+ ≥ αβη^2/(1 + η)", here.f - there.f, fall, noise=here.noise.f)
        else:
            check_unit_step(trial, f, here, there)
            after = root(squared_decrement(there.g, f.hessian(there.x)))
            noise = 100 * here.noise.g * size(before) / size(here.g)
            trial.check("2λ^+ ≤ (2λ)^2", 2 * after, (2 * before) ** 2, noise=noise)
    allowed = math.floor(float(path[0].f / fall)) + 6
    if (taken := steps_to_reach(path, _ACCURACY, allowed)) is not None:
        trial.check("k ≤ (f_0 − p^*)/γ + 6", taken, allowed, aside=True)
