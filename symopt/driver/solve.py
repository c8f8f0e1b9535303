"""`symopt.solve`: work a method on a problem."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import sympy

from symopt.arithmetic.budget import Budget
from symopt.arithmetic.system import Arithmetic
from symopt.calculus.problem import Problem, as_problem
from symopt.driver.run import Progress, arithmetic_for, check_degree, objective_for, run
from symopt.driver.solution import Solution
from symopt.errors import InputError, choose
from symopt.methods import catalogue
from symopt.methods.options import Options
from symopt.notation.names import CONSTANTS, NOT_FINITE, canonical
from symopt.notation.statement import Statement
from symopt.notation.values import about, read_vector

_MOST_EXACT_DIGITS = 800  # five times this must stay below Python's limit on printing integers


def length_of(point: Any, options: dict[str, Any]) -> int | None:
    """The length of a start, to size a vector variable. A bad start is reported later."""
    with suppress(InputError):
        if point is not None:
            names = Statement(None, options.get("let"), options.get("param")).bound
            return len(read_vector(point, names))
    return None


def read_point(problem: Problem, given: Any, option: str) -> Any:
    with about(option):
        point = read_vector(given, problem._statement.bound)
        names = problem._statement.variable_names
        if len(point) != len(names):
            raise InputError(
                "{count} number(s) were given, but the variables are {names}",
                count=len(point),
                names=", ".join(names if len(names) < 9 else [*names[:3], "…", names[-1]]),
            )
    return point


def options_for(problem: Problem, given: dict[str, Any], arithmetic: Arithmetic) -> Options:
    statement = problem._statement
    return Options(
        given,
        statement.size,
        names=statement.bound,
        parameters=tuple(statement.parameters),
        quadratic=problem.function.is_quadratic
        and all(c.is_equality and c.function.degree in (0, 1) for c in problem.constraints),
        equalities=tuple(constraint.is_equality for constraint in problem.constraints),
        digits=arithmetic.rounded.digits,
    )


def _symbolic_weight(problem: Problem, method: str, given: Any) -> sympy.Symbol | None:
    """A penalty weight that is a name without a value."""
    if method not in catalogue.CONSTRAINED_METHODS or not isinstance(given, str | sympy.Symbol):
        return None
    try:
        name = canonical(str(given))
    except InputError:
        return None
    statement, symbol = problem._statement, sympy.Symbol(name, positive=True)
    if name in statement.variable_names:
        raise InputError("{name} is named twice", name=name).about("--weight")
    is_free = (name not in statement.bound or symbol in statement.parameters) and name not in (
        *CONSTANTS,
        *NOT_FINITE,
    )
    return symbol if is_free else None


def solve(
    problem: Any = None,
    x0: Any = None,
    method: str | None = "steepest",
    *,
    arithmetic: str | int | None = "exact",
    exact_digits: int | str | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Any:
    """Work a method from x0, step by step. The keywords are the options of `symopt solve`.

    The result is a Solution; with a symbolic penalty weight, the closed form in that weight.
    """
    with about("--method"):
        method = choose(method or "steepest", catalogue.METHODS)
    problem = as_problem(problem, options, length_of(x0, options))
    weight = _symbolic_weight(problem, method, options.get("weight"))
    if weight is not None:
        from symopt.driver.weight_path import WeightPath

        check_degree(problem, arithmetic_for(arithmetic, [weight]))
        # The closed form needs no start, but one that is given must make sense.
        if x0 is not None:
            read_point(problem, x0, "--x0")
        return WeightPath(problem, method, weight, options_for(problem, options, Arithmetic()))
    digits = Options({"exact_digits": exact_digits}, 0).count(
        "exact_digits", 0, most=_MOST_EXACT_DIGITS
    )
    numbers = arithmetic_for(
        arithmetic, problem._statement.parameters, Budget(digits) if digits else None
    )
    check_degree(problem, numbers)
    plan = catalogue.plan(method, options_for(problem, options, numbers))
    if plan.start is not None and x0 is not None:
        raise InputError(
            "{option} is not an option of {method}", option="--x0", method=f"--method {method}"
        )
    if plan.start is None and x0 is None:
        raise InputError("a starting point is needed: give --x0")
    start = plan.start if x0 is None else read_point(problem, x0, "--x0")
    with about("--x0" if plan.start is None else "--interval"):
        finished = run(plan, objective_for(problem, method, numbers), start, progress)
    return Solution(problem, finished, options.get("steps") is not None or bool(numbers.parameters))
