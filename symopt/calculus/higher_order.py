"""What the terms beyond the second say of a stationary point whose Hessian is singular.

The variables in which the Hessian is regular are eliminated by solving their own stationarity
equations as power series (the splitting lemma). What is left, a function g of the others, decides.
Looking only along the Hessian's null space would call Peano's (y − x²)(y − 2x²) a minimum.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from copy import copy
from fractions import Fraction
from itertools import islice, product
from math import gcd, prod
from typing import Any, NamedTuple

import sympy

from symopt.arithmetic import linear
from symopt.arithmetic.arrays import Matrix, Vector, total
from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.number import Number
from symopt.arithmetic.rows import echelon
from symopt.calculus.function import Function
from symopt.calculus.positivity import negative_somewhere, never_negative
from symopt.calculus.series import Monomial, Series, SeriesEvaluation, as_polynomial
from symopt.calculus.systems.effort import Effort, expandable
from symopt.calculus.systems.fields import simplest
from symopt.errors import TooLarge
from symopt.notation.scalars import Condition

Terms = dict[Monomial, Number]
KINDS = {1: "minimum", -1: "maximum"}
_EFFORT = 12_000
_MOST_TRIALS = 130
_MOST_VARIABLES = 12
_MOST_OPERATIONS_TO_FACTOR = 80
_NEIGHBOURHOOD = sympy.Rational(1, 100)


class Finding(NamedTuple):
    kind: str
    reason: str
    evidence: dict[str, Any]


def _valley(
    function: Function, x: Vector, hessian: Matrix, pivots: list[int], order: int, effort: Effort
) -> list[Series]:
    """Each variable as a series in the free ones, with the others stationary up to `order`."""
    arithmetic = x[0].arithmetic
    free = [k for k in range(len(x)) if k not in pivots]
    point = [Series(value, {}, order, effort) for value in x]
    for k in free:
        point[k].terms[tuple(int(j == k) for j in free)] = arithmetic.number(1)
    block = Matrix([hessian[i][j] for j in pivots] for i in pivots)
    inverse = [linear.solve(block, unit) for unit in linear.identity(len(pivots), arithmetic)]
    for accuracy in range(1, order + 1 if pivots else 0):  # each pass gains one order
        cut = [Series(entry.constant, entry.terms, accuracy, effort) for entry in point]
        at = SeriesEvaluation(arithmetic, dict(zip(function.variables, cut, strict=True)))
        slopes = Vector(at(function.gradient[k]) for k in pivots)
        for k, row in zip(pivots, inverse, strict=True):
            point[k] += -slopes.dot(row)
    return point


def _along(function: Function, valley: list[Series], order: int, effort: Effort) -> Terms:
    """The series of g − g(0). Its error is the square of the valley's."""
    point = (Series(entry.constant, entry.terms, order, effort) for entry in valley)
    values = dict(zip(function.variables, point, strict=True))
    value = SeriesEvaluation(valley[0].constant.arithmetic, values)(function.expression)
    return getattr(value, "terms", {})


def _lowest(terms: Terms, weights: Any) -> Terms:
    levels = {m: sum(w * power for w, power in zip(weights, m, strict=True)) for m in terms}
    least = min(levels.values())
    return {m: c for m, c in terms.items() if levels[m] == least}


def _is_definite(terms: Terms, degrees: list[int], sign: int, letters: list[Any]) -> bool:
    """Whether a form that holds each pure power has this sign everywhere but at 0."""
    if any(degree % 2 for degree in degrees):
        return False
    if all(not any(power % 2 for power in m) and c * sign > 0 for m, c in terms.items()):
        return True
    if not all(c.value.is_Rational for c in terms.values()):
        return False
    pure = {m: abs(c) for m, c in terms.items() if max(m) == sum(m)}
    margin = as_polynomial(pure, letters) / 10**6
    return never_negative(sign * as_polynomial(terms, letters) - margin)


def _directions(terms: Terms, letters: list[Any], effort: Effort) -> Iterator[tuple[Any, ...]]:
    """Simple ones, and then ones at which these terms take each sign that they can."""
    size = len(letters)
    yield from (tuple(int(j == k) for j in range(size)) for k in range(size))
    yield from islice(product((0, 1, -1, 2), repeat=size), 1, _MOST_TRIALS)
    if len(terms) > 2 and all(c.value.is_Rational for c in terms.values()):
        for sign in (1, -1):
            effort.spend(_EFFORT // 16)
            found = negative_somewhere(sign * as_polynomial(terms, letters))
            if isinstance(found, dict):
                yield tuple(found.get(letter, 1) for letter in letters)


def _curves(terms: Terms, order: int, letters: list[Any], effort: Effort) -> Iterator[Any]:
    """Curves hᵢ = aᵢt^wᵢ, each with the first term of g along it as (coefficient, power)."""
    size = len(letters)
    choices = product((1, 2, 3), repeat=size) if size <= 3 else [(1,) * size]
    for weights in sorted((each for each in choices if gcd(*each) == 1), key=sum):
        for direction in _directions(_lowest(terms, weights), letters, effort):
            effort.spend(len(terms) // 2)
            by_power: dict[int, list[Number]] = {}
            for m, c in terms.items():
                if factor := prod(a**power for a, power in zip(direction, m, strict=True)):
                    power = sum(w * k for w, k in zip(weights, m, strict=True))
                    by_power.setdefault(power, []).append(c * factor)
            known = (order + 1) * min(w for w, a in zip(weights, direction, strict=True) if a)
            sums = ((total(by_power[power]), power) for power in sorted(by_power) if power < known)
            if first := next((pair for pair in sums if pair[0] != 0), None):
                yield direction, weights, *first


def _decided(terms: Terms, order: int, side: int, letters: list[Any], effort: Effort) -> Any:
    """`side` is the sign of the Hessian's other eigenvalues, or 0 if there are none."""
    pure = [[sum(m) for m in terms if m[k] == sum(m)] for k in range(len(letters))]
    if all(pure):
        degrees = [min(each) for each in pure]
        leading = _lowest(terms, [Fraction(1, degree) for degree in degrees])
        powers = [c for m, c in leading.items() if max(m) == sum(m)]
        if len(powers) == len(letters):
            sign = 1 if powers[0] > 0 else -1
            if sign != -side and _is_definite(leading, degrees, sign, letters):
                return Finding(KINDS[sign], f"higher-{KINDS[sign]}", {"leading": leading})
    seen: dict[int, Any] = {}
    t = sympy.Symbol("t")
    for direction, weights, c, power in _curves(terms, order, letters, effort):
        path = [a * t**w for a, w in zip(direction, weights, strict=True)]
        curve = {"path": path, "term": {(power,): c}}
        sign = 0 if power % 2 else 1 if c > 0 else -1
        if sign in (0, -side):
            return Finding(
                "saddle", "higher-opposite" if sign else "higher-odd", {"curves": [curve]}
            )
        if seen.setdefault(sign, curve) is curve and len(seen) == 2:
            return Finding("saddle", "higher-both", {"curves": list(seen.values())})
    return None


def by_series(function: Function, x: Vector, hessian: Matrix, side: int) -> Finding | None:
    """x must be exact. Past the budget, or at an undecidable sign, there is no finding."""
    arithmetic, effort = copy(x[0].arithmetic), Effort(_EFFORT)
    arithmetic.hands_over = False
    if len(x) > _MOST_VARIABLES or not arithmetic.is_exact:
        return None
    try:
        given, x, hessian = x, arithmetic.adopt(x), arithmetic.adopt(hessian)
        pivots = echelon(hessian)[1]
        free = [k for k in range(len(x)) if k not in pivots]
        letters = [sympy.Dummy(real=True) for _ in free]
        for order in sorted({4, 8, 16, max(16, function.degree or 0)}):
            valley = _valley(function, x, hessian, pivots, order // 2, effort)
            terms = _along(function, valley, order, effort)
            if terms and (found := _decided(terms, order, side, letters, effort)):
                with suppress(TooLarge):  # a reader who substitutes needs the later terms too
                    valley = _valley(function, x, hessian, pivots, order, effort)
                names = function.variables
                series = {
                    "centre": dict(zip(names, map(simplest, given), strict=True)),
                    "free": [names[k] for k in free],
                    "shifts": {names[k]: valley[k].terms for k in pivots},
                    "series": terms,
                }
                return Finding(found.kind, found.reason, found.evidence | series)
    except (TooLarge, ArithmeticError, ValueError):
        pass
    return None


def factored(expression: sympy.Expr) -> sympy.Expr:
    """Factored, if it is small enough for that to be quick."""
    try:
        if sympy.count_ops(expandable(expression)) <= _MOST_OPERATIONS_TO_FACTOR:
            return sympy.factor(expression) if expression.is_rational_function() else expression
    except TooLarge:
        pass
    return expression


def neighbourhood(variables: Sequence[sympy.Symbol], x: Vector) -> list[Condition]:
    """A small open box around x, with rational corners; none if x holds a parameter."""
    if any(entry.symbolic for entry in x):
        return []
    grid = 8 / _NEIGHBOURHOOD
    centres = (sympy.floor(entry.arithmetic.round(entry).to_sympy() * grid) / grid for entry in x)
    shifts = (variable - centre for variable, centre in zip(variables, centres, strict=True))
    return [Condition(_NEIGHBOURHOOD + s * shift, ">") for shift in shifts for s in (1, -1)]


def by_sign(function: Function, x: Vector) -> Finding | None:
    """Whether f − f(x) keeps one sign, everywhere or near x. This also decides on a curve."""
    arithmetic = copy(x[0].arithmetic)
    arithmetic.hands_over = False
    at = Evaluation(arithmetic, dict(zip(function.variables, arithmetic.adopt(x), strict=True)))
    try:
        level = at(function.expression).value
    except (TooLarge, ArithmeticError, ValueError):
        return None
    if not isinstance(level, sympy.Expr) or level.has(sympy.CRootOf):
        return None
    gap = function.expression - level
    gap = gap if gap.is_nonnegative or gap.is_nonpositive else factored(gap)
    regions = {"everywhere": [], "nearby": neighbourhood(function.variables, x)}
    for (where, region), (sign, kind) in product(regions.items(), KINDS.items()):
        if never_negative(sign * gap, region):
            return Finding(kind, f"{where}-{kind}", {"gap": gap})
    return None
