"""Runs a plan in an arithmetic and keeps the record."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import sympy

from symopt.arithmetic.arrays import Vector, entries
from symopt.arithmetic.budget import Budget
from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.number import Tolerance
from symopt.arithmetic.system import Arithmetic
from symopt.calculus.objective import Constrained, Objective, SumOfSquares
from symopt.calculus.problem import Problem
from symopt.errors import InputError, OutsideDomain, TooLarge
from symopt.formulas.worksheet import recording
from symopt.methods.catalogue import LEAST_SQUARES_METHODS
from symopt.methods.control import Point, Stop, stop_for
from symopt.methods.options import Plan, Square
from symopt.record import Iteration, Note, Record

FEWEST_DIGITS, MOST_DIGITS = 5, 1000
HIGHEST_EXACT_DEGREE = 1000

Progress = Callable[[int, int], None]  # told the iterations done, and their limit


def arithmetic_for(
    kind: Any, parameters: list[sympy.Symbol], budget: Budget | None = None
) -> Arithmetic:
    """The arithmetic that --arithmetic names."""
    word = "exact" if kind is None else str(kind)
    is_digits = word.isascii() and word.isdigit() and len(word) < 6
    if word not in ("exact", "float") and not (
        is_digits and FEWEST_DIGITS <= int(word) <= MOST_DIGITS
    ):
        error = InputError(
            "exact, float, or from {least} to {most} digits is needed",
            least=FEWEST_DIGITS,
            most=MOST_DIGITS,
        )
        raise error.about("--arithmetic").suggesting(word, ["exact", "float"])
    if parameters and word != "exact":
        raise InputError("a free parameter needs exact arithmetic; give it a value with --let")
    return Arithmetic(int(word) if is_digits else word, parameters=parameters, budget=budget)


def check_degree(problem: Problem, arithmetic: Arithmetic) -> None:
    powers = problem.function.expression.atoms(sympy.Pow)
    exponents = [abs(power.exp) for power in powers if power.exp.is_Rational]
    if (
        arithmetic.is_exact
        and max([problem.function.degree or 0, *exponents]) > HIGHEST_EXACT_DEGREE
    ):
        raise InputError(
            "the degree passes the limit of {limit} for exact arithmetic; use --arithmetic float",
            limit=HIGHEST_EXACT_DEGREE,
        )


def bind(value: Any, arithmetic: Arithmetic) -> Any:
    """A setting in the arithmetic's own numbers."""
    if isinstance(value, list):
        return [bind(item, arithmetic) for item in value]
    if isinstance(value, Square):
        return Evaluation(arithmetic).array(value.matrix, vector=False)
    if isinstance(value, sympy.MatrixBase):
        return Evaluation(arithmetic).array(value, vector=True)
    return Evaluation(arithmetic)(value) if isinstance(value, sympy.Expr) else value


def objective_for(problem: Problem, method: str, arithmetic: Arithmetic) -> Objective:
    objective = Objective(problem.minimised, arithmetic)
    if method in LEAST_SQUARES_METHODS:
        objective = SumOfSquares(problem.minimised, problem.residual_vector, arithmetic)
    elif problem.constraints:
        functions = [constraint.function for constraint in problem.constraints]
        objective = Constrained(problem.minimised, functions, arithmetic)
    if arithmetic.kind == "float":
        from symopt.codegen.lambdified import lambdified

        objective.use_lambdified(lambdified)
    return objective


def watch(arithmetic: Arithmetic, add: Callable[[Note], None]) -> None:
    """Put the arithmetic's hand-over and assumptions on record as they happen."""
    arithmetic.on_hand_over = lambda reason: add(
        Note("hand-over", {"reason": reason, "budget": arithmetic.budget})
    )
    arithmetic.signs.on_assumption = lambda assumption: add(Note("assume", assumption._asdict()))


@dataclass(eq=False)
class Run:
    plan: Plan
    arithmetic: Arithmetic
    settings: SimpleNamespace
    record: Record
    stop: Stop

    def column(self, name: str) -> list[Any]:
        """One fact of each iteration that has it."""
        return [each.facts[name] for each in self.record.iterations if name in each.facts]


def run(plan: Plan, objective: Objective, x0: Any, progress: Progress | None = None) -> Run:
    """Raises InputError if the run cannot even reach its first point."""
    arithmetic, record = objective.arithmetic, Record()
    watch(arithmetic, record.add)
    settings = SimpleNamespace()

    def visit(point: Point, **facts: Any) -> None:
        if record.iterations and _is_same(point.x, record.iterations[-1].facts):
            raise Stop("stalled", "no-progress")
        record.iterations.append(
            Iteration({"x": point.x, "f": point.f, "gradient": point.g, **facts})
        )
        if progress:
            progress(len(record.iterations) - 1, settings.steps)

    try:
        vars(settings).update({name: bind(v, arithmetic) for name, v in plan.settings.items()})
        settings.tol = Tolerance(settings.tol.value, arithmetic)
        with recording(record):
            plan.loop(objective, bind(x0, arithmetic), settings, visit)
        raise AssertionError("a loop ends by raising Stop")
    except Stop as stop:
        ending, cause = stop, None
    except TooLarge as excess:
        if not arithmetic.parameters or not record.iterations:
            raise unworkable(excess, arithmetic) from None
        is_done = len(record.iterations) > settings.steps
        ending, cause = Stop("step-limit", "step-limit" if is_done else "symbolic-limit"), None
    except InputError:
        raise
    except (ArithmeticError, OutsideDomain) as error:
        values = [] if arithmetic.parameters else [each.facts["f"] for each in record.iterations]
        ending, cause = stop_for(error, values), error
    if not record.iterations:
        raise bad_start(cause)
    return Run(plan, arithmetic, settings, record, ending)


def _is_same(x: Vector, facts: dict[str, Any]) -> bool:
    """Whether a line search's step was too short for rounded numbers to show."""
    if "step" not in facts or entries(x)[0].exact or facts["step"] == 0:
        return False
    return all(a.value == b.value for a, b in zip(x, facts["x"], strict=True))


def unworkable(excess: TooLarge, arithmetic: Arithmetic) -> Exception:
    if not arithmetic.parameters:
        return excess
    return InputError("this cannot be worked with a free parameter; give it a value with --let")


def bad_start(cause: Exception | None) -> InputError:
    if isinstance(cause, OverflowError):
        return InputError("f or its gradient overflows at this point")
    if isinstance(cause, OutsideDomain) and len(cause.args) == 2:
        expression, relation = cause.args
        return InputError(
            "the point is outside the domain of f, which needs {condition}",
            condition=f"{expression} {relation} 0",
        )
    return InputError("the point is outside the domain of f or of its derivatives")
