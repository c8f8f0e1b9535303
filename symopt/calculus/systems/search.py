"""A numerical search for stationary points, where algebra cannot list them all."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterator, Sequence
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
from symopt.arithmetic.rows import echelon
from symopt.arithmetic.system import Arithmetic
from symopt.calculus.classify import certain_inertia, hessian_noise
from symopt.calculus.function import Function
from symopt.calculus.nearby import nearby_stationary
from symopt.calculus.objective import Objective
from symopt.calculus.systems.solve import System, same_point
from symopt.notation.scalars import Condition

_STEPS = 80
_MOST_STARTS, _FEWEST_STARTS = 240, 8
_MOST_POINTS, _MOST_DEGENERATE = 30, 4
_SHIFTS, _MOST_COPIES = range(-8, 9), 5000
_DRAW = 3000
_SCALES = (1, 3, 0.3, 10, 2, 100)
_NUMPY_NAMES = {"Abs": "abs", "Max": "maximum", "Min": "minimum"}
_TESTS = {"<": "less", "<=": "less_equal", ">": "greater", ">=": "greater_equal", "==": "equal"}


class Search(NamedTuple):
    points: list[Vector]
    degenerate: list[Vector]  # rounded points with a singular Hessian
    starts: int
    periods: dict[sympy.Symbol, sympy.Expr]
    cut_short: bool
    trimmed: bool  # limits that miss the conditions were dropped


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


def _starts(function: Function, wanted: Sequence[Condition], count: int) -> Any:
    """With conditions, as many again are the points of a larger draw that break them least."""
    random, size = np.random.default_rng(0), len(function.variables)
    x = random.uniform(-2, 2, (count, size)) * np.resize(_SCALES, (count, 1))
    x[::5] = abs(x[::5])  # many domains hold only positive points
    x[0], x[1], x[2] = 0, 1, 1 / (1 + size)
    if not wanted:
        return x
    draw = random.uniform(-2, 2, (_DRAW, size)) * np.resize(_SCALES, (_DRAW, 1))
    draw[::5] = abs(draw[::5])
    at = _AtMany(zip(function.variables, draw.T, strict=True), shape=_DRAW)
    breach = sum((np.maximum(0, -at[value]) for value, _ in wanted), np.zeros(_DRAW))
    return np.concatenate([x, draw[np.argsort(breach, kind="stable")[:count]]])


def _limits(function: Function, x: Any) -> Any:
    """Where damped Newton steps from these starts come to rest."""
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


def _periods(function: Function, wanted: Sequence[Condition]) -> dict[sympy.Symbol, sympy.Expr]:
    """Those that the equations, the domain and these conditions have in common."""
    parts = sympy.Tuple(*function.gradient, *(value for value, _ in (*function.domain, *wanted)))
    waves = parts.atoms(sympy.sin, sympy.cos, sympy.tan)
    rest = parts.xreplace({wave: sympy.Dummy() for wave in waves})
    periods = {}
    for x in function.variables:
        rates = [wave.args[0].diff(x) for wave in waves if wave.has(x)]
        for unit in (sympy.S.One, sympy.pi):
            if rates and not rest.has(x) and all((rate / unit).is_Rational for rate in rates):
                periods[x] = 2 * sympy.pi / unit / abs(sympy.gcd_list([r / unit for r in rates]))
    return periods


def _meeting(function: Function, wanted: Sequence[Condition], limits: Any) -> Any:
    at = _AtMany(zip(function.variables, limits.T, strict=True), shape=len(limits))
    allowed = (at[value] >= -1e-6 for value, _ in wanted)
    return limits[reduce(operator.and_, allowed, np.full(len(limits), True))]


def _by_periods(function: Function, wanted: Sequence[Condition], limits: Any) -> Any:
    """One period of each periodic variable; where conditions break that, every copy they allow."""
    shared, own = _periods(function, wanted), _periods(function, ())
    for k, x in enumerate(function.variables):
        if x in shared:
            period = float(shared[x])
            limits[:, k] -= period * np.floor(limits[:, k] / period + 1e-6)
        elif x in own and len(limits) <= _MOST_COPIES:
            shifts = np.outer(_SHIFTS, np.eye(limits.shape[1])[k]) * float(own[x])
            limits = np.concatenate([limits + shift for shift in shifts])
    if own.keys() == shared.keys():
        return limits
    limits = _meeting(function, wanted, limits)
    return limits[np.unique(limits.round(5), axis=0, return_index=True)[1]]


def _closed_forms(value: Any) -> Iterator[sympy.Expr]:
    """Short exact values that agree with a rounded one."""
    mp, sign = value.context, 1 if value > 0 else -1
    forms: list[tuple[Any, Any]] = [
        (value, lambda r: r),
        (value / mp.pi, lambda r: r * sympy.pi),
        (value**2, lambda r: sign * sympy.sqrt(r)),
        (mp.log(abs(value) or 1), lambda r: sign * sympy.exp(r)),
        (value**2 * mp.e, lambda r: sign * sympy.sqrt(r / sympy.E)),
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


def search(function: Function, system: System, base: Arithmetic, share: int) -> Search:
    """Each point is refined to 50 digits, or verified exactly.

    The system's equations are the function's gradient. `share` divides the work.
    """
    size, periods = len(function.variables), _periods(function, system.wanted)
    starts = max(_FEWEST_STARTS, min(_MOST_STARTS, 20_000 // size**2) // share)
    with np.errstate(all="ignore"):
        origins = _starts(function, system.wanted, starts)
        rests = _limits(function, origins)
        limits = _by_periods(function, system.wanted, rests)
        if share > 1:  # few can be refined, so none that would be rejected
            limits = _meeting(function, system.wanted, limits)
        trimmed = len(_meeting(function, system.wanted, rests)) < len(rests) and not len(limits)
        sizes = abs(np.linalg.eigvalsh(_derivatives(function, limits)[1]))
    flat = sizes.min(1) <= 1e-7 * sizes.max(1)
    found = Search([], [], len(origins), periods, cut_short=False, trimmed=trimmed)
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
        point = near.x if all_exact(near.x) else _recognised(function, near.x, system.visible, base)
        if point is None and not (near.regular and _is_regular(function, near.x)):
            found.degenerate.append(near.x)
            continue
        point = point or near.x.map(lambda v: v if abs(v) * 10**45 > 1 else v - v)
        if not any(same_point(point, other) for other in found.points):
            found.points.append(point)
    return found
