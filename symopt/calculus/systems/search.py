"""A numerical search for stationary points, where algebra cannot list them all."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterator
from copy import copy
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

import mpmath
import numpy as np
import sympy

from symopt.arithmetic.arrays import Vector, all_exact
from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.number import RELATIONS
from symopt.arithmetic.system import Arithmetic
from symopt.calculus.classify import certain_inertia, hessian_noise
from symopt.calculus.function import Function
from symopt.calculus.nearby import nearby_stationary
from symopt.calculus.objective import Objective
from symopt.calculus.systems.rows import echelon
from symopt.calculus.systems.solve import same_point

_STEPS = 80
_MOST_STARTS, _FEWEST_STARTS = 240, 8
_MOST_POINTS, _MOST_DEGENERATE = 30, 4
_SCALES = (1, 3, 0.3, 10, 2, 100)
_NUMPY_NAMES = {"Abs": "abs", "Max": "maximum", "Min": "minimum"}
_TESTS = {"<": "less", "<=": "less_equal", ">": "greater", ">=": "greater_equal", "==": "equal"}


class Search(NamedTuple):
    points: list[Vector]
    degenerate: list[Vector]  # rounded points with a singular Hessian
    starts: int
    periods: dict[sympy.Symbol, sympy.Expr]
    cut_short: bool


class _AtMany(dict[Any, Any]):
    """Expressions at many points at once; NaN outside their domain."""

    def __missing__(self, node: Any) -> Any:
        name = type(node).__name__
        if not node.args:
            value = bool(node) if node.is_Boolean else np.float64(node)
        elif name == "Piecewise":
            cases = [np.broadcast_to(self[when], self["shape"]) for _, when in node.args]
            value = np.select(cases, [self[piece] for piece, _ in node.args], np.nan)
        else:
            parts = [self[argument] for argument in node.args]
            joins: dict[str, Any] = {"Add": np.add, "Mul": np.multiply, "Pow": np.power}
            joins |= {"And": np.logical_and, "Or": np.logical_or}
            if node.is_Relational:
                name = _TESTS.get(node.rel_op, "not_equal")
            elif name.startswith("a"):
                name = "arc" + name[1:]
            if name == "cot":
                value = 1 / np.tan(parts[0])
            else:
                function = joins.get(name) or getattr(np, _NUMPY_NAMES.get(name, name))
                value = function(parts[0]) if len(parts) == 1 else reduce(function, parts)
        self[node] = value
        return value


def _derivatives(function: Function, x: Any) -> tuple[Any, Any, Any]:
    """The gradients, the Hessians, and at which points they exist."""
    at = _AtMany(zip(function.variables, x.T, strict=True), shape=len(x))
    g, H = np.zeros(x.shape), np.zeros((len(x), x.shape[1] ** 2))
    for values, formulas in ((g, function.gradient), (H, function.hessian)):
        for (i, j), entry in formulas.todok().items():
            values[:, i * formulas.cols + j] = at[entry]
    tests = (RELATIONS[relation](at[value], 0) for value, relation in function.domain)
    valid: Any = reduce(operator.and_, tests, np.isfinite(g).all(1) & np.isfinite(H).all(1))
    H = np.where(valid[:, None], H, 0).reshape(len(x), x.shape[1], x.shape[1])
    return np.where(valid[:, None], g, 0), H, valid


def _limits(function: Function, count: int) -> Any:
    """Where damped Newton steps from seeded starts come to rest."""
    random = np.random.default_rng(0)
    x = random.uniform(-2, 2, (count, len(function.variables))) * np.resize(_SCALES, (count, 1))
    x[::5] = abs(x[::5])  # many domains hold only positive points
    x[0], x[1], x[2] = 0, 1, 1 / (1 + x.shape[1])
    g, H, valid = _derivatives(function, x)
    x, g, H = x[valid], g[valid], H[valid]
    damping, resting = np.ones(len(x)), []
    for _ in range(_STEPS if len(x) else 0):
        step = -(np.linalg.pinv(H, rcond=1e-14, hermitian=True) @ g[..., None])[..., 0]
        size, reach = abs(step).max(1), 1 + abs(x).max(1)
        unexplained = abs(g + (H @ step[..., None])[..., 0]).max(1)
        solved = unexplained <= 1e-9 * abs(H).max((1, 2))
        # A Hessian that is all 0 away from the origin has underflowed.
        rests = (size <= 1e-8 * reach) & solved & (H.any((1, 2)) | ~x.any(1))
        resting.append(x[rests])
        trial = x + step * (damping * np.minimum(1, 2 * reach / size))[:, None]
        new_g, new_H, valid = _derivatives(function, trial)
        better = valid & (np.hypot.reduce(new_g, 1, initial=0) < np.hypot.reduce(g, 1, initial=0))
        x[better], g[better], H[better] = trial[better], new_g[better], new_H[better]
        damping = np.where(better, np.minimum(1, 4 * damping), damping / 4)
        going = ~rests & (damping > 1e-6)
        x, g, H, damping = x[going], g[going], H[going], damping[going]
        if not len(x):
            break
    return np.concatenate(resting or [x])


def _periods(function: Function) -> dict[sympy.Symbol, sympy.Expr]:
    parts = sympy.Tuple(function.expression, *(value for value, _ in function.domain))
    waves = parts.atoms(sympy.sin, sympy.cos, sympy.tan)
    rest = parts.xreplace({wave: sympy.Dummy() for wave in waves})
    periods = {}
    for x in function.variables:
        rates = [wave.args[0].diff(x) for wave in waves if wave.has(x)]
        for unit in (sympy.S.One, sympy.pi):
            if rates and not rest.has(x) and all((rate / unit).is_Rational for rate in rates):
                periods[x] = 2 * sympy.pi / unit / abs(sympy.gcd_list([r / unit for r in rates]))
    return periods


def _closed_forms(value: Any) -> Iterator[sympy.Expr]:
    """Short exact values that agree with a rounded one."""
    mp, sign = value.context, 1 if value > 0 else -1
    forms: list[tuple[Any, Any]] = [
        (value, lambda r: r),
        (value / mp.pi, lambda r: r * sympy.pi),
        (value**2, lambda r: sign * sympy.sqrt(r)),
        (mp.log(abs(value) or 1), lambda r: sign * sympy.exp(r)),
        (value**2 / mp.pi, lambda r: sign * sympy.sqrt(r * sympy.pi)),
    ]
    if abs(value) < 20:
        forms += [(mp.exp(k * value), lambda r, k=k: sympy.log(r) / k) for k in range(1, 5)]
    for inner, outer in forms:
        fraction = Fraction(*mpmath.libmp.to_rational(inner._mpf_)).limit_denominator(1000)
        if abs(inner - mp.convert(fraction)) < 1e-11 and (fraction or inner is value):
            yield sympy.expand_log(outer(sympy.Rational(fraction)))


def _with_multipliers(objective: Objective, x: list[Any], count: int) -> Vector | None:
    """The gradient is affine in the multipliers, so they follow from x exactly."""
    origin = Vector([*x, *[objective.arithmetic.number(0)] * count])
    if not count:
        return origin
    pairs = zip(objective.hessian(origin)[: len(x)], objective.gradient(origin), strict=False)
    rows, pivots = echelon([*row[len(x) :], -slope] for row, slope in pairs)
    return Vector([*x, *(row[-1] for row in rows)]) if pivots == list(range(count)) else None


def _recognised(function: Function, x: Vector, visible: int, base: Arithmetic) -> Vector | None:
    guesses = [next(_closed_forms(entry.value), None) for entry in x.items[:visible]]
    if None in guesses:
        return None
    objective = Objective(function, copy(base))
    try:
        exact = list(map(Evaluation(objective.arithmetic), guesses))
        point = _with_multipliers(objective, exact, len(x) - visible)
        if point is None:
            return None
        gradient = objective.gradient(point)
    except (ArithmeticError, ValueError):
        return None
    return point if all_exact(point, gradient) and all(v.vanishes for v in gradient) else None


def _is_regular(function: Function, x: Vector) -> bool:
    objective = Objective(function, x[0].arithmetic)
    try:
        hessian = objective.hessian(x)
        return not certain_inertia(hessian, hessian_noise(objective, x, hessian)).zero
    except (ArithmeticError, ValueError):
        return False


def search(function: Function, visible: int, base: Arithmetic, share: int) -> Search:
    """Each point is refined to 50 digits, or verified exactly.

    The unknowns after the first `visible` are multipliers. `share` divides the work.
    """
    size, periods = len(function.variables), _periods(function)
    starts = max(_FEWEST_STARTS, min(_MOST_STARTS, 20_000 // size**2) // share)
    with np.errstate(all="ignore"):
        limits = _limits(function, starts)
        for k, x in enumerate(function.variables):
            if x in periods:
                period = float(periods[x])
                limits[:, k] -= period * np.floor(limits[:, k] / period + 1e-6)
        sizes = abs(np.linalg.eigvalsh(_derivatives(function, limits)[1]))
    flat = sizes.min(1) <= 1e-7 * sizes.max(1)
    found = Search([], [], starts, periods, cut_short=False)
    tried: list[Any] = []
    for limit, is_flat in sorted(zip(limits, flat, strict=True), key=lambda p: math.hypot(*p[0])):
        if any(abs(limit - other).max() <= 1e-6 * (1 + abs(limit).max()) for other in tried):
            continue
        if len(tried) >= max(2, min(_MOST_POINTS, 20_000 // size**3) // share):
            return found._replace(cut_short=True)
        if is_flat and len(found.degenerate) >= _MOST_DEGENERATE:
            found = found._replace(cut_short=True)
            continue
        tried.append(limit)
        start = Vector(base.number(float(entry)) for entry in limit)
        if (near := nearby_stationary(function, start, copy(base))) is None:
            continue
        point = near.x if all_exact(near.x) else _recognised(function, near.x, visible, base)
        if point is None and not (near.regular and _is_regular(function, near.x)):
            found.degenerate.append(near.x)
            continue
        point = point or near.x.map(lambda v: v if abs(v) * 10**45 > 1 else v - v)
        if not any(same_point(point, other) for other in found.points):
            found.points.append(point)
    return found
