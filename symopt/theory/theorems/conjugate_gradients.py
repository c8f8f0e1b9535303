"""Conjugate directions, linear conjugate gradients and the Fletcher–Reeves method."""

from __future__ import annotations

from fractions import Fraction
from itertools import combinations
from typing import Any

from symopt.arithmetic.arrays import Matrix
from symopt.errors import InputError
from symopt.methods.linear_cg import LinearCG
from symopt.theory import bounds, running
from symopt.theory.entry import DIGITS, Cases, Example, Promises, built, theorem
from symopt.theory.objective import size
from symopt.theory.strategies import draws
from symopt.theory.strategies.draws import Draw, pick
from symopt.theory.theorems.common import HALF, quadratic_cases, square, start
from symopt.theory.trial import Trial


def quadratics(user: Promises | None) -> Cases:
    return {case: built(start, case, 4, digits) for case, digits in quadratic_cases(user)}


def drift(trial: Trial, f: Any) -> Any:
    """The share of the first gradient to which inexact steps grow within a few iterations."""
    return trial.step_tolerance * size(f.M / f.m)


@theorem(quadratics, 28, calls="run")
def cg_conjugacy(trial: Trial, f: Any, x0: Any) -> None:
    path = running.run(trial, f, x0, "cg", len(x0))
    moves = [(here, there.x - here.x) for here, there in path.steps()][: len(x0)]
    trial.shown.clear()
    for (j, (early, s)), (k, (late, t)) in combinations(enumerate(moves), 2):
        trial.show(j=j, k=k)
        angle = drift(trial, f) * size(path[0].g) / size(late.g)
        scale = size(early.g) * size(late.g)
        trial.check("g_j^Tg_k = 0", early.g.dot(late.g), 0, noise=angle * scale, scale=scale)
        scale = size(f.Q * s) * size(t)
        trial.check("s_j^THs_k = 0", s.dot(f.Q * t), 0, noise=angle * scale, scale=scale)


def _conjugate_directions(draw: Draw) -> Example:
    """Gram–Schmidt in the inner product of Q, on the rows of an invertible matrix."""
    example = start(draw, "definite")
    Q = example["f"].Q
    Q, found = Matrix(draws.to_fractions(Q[i, :]) for i in range(Q.rows)), list[Any]()
    for row in draws.invertible(draw, len(Q)):
        for d in found:
            row = row - d * (row.dot(Q * d) / d.dot(Q * d))
        found.append(row)
    return example | {"D": Matrix(found)}


def _termination_cases(user: Promises | None) -> Cases:
    given = {} if user else {"given-directions": built(_conjugate_directions)}
    return {**quadratics(user), **given}


@theorem(_termination_cases, 30, calls="run")
def cg_termination(trial: Trial, f: Any, x0: Any, D: Any = None) -> None:
    """The rows of D are conjugate directions, to use in place of CG's own."""
    trial.assume(f.m > 0)
    steps = len(set(f.source.spectrum)) if D is None else len(D)
    path = running.run(trial, f, x0, "cg", steps, directions=D)
    path.check_finished(steps, drift(trial, f))
    trial.assume(len(path) > 1)


def _strong_wolfe(draw: Draw, shape: str, user: Promises | None) -> Example:
    c2 = user.c2 if user else Fraction(pick(draw, "2/5", "49/100", "1/10"))
    return start(draw, shape) | {"c2": c2, "digits": DIGITS}


def _fletcher_reeves_cases(user: Promises | None) -> Cases:
    if user is not None and user.c2 is None:
        return quadratics(user)
    if user is not None and user.c2 >= HALF:
        raise InputError("{value} is outside {interval}", value=user.c2, interval="(0, 1/2)").about(
            "--c2"
        )
    searched = {shape: built(_strong_wolfe, shape, user) for shape in ("rational", "well")}
    return searched if user else {"definite": built(start, "definite", 4), **searched}


@theorem(_fletcher_reeves_cases, 30, calls="run", proof="part")
def fletcher_reeves(trial: Trial, f: Any, x0: Any, c2: Any = None) -> None:
    if c2 is None:
        path = running.run(trial, f, x0, "cg", len(x0))
        _check_equals_linear_cg(trial, f, x0, path)
    else:
        path = running.run(trial, f, x0, "cg", 4, line_search="strong-wolfe", c2=c2)
        _check_descent(trial, path, c2)
    path.assume_a_second_step()


def _check_descent(trial: Trial, path: running.Path, c2: Any) -> None:
    for here, there in path.steps():
        s = there.x - here.x
        trial.check("g^Ts < 0", here.g.dot(s), 0, noise=here.noise.f, aside=True)
        # A search along an uphill direction just stands still; the lax one before it does show.
        noise = size(s) * (here.noise.g + there.noise.g) + here.noise.f + there.noise.f
        left, most = abs(there.g.dot(s)), -c2 * here.g.dot(s)
        trial.check("|(g^+)^Ts| ≤ c_2|g^Ts|", left, most, noise=noise, aside=True)
        # The direction as the formula gave it: the method would replace an uphill one by −g.
        for call in here.entries:
            if call.key == "conjugate_direction":
                slope = here.g.dot(call.value) / square(here.g)
                trial.check("g^Td/‖g‖^2 ≥ −1/(1 − c_2)", slope, bounds.least_slope(c2))
                trial.check("g^Td/‖g‖^2 ≤ (2c_2 − 1)/(1 − c_2)", slope, bounds.greatest_slope(c2))


def _check_equals_linear_cg(trial: Trial, f: Any, x0: Any, path: running.Path) -> None:
    inner, error = LinearCG(f.Q, f.gradient(x0)), size(x0 - f.centre)
    for _, (_, there) in zip(x0, path.steps(), strict=False):
        if not inner.curves_up():
            return
        inner.move(inner.next_point())
        noise = drift(trial, f) * error
        trial.check("x_{k+1} = x_0 + z_{k+1}", there.x, x0 + inner.z, noise=noise)
        inner.turn()
