"""A quadratic under linear equalities: its KKT matrix and its reduced Hessian."""

from __future__ import annotations

from copy import copy
from typing import NamedTuple

from symopt.arithmetic.arrays import Matrix, Vector
from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.linear import Inertia
from symopt.arithmetic.rows import null_space
from symopt.calculus.classify import certain_inertia
from symopt.calculus.cones import restricted
from symopt.calculus.stationary.programme import Programme


class EqualityProgramme(NamedTuple):
    """matrix·(x, λ) = right. There is no reduced Hessian where the constraints fix x."""

    matrix: Matrix
    right: Vector
    basis: list[Vector]
    reduced: Matrix | None
    inertia: Inertia | None


def equality_programme(programme: Programme) -> EqualityProgramme | None:
    held, quadratic = programme.equalities, programme.function.quadratic
    if quadratic is None or programme.inequalities or not held or not programme.is_linear(held):
        return None
    arithmetic, size = copy(programme.base), len(programme.variables)
    at = Evaluation(arithmetic, dict.fromkeys(programme.variables, arithmetic.number(0)))
    constraints = [programme.constraints[k] for k in held]
    Q = at.array(quadratic.Q, vector=False)
    A = Matrix(at.array(constraint.gradient, vector=True) for constraint in constraints)
    zeros = [arithmetic.number(0)] * len(held)
    above = ([*row, *a * -programme.sign] for row, a in zip(Q, A.transpose(), strict=True))
    matrix = Matrix([*above, *([*row, *zeros] for row in A)])
    right = -Vector(map(at, [*quadratic.b, *(c.expression for c in constraints)]))
    basis = null_space(A, size, arithmetic)
    if not basis:
        return EqualityProgramme(matrix, right, basis, None, None)
    reduced = restricted(Q, basis)
    return EqualityProgramme(matrix, right, basis, reduced, certain_inertia(reduced))
