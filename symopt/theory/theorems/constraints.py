"""Equality constraints, and the penalty and augmented Lagrangian methods."""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise
from types import SimpleNamespace
from typing import Any

import sympy

from symopt.arithmetic import linear
from symopt.arithmetic.arrays import Matrix, Vector
from symopt.driver.analyze import analyze
from symopt.formulas.penalty import penalty_formulas
from symopt.methods.penalty import Merit
from symopt.theory import running
from symopt.theory.entry import Example, built, theorem
from symopt.theory.foreign import Finding
from symopt.theory.strategies import draws, functions, matrices
from symopt.theory.strategies.draws import Draw, pick
from symopt.theory.theorems.common import check_definite, dual_square, is_definite, square
from symopt.theory.trial import Trial


class _Quadric:
    """c(x) = value + aᵀe + ½eᵀCe with e = x − at, as an objective or a constraint."""

    def __init__(self, at: Any, value: Any, a: Any, C: Any) -> None:
        self.at, self.level, self.a, self.C = at, value, a, C

    def value(self, x: Any) -> Any:
        e = x - self.at
        return self.level + self.a.dot(e) + e.dot(self.C * e) / 2

    def gradient(self, x: Any) -> Any:
        return self.a + self.C * (x - self.at)

    def hessian(self, x: Any) -> Any:
        return self.C


def kkt_matrix(G: Any, A: Any) -> Matrix:
    zeros = [A[0][0] * 0] * len(A)
    above = ([*row, *column] for row, column in zip(G, A.transpose(), strict=True))
    return Matrix([*above, *([*row, *zeros] for row in A)])


def _reduced_definite(draw: Draw, case: str, rows: int, count: int) -> Example:
    """G of this case across the constraints A, and positive definite on their null space Z."""
    axes = draws.rotation(draw, count)
    values = matrices.spectrum(draw, rows, case) + matrices.spectrum(draw, count - rows, "definite")
    coupling = axes[0].outer(axes[-1]) * (draws.whole(draw, -3, 3) * (case != "definite"))
    G = draws.rotated(values, axes) + coupling + coupling.transpose()
    A = draws.invertible(draw, rows) * Matrix(axes.items[:rows])
    return {"G": G, "A": A, "Z": Matrix(axes.items[rows:]).transpose()}


def _assume_regular(trial: Trial, G: Any, A: Any, Z: Any) -> None:
    spans = len(A) + len(Z[0]) == len(G) and not any(square(row) > 0 for row in A * Z)
    trial.assume(spans and is_definite(A * A.transpose()) and is_definite(Z.transpose() * G * Z))


def _programme(draw: Draw, case: str) -> Example:
    count = pick(draw, 2, 3, 4)
    rows = int(draws.whole(draw, 1, count - 1))
    vectors = {"g": draws.vector(draw, count), "b": draws.vector(draw, rows)}
    move = draws.vector(draw, count - rows, nonzero=True)
    return _reduced_definite(draw, case, rows, count) | vectors | {"w": move}


_ACROSS = ("definite", "negative-definite", "zero-matrix")


@theorem(lambda _: {case: built(_programme, case) for case in _ACROSS}, 45)
def kkt_nonsingular(trial: Trial, G: Any, A: Any, Z: Any, g: Any, b: Any, w: Any) -> None:
    _assume_regular(trial, G, A, Z)
    K = kkt_matrix(G, A)
    trial.check("det(K)^2 > 0", linear.characteristic(K)[0] ** 2, 0, aside=True)
    x, move = Vector(linear.solve(K, Vector([*-g, *b])).items[: len(g)]), Z * w
    trial.show(x=x)
    trial.check("Ax = b", A * x, b)
    q = _Quadric(g * 0, 0, g, G)
    rise = q.value(x + move) - q.value(x)
    trial.check("q(x + Zw) − q(x) = w^TZ^TGZw/2", rise, move.dot(G * move) / 2)
    if len(x) == 2:  # more variables would take seconds
        _check_analysis(trial, x)


def _check_analysis(trial: Trial, x: Any) -> None:
    """`analyze` finds that one point by its own algebra, and calls it a minimum."""
    names, given = sympy.Matrix(sympy.symbols("x1:3")), trial.given
    q = sympy.expand(names.dot(given["g"] + given["G"] * names / 2))
    constraint = sympy.Eq(given["A"].dot(names), given["b"][0])
    points = analyze(q, vars="x1,x2", subject_to=[constraint]).points
    if [found.point for found in points] != ["minimum"]:
        raise Finding("classified", found=", ".join(str(found.point) for found in points) or "–")
    trial.check('x = "analyze"(q)', x, trial.number.array(points[0].x, vector=True))


def _penalised(draw: Draw, case: str) -> Example:
    """A strictly convex quadratic whose own minimiser violates aᵀ(x − centre) ≥ b."""
    f = functions.function(draw, 2, "definite")
    example = {"f": f, "a": draws.vector(draw, 2, nonzero=True), "b": draws.positive(draw)}
    weights = {"weight": draws.positive(draw), "grow": Fraction(pick(draw, 10, 2))}
    return example | weights | {"equality": case == "equality"}


@theorem(
    lambda _: {case: built(_penalised, case) for case in ("equality", "inequality")},
    24,
    proof="part",
    limit=True,
)
def penalty_monotone(trial: Trial, f: Any, a: Any, b: Any, equality: bool, **growth: Any) -> None:
    trial.assume(f.m > 0 and b > 0)
    c = _Quadric(f.centre, -b, a, f.Q * 0)
    f.constraints = [c]
    context = {"equalities": (equality,), "quadratic": equality}
    finished = running.own_run(trial, f, f.centre, "penalty", 3, context, **growth)
    points = list(zip(finished.column("weight"), finished.column("x")[1:], strict=True))
    best = b**2 / (2 * dual_square(a, f.Q))
    for (_, x), (_, later) in pairwise(points):
        trial.check("P(x_{k+1}) ≤ P(x_k)", c.value(later) ** 2, c.value(x) ** 2)
        trial.check("f(x_{k+1}) ≥ f(x_k)", f.value(later), f.value(x))
    for weight, x in points:
        # With f ≥ 0 this forces P to 0 and keeps f below p*, so every limit point is a solution.
        trial.check("f(x_k) + μ_kP(x_k)/2 ≤ p^*", f.value(x) + weight * c.value(x) ** 2 / 2, best)


def _kkt_point(draw: Draw, case: str) -> Example:
    """One curved constraint, with the Lagrangian's Hessian G at the solution x = 0."""
    count = pick(draw, 2, 3)
    C = matrices.symmetric(draw, count, pick(draw, "zero-matrix", "indefinite", "definite"))
    rest = {"C": C, "multiplier": draws.whole(draw, -4, 4), "excess": draws.positive(draw) / 8}
    return _reduced_definite(draw, case, 1, count) | rest


@theorem(lambda _: {case: built(_kkt_point, case) for case in _ACROSS}, 45)
def augmented_lagrangian_exact(
    trial: Trial, G: Any, A: Any, Z: Any, C: Any, multiplier: Any, excess: Any
) -> None:
    """μ is the `excess` above the least weight that serves, or above 0."""
    _assume_regular(trial, G, A, Z)
    (a,), x = A, A[0] * 0
    f: Any = _Quadric(x, 0, a * multiplier, G + C * multiplier)
    f.constraints = [_Quadric(x, 0, a, C)]
    schur = a.dot(G * a) - dual_square(Z.transpose() * (G * a), Z.transpose() * G * Z)
    weight = max(-schur / square(a) ** 2, 0) + excess
    trial.show(weight=weight)
    options = SimpleNamespace(**penalty_formulas(True, True)._asdict(), equalities=(True,))
    merit = Merit(f, weight, [multiplier], options)
    trial.check("∇L_A(x^*) = 0", merit.gradient(x), 0)
    check_definite(trial, "∇^2L_A(x^*)", merit.hessian(x))


def _on_the_circle(draw: Draw, case: str) -> Example:
    half_angle = draws.positive(draw) * pick(draw, 1, -1)  # its tangent
    half_angle /= pick(draw, 20, 99) if case == "near-start" else 1
    return {"x": Vector([1 - half_angle**2, 2 * half_angle]) / (1 + half_angle**2)}


@theorem(
    lambda _: {case: built(_on_the_circle, case) for case in ("far-start", "near-start")},
    40,
    proof="whole",
)
def maratos(trial: Trial, x: Any) -> None:
    cos, sin = x
    trial.assume(square(x) == 1 and sin != 0)
    unit = linear.identity(2, trial.arithmetic)
    f, c = _Quadric(x * 0, -2, -unit[0], unit * 4), _Quadric(x * 0, -1, x * 0, unit * 2)
    # The SQP step, with the Lagrangian's Hessian at the solution: I.
    K = kkt_matrix(unit, Matrix([c.gradient(x)]))
    d = Vector(linear.solve(K, Vector([*-f.gradient(x), -c.value(x)])).items[:2])
    trial.show(d=d)
    trial.check('d = ("sin"^2θ, −"sin"θ"cos"θ)', d, Vector([sin**2, -sin * cos]))
    before, after = square(x - unit[0]), square(x + d - unit[0])
    trial.check("‖x + d − x^*‖^2 = ‖x − x^*‖^4/4", after, before**2 / 4)
    trial.check("f(x + d) > f(x)", f.value(x + d), f.value(x))
    trial.check("|c(x + d)| > |c(x)|", abs(c.value(x + d)), abs(c.value(x)))
