"""`symopt.solve`: work a method on a problem."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from symopt.arithmetic.budget import Budget
from symopt.arithmetic.system import Arithmetic
from symopt.calculus.objective import Objective
from symopt.calculus.problem import Problem, as_problem
from symopt.driver.run import Progress, arithmetic_for, check_degree, run
from symopt.driver.solution import Solution
from symopt.errors import InputError, choose
from symopt.methods import catalogue
from symopt.methods.options import Options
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
        quadratic=problem.function.quadratic is not None,
        digits=arithmetic.rounded.digits,
    )


def solve(
    problem: Any = None,
    x0: Any = None,
    method: str | None = "steepest",
    *,
    arithmetic: str | int | None = "exact",
    exact_digits: int | str | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Solution:
    """Work a method from x0, step by step. The keywords are the options of `symopt solve`."""
    with about("--method"):
        method = choose(method or "steepest", catalogue.METHODS)
    problem = as_problem(problem, options, length_of(x0, options))
    digits = Options({"exact_digits": exact_digits}, 0).count(
        "exact_digits", 0, most=_MOST_EXACT_DIGITS
    )
    numbers = arithmetic_for(
        arithmetic, problem._statement.parameters, Budget(digits) if digits else None
    )
    check_degree(problem, numbers)
    if problem.constraints:
        raise InputError("{method} takes no constraints", method=method)
    plan = catalogue.plan(method, options_for(problem, options, numbers))
    if plan.start is not None and x0 is not None:
        raise InputError(
            "{option} is not an option of {method}", option="--x0", method=f"--method {method}"
        )
    if plan.start is None and x0 is None:
        raise InputError("a starting point is needed: give --x0")
    start = plan.start if x0 is None else read_point(problem, x0, "--x0")
    with about("--x0" if plan.start is None else "--interval"):
        finished = run(plan, Objective(problem.minimised, numbers), start, progress)
    return Solution(problem, finished, options.get("steps") is not None or bool(numbers.parameters))
