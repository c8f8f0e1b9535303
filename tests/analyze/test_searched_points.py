"""Lists that come from a search or from many cases hold each solution once, and nothing else."""

import sympy

import symopt
from symopt.calculus.systems.ideals import factors_of


def test_bounds_break_a_period():
    found = symopt.analyze("sin(x)", subject_to=["0 <= x <= 10"])
    assert [p.x[0] for p in found.points] == [0, *(k * sympy.pi / 2 for k in (1, 3, 5)), 10]
    assert "period" not in found.render()


def test_periodic_equations_of_a_function_that_is_not_periodic():
    found = symopt.analyze("x + 2sin(x)")
    assert [(3 * p.x[0] / sympy.pi, p.point) for p in found.points] == [
        (2, "maximum"),
        (4, "minimum"),
    ]


def test_a_hole_in_the_domain_is_no_stationary_point():
    found = symopt.analyze("x y log(x^2 + y^2)")
    assert sorted(p.x.dot(p.x) for p in found.points) == [1 / sympy.E] * 4 + [1] * 4


def test_a_set_of_kkt_points_is_listed_once():
    found = symopt.analyze("x^2 + (y - z)^2", subject_to=["x >= 0"])
    assert len(found.families) == 1


def test_a_kkt_point_without_the_qualification_is_one_candidate():
    (extreme,) = symopt.analyze("x^2", subject_to=["x^2 >= 0"])._survey.extremes
    assert len(extreme.points) == 1


def test_only_irreducible_polynomials_skip_factoring():
    _, x, y, z = sympy.ring("x y z", sympy.QQ)
    assert set(factors_of((x + 1) * (y + z))) == {x + 1, y + z}
    assert set(factors_of(x * (x * y + z + 1))) == {x, x * y + z + 1}


def test_the_only_feasible_point_is_a_minimum_however_many_constraints_meet_there():
    sides = ["x >= 0", "y >= 0", *(f"x + {k}y <= 0" for k in range(1, 6))]
    found = symopt.analyze("-x^2 - y^2", subject_to=sides)
    assert [point.point for point in found.points] == ["minimum"]
    assert "no minimum" not in found.render()
