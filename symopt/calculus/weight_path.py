"""The minimisers of a penalty function as closed forms in its weight, and where each one holds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import sympy

from symopt.arithmetic import linear
from symopt.arithmetic.budget import Budget
from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.number import RELATIONS
from symopt.arithmetic.system import Arithmetic
from symopt.calculus.elimination import no_closed_form, solutions_in_radicals
from symopt.calculus.function import Function
from symopt.errors import OutsideDomain, TooLarge
from symopt.notation.scalars import Condition

_MOST_LINEAR, _MOST_NONLINEAR = 6, 3  # variables
_MOST_SOLUTIONS = 27  # Bézout's bound, which is what elimination costs
_MOST_TERMS = 12  # of a nonlinear equation


@dataclass(frozen=True)
class Interval:
    """Of weights. `high` is None for no upper end."""

    low: sympy.Expr
    high: sympy.Expr | None
    has_low: bool = False
    has_high: bool = False


def stationary_paths(merit: Function, weight: sympy.Symbol) -> list[sympy.Matrix]:
    """Every solution of ∇Q = 0 for a general weight, by linear and quadratic equations alone."""
    x = merit.variables
    if (
        not all(partial.is_rational_function(*x) for partial in merit.gradient)
        or (merit.degree or 0) > 6
    ):
        raise no_closed_form()
    equations = [
        sympy.Poly(sympy.together(partial).as_numer_denom()[0], *x) for partial in merit.gradient
    ]
    degrees = [max(1, equation.total_degree()) for equation in equations]
    if max(degrees) == 1 and len(x) <= _MOST_LINEAR:
        solutions = sympy.linsolve([equation.as_expr() for equation in equations], *x)
        points = [sympy.Matrix(point) for point in solutions]
        return [point.applyfunc(sympy.factor) for point in points if not point.has(*x)]
    too_long = any(len(equation.terms()) > _MOST_TERMS for equation in equations)
    if len(x) > _MOST_NONLINEAR or sympy.prod(degrees) > _MOST_SOLUTIONS or too_long:
        raise no_closed_form()
    return solutions_in_radicals([equation.as_expr() for equation in equations], x)


def _breaks(expression: sympy.Expr, weight: sympy.Symbol) -> set[sympy.Expr]:
    """Positive weights that include every one at which the expression can change its sign."""
    if not expression.has(weight):
        return set()
    if expression.free_symbols != {weight}:
        raise no_closed_form()
    radicals = sorted(
        (p for p in expression.atoms(sympy.Pow) if not p.exp.is_Integer), key=sympy.count_ops
    )
    found: set[sympy.Expr] = set()
    if radicals:
        outer, root = radicals[-1].base, sympy.Dummy()
        masks = {p: root ** (2 * p.exp) for p in radicals if p.base == outer}
        if not all(p.exp.is_Rational and p.exp.q == 2 for p in masks):
            raise no_closed_form()
        for part in sympy.together(expression.xreplace(masks)).as_numer_denom():
            # The product with its conjugate has no such radical, and vanishes wherever it does.
            norm = sympy.expand(part * part.xreplace({root: -root})).subs(root**2, outer)
            found |= _breaks(norm, weight)
        return found | _breaks(outer, weight)
    for part in sympy.together(expression).as_numer_denom():
        polynomial = part.as_poly(weight)
        if polynomial is None or polynomial.domain not in (sympy.ZZ, sympy.QQ):
            raise no_closed_form()
        found |= (
            {root for root in polynomial.real_roots() if root > 0}
            if polynomial.degree() > 0
            else set()
        )
    return found


def cells(
    expressions: Sequence[sympy.Expr], weight: sympy.Symbol
) -> list[tuple[Interval, sympy.Expr]]:
    """The weights, cut into intervals and points on which no sign changes; each with a sample."""
    cuts = sorted(
        {cut for each in expressions for cut in _breaks(each, weight)}, key=lambda c: c.evalf(50)
    )
    pieces = []
    for low, high in zip([sympy.S.Zero, *cuts], [*cuts, None], strict=True):
        inside = 2 * low + 1 if high is None else (low + high) / 2
        pieces.append((Interval(low, high), sympy.Rational(str(inside.evalf(50)))))
        if high is not None:
            pieces.append((Interval(high, high, has_low=True, has_high=True), high))
    return pieces


def joined(intervals: Sequence[Interval]) -> list[Interval]:
    whole: list[Interval] = []
    for interval in intervals:
        if whole and whole[-1].high == interval.low and (whole[-1].has_high or interval.has_low):
            first = whole.pop()
            interval = Interval(first.low, interval.high, first.has_low, interval.has_high)
        whole.append(interval)
    return whole


def evaluation_at(weight: sympy.Symbol, sample: sympy.Expr) -> Evaluation:
    arithmetic = Arithmetic(budget=Budget(digits=2000, nesting=4, atoms=2000))
    return Evaluation(arithmetic, {weight: Evaluation(arithmetic)(sample)})


def _always_holds(condition: Condition) -> bool:
    value = -condition.expression if condition.relation == "<" else condition.expression
    return bool(value.is_rational_function() and value.is_positive)


def where_all_hold(conditions: Sequence[Condition], weight: sympy.Symbol) -> list[Interval]:
    def holds(sample: sympy.Expr) -> bool:
        value = evaluation_at(weight, sample)
        try:
            return all(RELATIONS[sign](value(expression), 0) for expression, sign in conditions)
        except (OutsideDomain, ZeroDivisionError):
            return False

    # With other parameters, only a condition that always holds can be settled.
    conditions = [c for c in conditions if not _always_holds(c)]
    if any(not expression.free_symbols <= {weight} for expression, _ in conditions):
        raise no_closed_form()
    pieces = cells([expression for expression, _ in conditions], weight)
    return joined([interval for interval, sample in pieces if holds(sample)])


def where_unbounded(
    merit: Function, weight: sympy.Symbol, minors: Sequence[sympy.Expr]
) -> list[Interval]:
    """The weights at which a quadratic Q has negative curvature, or falls along a flat line."""
    assert merit.quadratic is not None
    Q, b, _ = merit.quadratic
    if (b.free_symbols | Q.free_symbols) - {weight}:
        return []

    def falls(sample: sympy.Expr) -> bool:
        value = evaluation_at(weight, sample)
        H, g = value.array(Q, vector=False), value.array(b, vector=True)
        inertia = linear.inertia(H)
        bordered = type(H)(
            [*([*row, entry] for row, entry in zip(H, g, strict=True)), [*g, value(sympy.S.Zero)]]
        )
        # With g outside the range of H ⪰ 0, the border adds a positive and a negative eigenvalue.
        return inertia.negative > 0 or linear.inertia(bordered).positive > inertia.positive

    coefficients = Q.charpoly().all_coeffs()
    try:
        return joined(
            [piece for piece, sample in cells([*minors, *coefficients], weight) if falls(sample)]
        )
    except TooLarge:
        return []
