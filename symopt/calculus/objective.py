"""A function bound to an arithmetic: what a method sees in a worked run."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import sympy

from symopt.arithmetic.arrays import Matrix, Vector, entries
from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.number import RELATIONS
from symopt.arithmetic.system import Arithmetic
from symopt.calculus.function import Function
from symopt.calculus.line import Line
from symopt.calculus.ratio import NotRational, Ratio, as_ratio
from symopt.errors import OutsideDomain
from symopt.formulas.worksheet import note


class Objective:
    """Outside the domain each value raises ValueError or ArithmeticError, as `math` does."""

    def __init__(self, function: Function, arithmetic: Arithmetic) -> None:
        self.function = function
        self.arithmetic = arithmetic
        self._latest: tuple[Vector, Evaluation] | None = None
        self._lambdified: Any = None

    def use_lambdified(self, lambdified: Callable[[Function], Any]) -> None:
        """In float arithmetic: take f and its derivatives from the code that solvers get."""
        self._lambdified = lambdified(self.function)

    def _in_floats(self, name: str, x: Vector) -> Any:
        """None without such code, or where it fails: the evaluator then names the cause."""
        if self._lambdified is None:
            return None
        try:
            found = getattr(self._lambdified, name)(tuple(map(float, x)))
        except (ArithmeticError, ValueError):
            return None
        value = {"gradient": Vector, "hessian": Matrix}.get(name, float)(found)
        return self.arithmetic.adopt(value) if all(map(math.isfinite, entries(value))) else None

    def at(self, x: Vector) -> Evaluation:
        """The evaluator at x, which f and its derivatives share."""
        if self._latest is None or self._latest[0] is not x:
            values = dict(zip(self.function.variables, x, strict=True))
            evaluation = Evaluation(self.arithmetic, values)
            for expression, relation in self.function.domain:
                if not RELATIONS[relation](evaluation(expression), 0):
                    raise OutsideDomain(expression, relation)
            self._latest = x, evaluation
        return self._latest[1]

    def value(self, x: Vector) -> Any:
        value = self._in_floats("value", x) or self.at(x)(self.function.expression)
        return self.arithmetic.admit(value)

    def gradient(self, x: Vector) -> Any:
        g = self._in_floats("gradient", x) or self.at(x).array(self.function.gradient, vector=True)
        return self.arithmetic.admit(g)

    def hessian(self, x: Vector) -> Any:
        try:
            matrix = self._in_floats("hessian", x) or self.at(x).array(
                self.function.hessian, vector=False
            )
        except ZeroDivisionError:
            raise OutsideDomain from None
        matrix = self.arithmetic.admit(matrix)
        note("hessian", x=x, value=matrix)
        return matrix

    def curvature(self, x: Vector) -> Any:
        """The Hessian, for a method that only multiplies vectors by it."""
        return self.hessian(x)

    def sides(self, x: Vector) -> tuple[bool, ...]:
        """On which side of each pole x lies, so that a search can tell when it has crossed one."""
        poles = (expression for expression, sign in self.function.domain if sign == "≠")
        return tuple(bool(self.at(x)(expression) > 0) for expression in poles)

    def along(self, x: Vector, d: Vector, whole: bool) -> Line | None:
        """φ on the ray (or the whole line), or None where it is not rational."""
        moving = (a if b.vanishes else Ratio([a, b]) for a, b in zip(x, d, strict=True))
        evaluation = Evaluation(
            self.arithmetic, dict(zip(self.function.variables, moving, strict=True))
        )
        try:
            phi = as_ratio(evaluation(self.function.expression))
            conditions = [(as_ratio(evaluation(e)), sign) for e, sign in self.function.domain]
            return Line(phi, conditions, whole)
        except NotRational:
            self.arithmetic.hand_over("not-rational")
            return None


class SumOfSquares(Objective):
    def __init__(self, function: Function, residuals: Any, arithmetic: Arithmetic) -> None:
        super().__init__(function, arithmetic)
        self.residual_formulas = residuals
        self.jacobian_formulas = sympy.ImmutableMatrix([function.partials(r) for r in residuals])

    def residuals(self, x: Vector) -> Any:
        r = self.arithmetic.admit(self.at(x).array(self.residual_formulas, vector=True))
        note("residuals", x=x, value=r, formulas=self.residual_formulas)
        return r

    def jacobian(self, x: Vector) -> Any:
        J = self.arithmetic.admit(self.at(x).array(self.jacobian_formulas, vector=False))
        note("jacobian", x=x, value=J, formulas=self.jacobian_formulas)
        return J


class Constrained(Objective):
    """`constraints` holds an Objective for each constraint function."""

    def __init__(
        self, function: Function, constraints: list[Function], arithmetic: Arithmetic
    ) -> None:
        super().__init__(function, arithmetic)
        self.constraints = [Objective(constraint, arithmetic) for constraint in constraints]

    def use_lambdified(self, lambdified: Callable[[Function], Any]) -> None:
        super().use_lambdified(lambdified)
        for constraint in self.constraints:
            constraint.use_lambdified(lambdified)
