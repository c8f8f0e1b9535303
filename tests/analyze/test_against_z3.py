"""Seeded random polynomial problems, checked by z3's decision procedure for the reals."""

import random

import pytest
import sympy
import z3

from symopt import analyze

x, y = sympy.symbols("x y")
NEAR = sympy.Rational(1, 256)


def term(expression):
    if expression.is_Symbol:
        return z3.Real(expression.name)
    if expression.is_Rational:
        return z3.Q(expression.p, expression.q)
    if expression.is_Pow:
        return z3.Product([term(expression.base)] * int(expression.exp))
    return (z3.Sum if expression.is_Add else z3.Product)([term(a) for a in expression.args])


def possible(*claims):
    solver = z3.SolverFor("QF_NRA")
    solver.add(*claims)
    outcome = solver.check()
    assert outcome != z3.unknown
    return outcome == z3.sat


def around(point):
    centres = (sympy.Rational(round(512 * float(v.evalf(6))), 512) for v in point.x)
    shifts = (term(v - centre) for v, centre in zip((x, y), centres, strict=True))
    return z3.And([side * shift < term(NEAR) for shift in shifts for side in (1, -1)])


def polynomial(chooser, degree, count):
    powers = [x**i * y**j for i in range(degree + 1) for j in range(degree + 1 - i) if i + j]
    return sum(chooser.choice([-3, -2, -1, 1, 2, 3]) * m for m in chooser.sample(powers, count))


@pytest.mark.parametrize("seed", range(24))
def test_the_points_are_all_and_their_kinds_right(seed):
    chooser = random.Random(seed)
    # With more than this, z3 can take minutes.
    f = polynomial(chooser, 2 if seed % 3 else 3, 3)
    sides = [polynomial(chooser, 1, 2) + chooser.randint(0, 1) for _ in range(seed % 3)]
    sides += [2 - x**2 - y**2] * (seed % 6 == 1)
    analysis = analyze(f, vars="x,y", subject_to=[side >= 0 for side in sides])

    multipliers = sympy.symbols(f"m:{len(sides)}")
    pairs = list(zip(multipliers, sides, strict=True))
    lagrangian = f - sum(m * side for m, side in pairs)
    feasible = [term(side) >= 0 for side in sides]
    kkt = [term(lagrangian.diff(v)) == 0 for v in (x, y)] + feasible
    kkt += [z3.And(term(m) >= 0, term(m * side) == 0) for m, side in pairs]

    others = possible(*kkt, *(z3.Not(around(point)) for point in analysis.points))
    assert others == bool(analysis.families) != analysis.complete
    for point in analysis.points:
        assert possible(*kkt, around(point))
        if all(v.is_Rational for v in point.x) and point.point != "inconclusive":
            lower = possible(*feasible, around(point), term(f - point.f) < 0)
            higher = possible(*feasible, around(point), term(f - point.f) > 0)
            assert point.point == ("minimum" if not lower else "saddle" if higher else "maximum")
