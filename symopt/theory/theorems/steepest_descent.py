"""The steepest-descent direction and its exact step."""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise
from typing import Any

from symopt.arithmetic import linear
from symopt.arithmetic.arrays import Vector, total
from symopt.formulas.derived import gradient_step
from symopt.formulas.descent import coordinate_direction, scaled_direction, steepest_direction
from symopt.theory import bounds, running
from symopt.theory.entry import DIGITS, Cases, Example, Promises, built, theorem
from symopt.theory.objective import size
from symopt.theory.smooth import SmoothFunction
from symopt.theory.strategies import draws, matrices
from symopt.theory.strategies.draws import Draw, pick, to_sympy
from symopt.theory.theorems.common import dual_square, is_definite, quadratic_cases, square, start
from symopt.theory.trial import Trial


def _on_quadratics(user: Promises | None) -> Cases:
    digits = 6 if user is None else 2
    return {c: built(start, c, 4, digits) for c in (*matrices.DEFINITE, "indefinite", "singular")}


@theorem(_on_quadratics, 60, calls="search", proof="whole")
def exact_step(trial: Trial, f: Any, x0: Any) -> None:
    g = f.gradient(x0)
    trial.assume(g.dot(f.Q * g) > 0)
    t, here, there = running.search(trial, f, x0, -g, "exact")
    noise = running.noise_at(trial, f, here).f + running.noise_at(trial, f, there).f
    fall = bounds.exact_fall(g, f.Q)
    trial.check("f − f^+ = (g^Tg)^2/(2g^THg)", here.f - there.f, fall, noise=noise)
    if trial.against is None:
        trial.check("t = g^Tg/g^THg", t, gradient_step(g, f.Q))


def _on_smooth_functions(user: Promises | None) -> Cases:
    return {
        **{case: built(start, case, 3, digits) for case, digits in quadratic_cases(user)},
        "quartic": built(start, "quartic", 2, steps=1),
        "square-root": built(start, "square-root", digits=DIGITS),
        "well": built(start, "well", 2, digits=DIGITS),
    }


@theorem(_on_smooth_functions, 42, calls="run", proof="whole", lemmas=("line-minimum",))
def steepest_orthogonality(trial: Trial, f: Any, x0: Any, steps: int = 2) -> None:
    moves, path = [], running.run(trial, f, x0, "steepest", steps)
    for here, there in path.steps():
        s = there.x - here.x
        trial.check("g_k^Ts_k < 0", here.g.dot(s), 0, aside=True)
        # An error e in f along the line leaves a slope of √(2Me).
        slope = trial.step_tolerance * size(here.g) + (2 * f.stiffness * here.noise.f) ** 0.5
        noise = slope * size(s) + size(there.g) * here.noise.x
        scale = size(here.g) * size(s)
        trial.check("g_{k+1}^Ts_k = 0", there.g.dot(s), 0, noise=noise, scale=scale)
        moves.append((s, here, noise))
    for k, ((s, _, noise), (following, here, _)) in enumerate(pairwise(moves)):
        trial.show(k=k, x_k=here.x - s, x_next=here.x)
        noise = size(following) * (noise + size(s) * here.noise.g) / size(here.g)
        noise += size(s) * here.noise.x
        scale = size(s) * size(following)
        trial.check("s_{k+1}^Ts_k = 0", following.dot(s), 0, noise=noise, scale=scale)
    path.assume_a_second_step()


def _direction_example(draw: Draw, norm: str) -> Example:
    count = pick(draw, 2, 3, 4)
    g, v = (draws.vector(draw, count, nonzero=True) for _ in range(2))
    P = matrices.symmetric(draw, count, pick(draw, *matrices.DEFINITE)) if norm == "P" else None
    return {"norm": norm, "g": g, "v": v, "P": P}


@theorem(
    lambda _: {f"norm-{norm.lower()}": built(_direction_example, norm) for norm in "2P1"},
    60,
    proof="whole",
    lemmas=("cauchy-schwarz", "hoelder", "coordinate"),
)
def steepest_direction_(trial: Trial, norm: str, g: Any, v: Any, P: Any = None) -> None:
    if norm == "1":
        d, dual = coordinate_direction(g), max(entry * entry for entry in g)
        length, rival = (total(map(abs, each)) ** 2 for each in (d, v))
    elif norm == "2":
        d, dual = steepest_direction(g), square(g)
        length, rival = square(d), square(v)
    else:
        trial.assume(is_definite(P))
        d, dual = scaled_direction(g, P), dual_square(g, P)
        length, rival = d.dot(P * d), v.dot(P * v)
    trial.show(d=d)
    trial.check("g^Td = −‖g‖_*^2", g.dot(d), -dual)
    trial.check("(g^Tv)^2/‖v‖^2 ≤ (g^Td)^2/‖d‖^2", g.dot(v) ** 2 / rival, g.dot(d) ** 2 / length)


def _preconditioned(draw: Draw, case: str, **search: Any) -> Example:
    example = start(draw, case)
    return example | {"R": matrices.symmetric(draw, example["f"].size, "definite")}


@theorem(
    lambda _: {
        "definite": built(_preconditioned, "definite", line_search="exact", steps=2),
        "rational": built(_preconditioned, "rational", line_search="backtracking", steps=1),
        "square-root": built(
            _preconditioned, "square-root", line_search="backtracking", steps=2, digits=DIGITS
        ),
    },
    30,
    proof="whole",
)
def preconditioning(trial: Trial, f: Any, x0: Any, R: Any, line_search: str, steps: int) -> None:
    trial.assume(is_definite(R))
    unit = linear.identity(len(R), trial.arithmetic)
    changed = f.composed(type(R)(linear.solve(R, column) for column in unit))
    path = running.run(trial, f, x0, "steepest", steps, norm=R * R, line_search=line_search)
    plain = running.run(trial, changed, R * x0, "steepest", steps, line_search=line_search)
    for (_, there), (_, other) in zip(path.steps(), plain.steps(), strict=False):
        trial.check("P^{1/2}x_{k+1} = y_{k+1}", R * there.x, other.x, scale=size(R * x0))


def _ellipse(draw: Draw, case: str) -> Example:
    ratio = 1 + draws.positive(draw) * pick(draw, 1, 2)
    gamma = {"wide": ratio, "tall": 1 / ratio}[case] if pick(draw, 1, 1, 1, 0) else Fraction(1)
    Q, origin = draws.diagonal([Fraction(1), gamma]), Vector([0, 0])
    return {"f": SmoothFunction(to_sympy(Q), to_sympy(origin)), "x0": Vector([gamma, 1])}


@theorem(
    lambda _: {c: built(_ellipse, c) for c in ("wide", "tall")}, 30, calls="run", proof="whole"
)
def zigzag(trial: Trial, f: Any, x0: Any) -> None:
    gamma, r = x0[0], bounds.zigzag_ratio(x0[0])
    expected, noise = x0, 0
    for here, there in running.run(trial, f, x0, "steepest", 5).steps():
        expected = Vector([expected[0] * r, expected[1] * -r])
        # An inexact step turns the error, which every later step then carries along.
        noise += trial.step_tolerance * size(here.x) * size(gamma + 1 / gamma)
        trial.check("x_{k+1} = (γr^{k+1}, (−r)^{k+1})", there.x, expected, noise=noise)
