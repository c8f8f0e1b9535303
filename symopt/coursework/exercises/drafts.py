"""Drafts of each kind of exercise, as the keywords that pose it.

A draft is only a guess, screened in whole numbers so that few are solved in vain. It returns None
to be drawn again. Each kind has its cases, which take turns so that a sheet is varied.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from math import gcd, isqrt
from typing import Any, NamedTuple

from symopt.coursework.exercises.dice import Bowl, Dice, Pair, are_small, dot, linear, written

Draft = dict[str, Any] | None

_WHOLE_LENGTHS = ((3, 4), (3, 4), (6, 8), (1, 2, 2), (2, 4, 4), (2, 3, 6), (0, 3, 4))


def _is_short(value: Fraction, most: int) -> bool:
    return value.denominator <= most


def _descent(dice: Dice, case: str, screen: Callable[[Bowl, Pair], bool]) -> Draft:
    Q, x0, g = Bowl.drawn(dice, crossed=case == "crossed"), dice.pair(3), dice.pair(8)
    Qg, terms = Q.times(g), Q.tilted(x0, g)
    if Qg[0] * g[1] == Qg[1] * g[0] or not are_small(terms):  # an eigenvector ends it at once
        return None
    first_move = Fraction(dot(g, g) * gcd(*g), Q.form(g))
    if not _is_short(first_move, 6) or not screen(Q, g):
        return None
    return {"objective": written(terms), "x0": x0, "steps": 2}


def _steepest(dice: Dice, case: str) -> Draft:
    def screen(Q: Bowl, g: Pair) -> bool:
        # Each step leaves this share of f − f*.
        left = 1 - Fraction(dot(g, g) ** 2 * Q.determinant, Q.form(g) * Q.adjugate.form(g))
        return _is_short(left**2 * Fraction(Q.adjugate.form(g), 2 * Q.determinant), 100)

    return _descent(dice, case, screen)


def _conjugate(dice: Dice, case: str) -> Draft:
    def screen(Q: Bowl, g: Pair) -> bool:
        return _is_short(Fraction(Q.adjugate.form(g), 2 * Q.determinant), 20)

    return _descent(dice, case, screen)


def _dfp(dice: Dice, case: str) -> Draft:
    def screen(Q: Bowl, g: Pair) -> bool:
        y = Q.times(g)
        return _is_short(Fraction(g[0] ** 2, Q.form(g)) - Fraction(y[0] ** 2, dot(y, y)), 100)

    return _descent(dice, case, screen)


def _newton(dice: Dice, case: str) -> Draft:
    """A power of one variable beside a quadratic, which alone would end in one step."""
    power, factor = 3 if case == "cubic" else 4, dice.pick((1, 1, 2))
    Q = Bowl(2 * dice.between(-2, 3), dice.between(-4, 4), 2 * dice.between(1, 3))
    x0, d = dice.pair(3), dice.pair(3)

    def slope(t: int) -> int:
        return int(factor * power * t ** (power - 1))

    def hessian(t: int) -> Bowl:
        return Q._replace(a=Q.a + factor * power * (power - 1) * t ** (power - 2))

    before, after = hessian(x0[0]), hessian(x0[0] + d[0])
    miss = slope(x0[0] + d[0]) - slope(x0[0]) - (before.a - Q.a) * d[0]
    if not miss or min(before.determinant, after.determinant) <= 0:
        return None
    if not _is_short(Fraction(miss * gcd(Q.b, Q.c), after.determinant), 3):
        return None
    g = before.times((-d[0], -d[1]))
    g = (g[0] - slope(x0[0]), g[1])
    tilt = [entry - part for entry, part in zip(g, Q.times(x0), strict=True)]
    x1 = (x0[0] + d[0], x0[1] + d[1])
    reach = Fraction(miss, after.determinant)
    points: list[Any] = [x0, x1, (x1[0] - reach * Q.c, x1[1] + reach * Q.b)]
    values = [factor * x[0] ** power + Fraction(Q.form(x), 2) + dot(tilt, x) for x in points]
    if not values[0] > values[1] > values[2] or any(abs(v.numerator) > 100 for v in values):
        return None
    if mirrored := dice.sign() < 0:
        Q, x0, g = Bowl(Q.c, Q.b, Q.a), (x0[1], x0[0]), (g[1], g[0])
    terms = [(factor, f"x{1 + mirrored}**{power}"), *Q.tilted(x0, g)]
    return {"objective": written(terms), "x0": x0, "steps": 2} if are_small(terms) else None


def _cauchy(dice: Dice, case: str) -> Draft:
    g = [dice.sign() * entry for entry in dice.shuffled(dice.pick(_WHOLE_LENGTHS))]
    B, radius = [[0] * len(g) for _ in g], dice.between(1, 6)
    for i in range(len(g)):
        for j in range(i + 1):
            B[i][j] = B[j][i] = dice.between(-3, 5) if i == j else dice.between(-2, 2)
    curvature, length = dot(g, [dot(row, g) for row in B]), isqrt(dot(g, g))
    found = "inside" if length**3 < radius * curvature else "cut" if curvature > 0 else "downhill"
    reach = Fraction(length**4, curvature) if found == "inside" else Fraction(curvature, length**2)
    if found != case or not _is_short(reach, 25):
        return None
    return {"gradient": g, "hessian": B, "radius": radius}


def _dogleg(dice: Dice, case: str) -> Draft:
    B = Bowl.drawn(dice, crossed=dice.sign() > 0, unit=1)
    g, radius = dice.pair(9), dice.between(1, 9)
    turned = B.adjugate.times(g)
    if turned[0] * g[1] == turned[1] * g[0]:  # the path would have no bend
        return None
    # The corner, the full step and the radius, all times one common denominator.
    corner = [entry * dot(g, g) * B.determinant for entry in g]
    full = [entry * B.form(g) for entry in turned]
    reach = (radius * B.form(g) * B.determinant) ** 2
    leg = [b - a for a, b in zip(corner, full, strict=True)]
    if dot(full, full) < reach:
        found, square = "full", 0
    elif dot(corner, corner) > reach:
        found, square = "first-leg", dot(g, g)
    else:
        found = "bend" if reach not in (dot(full, full), dot(corner, corner)) else "tie"
        square = dot(corner, leg) ** 2 + dot(leg, leg) * (reach - dot(corner, corner))
    is_short = _is_short(Fraction(dot(g, g) * gcd(*g), B.form(g)), 12)
    if found != case or isqrt(square) ** 2 != square or not is_short:
        return None
    return {"gradient": g, "hessian": [[B.a, B.b], [B.b, B.c]], "radius": radius}


def _normal(dice: Dice) -> Pair:
    while gcd(*(normal := dice.pair(3))) != 1:
        pass
    return normal


def _constraint(normal: Pair, relation: str, level: int) -> str:
    """normalᵀx relation level, turned so that it begins without a minus sign."""
    if next(filter(None, normal)) < 0:
        return _constraint((-normal[0], -normal[1]), relation.replace(">", "<"), -level)
    return f"{written(linear(normal))} {relation} {level}"


def _kkt(dice: Dice, case: str) -> Draft:
    """Built backwards, from the solution and its multipliers. Each letter is one constraint."""
    x, normals = dice.pair(3), [_normal(dice) for _ in case]
    if case == "disc":
        Q = Bowl(2 * dice.between(0, 2), 0, 2 * dice.between(0, 2))
        weight = dice.between(1, 3)
        terms = Q.tilted(x, (-weight * x[0], -weight * x[1]))
        constraints = [f"x1**2 + x2**2 <= {dot(x, x)}"]
        is_sound = all(x) and dot(x, x) <= 9
    else:
        weights = [0 if letter == "i" else dice.between(1, 4) for letter in case]
        weights[0] *= dice.sign() if case[0] == "e" else 1
        g = [dot(weights, column) for column in zip(*normals, strict=True)]
        terms = Bowl.drawn(dice, crossed=dice.sign() > 0).tilted(x, g)
        levels = [
            dot(normal, x) - (dice.between(1, 3) if letter == "i" else 0)
            for normal, letter in zip(normals, case, strict=True)
        ]
        relations = ["=" if letter == "e" else ">=" for letter in case]
        constraints = dice.shuffled(list(map(_constraint, normals, relations, levels)))
        apart = len(case) == 1 or normals[0][0] * normals[1][1] != normals[0][1] * normals[1][0]
        is_sound = apart and max(map(abs, levels)) <= 9
    if not (is_sound and are_small(terms)):
        return None
    return {"objective": written(terms), "subject_to": constraints}


def _penalty(dice: Dice, case: str) -> Draft:
    """The start is the free minimum, and breaks the constraint. The weights are 1 and 10."""
    Q, x0, normal = Bowl.drawn(dice, crossed=dice.sign() > 0), dice.pair(2), _normal(dice)
    gap, terms = dice.between(1, 6), Q.tilted(x0, (0, 0))
    give = Fraction(Q.adjugate.form(normal), Q.determinant)
    pulls = [gap * weight / (1 + weight * give) for weight in (1, 10)]
    level = dot(normal, x0) + gap
    if not all(_is_short(pull**2 * give / 2, 100) for pull in pulls) or abs(level) > 9:
        return None
    posed = {"objective": written(terms), "subject_to": [_constraint(normal, case, level)]}
    return {**posed, "x0": x0, "steps": 2} if are_small(terms) else None


class Kind(NamedTuple):
    draft: Callable[[Dice, str], Draft]
    cases: tuple[str, ...]


_BOWLS = ("crossed", "crossed", "upright")
KINDS = {
    "steepest": Kind(_steepest, _BOWLS),
    "newton": Kind(_newton, ("quartic", "cubic")),
    "cg": Kind(_conjugate, _BOWLS),
    "dfp": Kind(_dfp, _BOWLS),
    "bfgs": Kind(_conjugate, _BOWLS),
    "cauchy": Kind(_cauchy, ("inside", "cut", "downhill")),
    "dogleg": Kind(_dogleg, ("bend", "bend", "full", "first-leg")),
    # e is an equality, a an active inequality and i an inactive one.
    "kkt": Kind(_kkt, ("e", "a", "ai", "aa", "ei", "disc")),
    "penalty": Kind(_penalty, ("=", ">=")),
}
