"""The trust-region loop, and the Levenberg–Marquardt method as one."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import sympy

from symopt.arithmetic.arrays import Matrix, Vector, total
from symopt.calculus.function import Function
from symopt.calculus.objective import SumOfSquares
from symopt.theory import running
from symopt.theory.entry import DIGITS, Cases, Example, Promises, built, theorem
from symopt.theory.strategies import draws
from symopt.theory.strategies.draws import Draw, pick
from symopt.theory.theorems.common import root, square, start
from symopt.theory.theorems.newton import on_a_flank
from symopt.theory.trial import Trial


def _loop(draw: Draw, accept: Fraction) -> Example:
    solver = pick(draw, "cauchy", "dogleg", "steihaug", "exact")
    radius = pick(draw, 1, 50, Fraction(1, 20)) * Fraction(1)
    options = {"method": f"trust-{solver}", "radius": radius, "accept": accept}
    return on_a_flank(draw) | options | {"digits": DIGITS}


def _loops(user: Promises | None) -> Cases:
    if user is not None:
        return {"negative-curvature": built(on_a_flank), "well": built(start, "well")}
    return {"accept-any": built(_loop, Fraction(0)), "accept-some": built(_loop, Fraction(1, 5))}


@theorem(_loops, 24, calls="run", limit=True)
def trust_region_convergence(trial: Trial, f: Any, x0: Any, method: str = "", **loop: Any) -> None:
    """While ‖g‖ ≥ ε the radius has a floor, and each good step lowers f by a fixed amount."""
    path = running.run(trial, f, x0, method, 6, **loop)
    stiffness, least = max(f.M, -f.m), None
    for here, there in path.steps():
        trial.check("f^+ ≤ f", there.f, here.f, noise=here.noise.f, aside=True)
        if trial.against is not None:
            continue
        length, radius = root(square(here.g)), here.facts["radius"]
        least = length if least is None else min(least, length)
        # Within 3‖g‖/(8M) the ratio is at least 1/4, so only a larger radius is ever quartered.
        floor = min(loop["radius"], 3 * least / (32 * stiffness))
        trial.check("Δ_{k+1} ≥ min(Δ_0, 3ε/(32M))", there.facts["radius"], floor, aside=True)
        fall, bound = here.f - there.f, length * min(radius, length / stiffness) / 2
        if there.facts["radius"] >= radius:
            trial.check("f − f^+ ≥ ‖g‖min(Δ, ‖g‖/M)/8", fall, bound / 4, noise=here.noise.f)
        else:
            trial.check("Δ_{k+1} = Δ_k/4", there.facts["radius"], radius / 4)
        if here.facts["accepted"]:
            relation = "f − f^+ ≥ η‖g‖min(Δ, ‖g‖/M)/2"
            trial.check(relation, fall, loop["accept"] * bound, noise=here.noise.f, aside=True)
    if trial.against is not None:
        path.check_finished()


def _residuals(draw: Draw, case: str) -> Example:
    """r(x) = r + Jx + x₁x₂·bend, from x = 0."""
    count = pick(draw, 3, 2, 1) if case == "dependent-columns" else 3
    rows = [draws.vector(draw, 2, nonzero=True) for _ in range(count)]
    if case == "dependent-columns":
        rows = [rows[0] * pick(draw, 1, -2, 3) for _ in rows]
    r, bend = (draws.vector(draw, count, nonzero=True) for _ in range(2))
    scaling = "diagonal" if case == "scaled" else pick(draw, "none", "diagonal")
    return {
        "J": Matrix(rows),
        "r": r,
        "bend": bend,
        "v": draws.unit_vector(draw, 2),
        "damping": draws.positive(draw) / pick(draw, 1, 99),
        "scaling": "none" if case == "unscaled" else scaling,
    }


@theorem(
    lambda _: {
        case: built(_residuals, case) for case in ("unscaled", "scaled", "dependent-columns")
    },
    30,
    proof="whole",
    lemmas=("definite", "normal-equations"),
)
def lm_trust_region(trial: Trial, J: Any, r: Any, bend: Any, v: Any, **options: Any) -> None:
    trial.assume(square(J.transpose() * r) > 0)
    x, given = sympy.symbols("x1:3", real=True), trial.given
    residuals = given["r"] + given["J"] * sympy.Matrix(x) + given["bend"] * x[0] * x[1]
    squares = Function(sympy.Add(*(entry**2 for entry in residuals)), x)
    objective = SumOfSquares(squares, sympy.ImmutableMatrix(residuals), trial.arithmetic)
    finished = running.own_run(trial, objective, v * 0, "lm", 1, **options)
    d, scaled = finished.column("direction")[0], options["scaling"] != "none"
    trial.show(d=d)
    weights = [square(c) if scaled and square(c) > 0 else c[0] * 0 + 1 for c in J.transpose()]
    pull = Vector(w * entry for w, entry in zip(weights, d, strict=True))
    trial.check("J^T(r + Jd) = −μD^2d", J.transpose() * (r + J * d), pull * -options["damping"])
    # The reflection of d in the line across v has the same scaled length.
    across = total(w * entry**2 for w, entry in zip(weights, v, strict=True))
    rival = d - v * (2 * pull.dot(v) / across)
    for other in (rival, (rival + d) / 2):
        trial.check("‖r + Jd‖^2 ≤ ‖r + Jv‖^2", square(r + J * d), square(r + J * other))
