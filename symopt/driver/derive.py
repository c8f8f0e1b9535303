"""`symopt.derive`: derivatives, and the step sizes that follow from them."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from typing import Any

import sympy

from symopt.arithmetic.arrays import Matrix, Vector
from symopt.arithmetic.budget import MOST_WRITTEN, written_size
from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.linear import cholesky
from symopt.arithmetic.roots import eigenvalues
from symopt.arithmetic.system import Arithmetic
from symopt.calculus.classify import certain_inertia
from symopt.calculus.objective import Objective
from symopt.calculus.problem import Problem, as_problem
from symopt.driver.run import arithmetic_for, bad_start, bind, check_degree, unworkable, watch
from symopt.driver.solution import to_sympy
from symopt.driver.solve import length_of, read_point
from symopt.errors import InputError, OutsideDomain, SingularMatrix, TooLarge
from symopt.formulas import derived
from symopt.formulas.algebra import Solve
from symopt.formulas.descent import curvature_along, newton_direction, squared_decrement
from symopt.formulas.formula import Formula
from symopt.formulas.worksheet import decide, note, quietly, recording
from symopt.methods.options import flag_of
from symopt.notation.values import about
from symopt.record import Record
from symopt.result import Explained

_MOST_VARIABLES_FOR_EIGENVALUES = 12
_MOST_VARIABLES_TO_INVERT = 3
_MOST_NAMES_TO_FACTOR = 70
_HIGHEST_DEGREE_TO_FACTOR = 4


class Derivation(Explained):
    """`gradient`, `hessian` and `step` are formulas, or their values if a point was given."""

    _answer = "derivation"

    def __init__(self, problem: Problem, at: Any, arithmetic: Arithmetic) -> None:
        self.problem = problem
        self._arithmetic = arithmetic
        self._at: dict[str, Any] | None = None
        self._at_point, self._spectrum = Record(), Record()
        if at is not None:
            with about("--at"), recording(self._at_point):
                self._work_at(read_point(problem, at, "--at"))
        quadratic = problem.minimised.quadratic
        if quadratic is not None:
            side = arithmetic.aside()
            watch(side, lambda entry: self._spectrum.add(entry) if entry.key == "assume" else None)
            with recording(self._spectrum), suppress(TooLarge):
                _stable_steps(Evaluation(side).array(quadratic.Q, vector=False))

    def _work_at(self, point: Any) -> None:
        watch(self._arithmetic, self._at_point.add)
        objective = Objective(self.problem.minimised, self._arithmetic)
        try:
            x = bind(point, self._arithmetic)
            value, g = objective.value(x), objective.gradient(x)
            H = objective.hessian(x)
            self._at = {"x": x, "f": value, "gradient": g, "hessian": H, "step": _steps_at(g, H)}
        except (ArithmeticError, OutsideDomain) as error:
            raise bad_start(error) from None
        except TooLarge as excess:
            raise unworkable(excess, self._arithmetic) from None

    def _value(self, name: str) -> Any:
        assert self._at is not None
        flip = self.problem.maximise and name in ("f", "gradient", "hessian")
        return to_sympy(-self._at[name] if flip else self._at[name], self.problem)

    @property
    def gradient(self) -> sympy.ImmutableMatrix:
        return self._value("gradient") if self._at else self.problem.gradient

    @property
    def hessian(self) -> sympy.ImmutableMatrix:
        return self._value("hessian") if self._at else self.problem.hessian

    @property
    def step(self) -> sympy.Expr | None:
        """gᵀg/gᵀHg, the model's best step along −∇f; None if gᵀHg is 0 or it is too long."""
        if self._at:
            return self._value("step")
        return None if self._gradient_step is None else self.problem.public(self._gradient_step)

    @cached_property
    def _gradient_step(self) -> sympy.Expr | None:
        function = self.problem.minimised
        step = _written_out(derived.gradient_step, function.gradient, function.hessian)
        is_void = written_size(step) > MOST_WRITTEN or step.has(sympy.zoo, sympy.nan)
        return None if is_void else self._tidy(step)

    @cached_property
    def _newton(self) -> tuple[sympy.Matrix, sympy.Expr] | None:
        """The Newton step and the squared decrement, where they are short enough to write out."""
        function = self.problem.minimised
        g, H = function.gradient, function.hessian
        if len(g) > _MOST_VARIABLES_TO_INVERT or not self._is_small(H):
            return None
        determinant = self._tidy(H.det(method="berkowitz"))
        if determinant == 0:
            return None
        solved = (H.adjugate(method="berkowitz") * g / determinant).applyfunc(self._tidy)
        known = {part: Vector(solved) for part in squared_decrement.expression.atoms(Solve)}
        step = _written_out(newton_direction, g, H, known)
        return sympy.Matrix(list(step)), self._tidy(_written_out(squared_decrement, g, H, known))

    def _is_small(self, value: Any) -> bool:
        powers = self.problem.function.expression.atoms(sympy.Pow)
        low = all(
            abs(power.exp) <= _HIGHEST_DEGREE_TO_FACTOR for power in powers if power.exp.is_Number
        )
        degree = self.problem.function.degree or 0
        return bool(low and degree <= 6 and written_size(value) <= _MOST_NAMES_TO_FACTOR)

    def _tidy(self, value: sympy.Expr) -> sympy.Expr:
        """Factored, if f is a small polynomial and that is shorter."""
        function = self.problem.function
        if (
            function.degree is None
            or len(function.variables) > 4
            or not self._is_small(function.expression)
        ):
            return value
        return min(sympy.factor(value), value, key=sympy.count_ops)


class _Symbolic:
    """Lets a formula be evaluated on SymPy expressions themselves."""

    @staticmethod
    def number(value: Any) -> Any:
        return value


def _written_out(formula: Formula, g: Any, H: Any, known: dict[Any, Any] | None = None) -> Any:
    values = dict(zip(formula.arguments, (Vector(g), Matrix(H.tolist())), strict=True))
    return Evaluation(_Symbolic(), values | (known or {}))(formula.expression)  # type: ignore[arg-type]


def _stable_steps(H: Matrix) -> None:
    kind = certain_inertia(H).kind
    note("definiteness", kind=kind)
    if kind == "positive-definite" and len(H) <= _MOST_VARIABLES_FOR_EIGENVALUES:
        spectrum = eigenvalues(H)
        note("spectrum", m=spectrum[0], big=spectrum[-1])
        derived.largest_stable_step(spectrum[-1])


def _steps_at(g: Vector, H: Matrix) -> Any:
    step = None
    with quietly():
        curvature = curvature_along(g, H)
    if decide("gradient-curvature", curvature > 0):
        step = derived.gradient_step(g, H)
        derived.unit_gradient_step(g, H)
    try:
        newton_direction(g, H)
    except SingularMatrix:
        note("no-newton-step")
        return step
    if cholesky(H) is None:
        note("no-decrement")
    else:
        squared_decrement(g, H)
    return step


def derive(
    problem: Any = None, at: Any = None, *, arithmetic: str | int | None = "exact", **options: Any
) -> Derivation:
    """The gradient, the Hessian and the closed-form steps, and their values at a point."""
    problem = as_problem(problem, options, length_of(at, options))
    for name in options:
        raise InputError(
            "{option} is not an option of {method}", option=flag_of(name), method="derive"
        )
    numbers = arithmetic_for(arithmetic, problem._statement.parameters)
    check_degree(problem, numbers)
    return Derivation(problem, at, numbers)
