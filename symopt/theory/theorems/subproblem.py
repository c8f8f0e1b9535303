"""The solutions of the trust-region subproblem, with m(d) = gᵀd + ½dᵀBd."""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from symopt.formulas import trust_region as formulas
from symopt.theory import running
from symopt.theory.entry import DIGITS, Cases, Example, Promises, built, theorem
from symopt.theory.objective import floats, size
from symopt.theory.strategies import draws, matrices, subproblems
from symopt.theory.strategies.draws import Draw, pick
from symopt.theory.theorems.common import is_definite, root, square
from symopt.theory.trial import Trial

_HARD = 1e-10
# The cases whose multiplier is a root of degree 4 or more, which is too slow to work exactly.
_IRRATIONAL = ("cauchy-on-boundary", "second-leg", "zero-curvature", "generic")


def _example(draw: Draw, case: str, definite: bool = False, most: int = 3) -> Example:
    return subproblems.subproblem(draw, pick(draw, *range(2, most + 1)), case, definite)._asdict()


def _every_case(user: Promises | None, zero_gradient: bool = False) -> Cases:
    """Where a theorem assumes g ≠ 0, a user's function is never given g = 0."""
    definite = user is not None and user.definite
    names = subproblems.DEFINITE if definite else subproblems.ANY
    return {
        case: built(_example, case, definite, 4 if user else 3)
        for case in names
        if case != "zero-gradient" or user is None or zero_gradient
    }


def _fall(g: Any, B: Any, d: Any) -> Any:
    """m(0) − m(d), written here again so that the judge is not the formula on trial."""
    return -g.dot(d) - d.dot(B * d) / 2


def _noise(trial: Trial, g: Any, B: Any, *steps: Any) -> Any:
    """Of the model's value, where g and B have been rounded."""
    length = 0 if trial.exact else max(map(size, steps))
    return length and trial.unit * length * (size(g) + size(B) * length)


def _length_noise(trial: Trial, g: Any, B: Any, radius: Any) -> float:
    """The relative error of ‖d‖ from a user's solve with B + λI, which its condition sets."""
    if trial.against is None:
        return 0
    values, vectors = np.linalg.eigh(floats(B))
    # λ₁ + λ is at least this. Where that is 0 but for rounding, no solve gives the step.
    least = max(values[0], *(abs(floats(g) @ vectors) / float(radius) - (values - values[0])))
    spread = max(abs(values))
    return float(trial.unit * spread / least) if least > _HARD * spread else 0


def _check_feasible(trial: Trial, d: Any, radius: Any, noise: Any = 0) -> None:
    length, most = (square(d), radius**2) if trial.exact else (root(square(d)), radius)
    relation = "‖d‖^2 ≤ Δ^2" if trial.exact else "‖d‖ ≤ Δ"
    trial.check(relation, length, most, noise=noise, aside=True)


def _step(trial: Trial, solver: str, g: Any, B: Any, radius: Any, **how: Any) -> Any:
    d = running.step(trial, solver, g, B, radius, **how)
    _check_feasible(trial, d, radius, _length_noise(trial, g, B, radius) * size(radius))
    return d


def _with_share(draw: Draw, case: str) -> Example:
    return _example(draw, case) | {"share": draws.whole(draw, 0, 12) / 12}


@theorem(
    lambda _: {c: built(_with_share, c) for c in subproblems.ANY if c != "zero-gradient"},
    60,
    proof="whole",
)
def cauchy_point(trial: Trial, g: Any, B: Any, radius: Any, share: Any) -> None:
    d, length = _step(trial, "cauchy", g, B, radius), root(square(g))
    trial.check("d = −‖d‖g/‖g‖", d, g * (g.dot(d) / square(g)))
    # A parabola is least at an end of the interval or at its vertex; `share` is any other point.
    rivals = [radius / length, share * radius / length]
    if (curvature := g.dot(B * g)) > 0:
        rivals.append(min(square(g) / curvature, radius / length))
    best = max(_fall(g, B, g * -t) for t in rivals)
    trial.check("m(0) − m(d) ≥ m(0) − m(−tg)", _fall(g, B, d), best)


@theorem(_every_case, 102, calls="step", proof="whole", lemmas=("operator-norm",))
def cauchy_decrease(trial: Trial, g: Any, B: Any, radius: Any) -> None:
    d = _step(trial, "cauchy", g, B, radius)
    norm = max(map(abs, trial.spectrum("B")))
    if norm == 0:
        bound = formulas.flat_cauchy_bound(g, radius)
    else:
        bound = formulas.cauchy_bound(g, norm, radius)
    relation = "m(0) − m(d) ≥ ‖g‖min(Δ, ‖g‖/‖B‖)/2"
    trial.check(relation, _fall(g, B, d), bound, noise=_noise(trial, g, B, d))


def _for_solver(draw: Draw, solver: str) -> Example:
    case = pick(draw, *(subproblems.DEFINITE if solver == "dogleg" else subproblems.ANY))
    example = _example(draw, case, solver == "dogleg")
    in_a_plane = solver == "subspace" and len(example["g"]) > 2
    rounded = in_a_plane or (solver in ("exact", "subspace") and case in _IRRATIONAL)
    steps = pick(draw, 3, 2, 1) if solver == "steihaug" else None
    return example | {"solver": solver, "steps": steps, "digits": DIGITS if rounded else None}


def _solvers(user: Promises | None) -> Cases:
    names = ("dogleg", "subspace", "steihaug", "exact")
    return _every_case(user) if user else {f"solver-{s}": built(_for_solver, s) for s in names}


@theorem(_solvers, 64, calls="step")
def beats_cauchy(trial: Trial, g: Any, B: Any, radius: Any, solver: str = "", **how: Any) -> None:
    trial.assume(solver != "dogleg" or is_definite(B))
    d = _step(trial, solver, g, B, radius, **how)
    cauchy = running.own_step(trial, "cauchy", g, B, radius)[0].d
    trial.show(d_C=cauchy)
    noise = _noise(trial, g, B, d, cauchy)
    trial.check("m(0) − m(d) ≥ m(0) − m(d^C)", _fall(g, B, d), _fall(g, B, cauchy), noise=noise)


def _with_rival(draw: Draw, case: str) -> Example:
    example = _example(draw, case)
    rival = draws.unit_vector(draw, len(example["g"])) * pick(draw, 1, Fraction(1, 2))
    return example | {"v": rival, "digits": DIGITS if case in _IRRATIONAL else None}


def _optimality_cases(user: Promises | None) -> Cases:
    if user is not None:
        return _every_case(user, zero_gradient=True)
    return {case: built(_with_rival, case) for case in subproblems.ANY}


@theorem(_optimality_cases, 68, calls="step", proof="part", lemmas=("definite",))
def trust_region_optimality(trial: Trial, g: Any, B: Any, radius: Any, v: Any = None) -> None:
    best = running.own_step(trial, "exact", g, B, radius)[0]
    if trial.against is not None:
        # A feasible point with a lower model refutes the user's step, whoever found it.
        d = _step(trial, "exact", g, B, radius)
        trial.show(d_best=best.d)
        most = _fall(g, B, best.d)
        noise = _noise(trial, g, B, d, best.d) + 2 * size(most) * _length_noise(trial, g, B, radius)
        trial.check("m(0) − m(d) ≥ m(0) − m(d^*)", _fall(g, B, d), most, noise=noise)
        return
    d, multiplier = best.d, trial.arithmetic.number(best.multiplier)
    trial.show(d=d, multiplier=multiplier)
    _check_feasible(trial, d, radius)
    scale = size(B) + size(multiplier)
    trial.check("λ ≥ 0", multiplier, 0, aside=True)
    trial.check("(B + λI)d = −g", B * d + d * multiplier, -g, scale=scale * size(radius))
    slack = multiplier * (radius**2 - square(d))
    trial.check("λ(Δ^2 − ‖d‖^2) = 0", slack, 0, scale=scale * size(radius) ** 2)
    trial.check("λ_1 + λ ≥ 0", trial.spectrum("B")[0] + multiplier, 0, scale=scale, aside=True)
    trial.check("m(0) − m(d) ≥ m(0) − m(Δv)", _fall(g, B, d), _fall(g, B, v * radius))


def _two_multipliers(draw: Draw, case: str) -> Example:
    example = _example(draw, case)
    del example["radius"]
    scale = max(abs(entry) for entry in example["B"].flat()) or 1
    first, further = (draws.to_sympy(draws.positive(draw) / pick(draw, 1, 99)) for _ in range(2))
    return example | {"above": first * scale, "further": further * scale}


@theorem(
    lambda _: {
        c: built(_two_multipliers, c)
        for c in (
            *matrices.DEFINITE[1:],
            "interior",
            "hard-case",
            "indefinite",
            "singular",
            "zero-matrix",
        )
    },
    48,
    proof="whole",
    lemmas=("definite",),
)
def secular_monotone(trial: Trial, g: Any, B: Any, above: Any, further: Any) -> None:
    """The multipliers are `above` −λ₁, and `further` above that."""
    trial.assume(square(g) > 0 and above > 0 and further > 0)
    multiplier = above - trial.spectrum("B")[0]
    near, far = (formulas.shifted_step(g, B, multiplier + more) for more in (0, further))
    trial.check("‖d(λ + δ)‖^2 < ‖d(λ)‖^2", square(far), square(near))


def _on_the_path(draw: Draw, case: str) -> Example:
    example = _example(draw, case, True, 4)
    del example["radius"]
    return example | {"share": draws.whole(draw, 1, 11) / 12}


@theorem(
    lambda _: {c: built(_on_the_path, c) for c in ("interior", *matrices.DEFINITE[1:])},
    40,
    proof="whole",
    lemmas=("cauchy-schwarz", "definite"),
)
def dogleg_monotone(trial: Trial, g: Any, B: Any, share: Any) -> None:
    trial.assume(is_definite(B) and square(g) > 0)
    corner, full = formulas.dogleg_corner(g, B), formulas.full_step(g, B)
    leg = formulas.dogleg_leg(full, corner)
    bend = [formulas.dogleg_point(corner, t, leg) for t in (share / 8, share, (7 + share) / 8)]
    if square(B * g) * square(g) == g.dot(B * g) ** 2:  # g is an eigenvector
        trial.check("d^U = d^B", corner, full)
    for near, far in pairwise([corner * share, corner, *bend, full]):
        trial.check("‖d(τ)‖^2 ≤ ‖d(τ′)‖^2", square(near), square(far))
        trial.check("m(0) − m(d(τ)) ≤ m(0) − m(d(τ′))", _fall(g, B, near), _fall(g, B, far))


@theorem(
    lambda _: {c: built(_example, c, False, 4) for c in subproblems.ANY if c != "zero-gradient"}, 60
)
def steihaug_monotone(trial: Trial, g: Any, B: Any, radius: Any) -> None:
    found, record = running.own_step(trial, "steihaug", g, B, radius)
    inside = [call.value for call in record.entries("inner_point")]
    points = [g * 0, *(z for z in inside if square(z) < radius**2)]
    for near, far in pairwise([*points, found.d] if found.on_boundary else points):
        trial.check("‖z_j‖^2 < ‖z_{j+1}‖^2", square(near), square(far))
        trial.check("m(0) − m(z_j) < m(0) − m(z_{j+1})", _fall(g, B, near), _fall(g, B, far))
