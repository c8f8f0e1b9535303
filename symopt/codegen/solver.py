"""`symopt.generate`: a float solver for a problem and a method."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

from symopt.calculus.problem import Problem, as_problem
from symopt.codegen.assembly import Program
from symopt.codegen.objective_code import ObjectiveCode
from symopt.codegen.runtime.results import Result
from symopt.codegen.written_out import WrittenOut
from symopt.errors import InputError, choose
from symopt.methods import catalogue
from symopt.methods.options import Options, Plan
from symopt.notation.values import about, read_number, read_vector

MOST_UNROLLED = 12  # variables; beyond this NumPy's calls are faster than written-out scalars
MOST_FOR_BFGS = 200  # variables; beyond this the default method is lbfgs
MOST_DENSE = 5000
FLOAT_DIGITS = 17
_KEEP_DENSE_MATRICES = ("bfgs", "dfp", "sr1", "trust-subspace")


class Solver:
    """Call it with a start. `source` is the same solver as a file that needs no symopt."""

    def __init__(self, program: Program, method: str) -> None:
        self.method = method
        self._program = program
        namespace = program.load()
        self._solve: Callable[..., Result] = namespace["solve"]
        self.fun: Callable[[Any], float] = namespace["fun"]
        self.jac: Callable[[Any], Any] = namespace["jac"]
        self.hess: Callable[[Any], Any] = namespace["hess"]
        self.hessp: Callable[[Any, Any], Any] = namespace["hessp"]

    def __call__(
        self,
        x0: Any = None,
        tol: Any = None,
        *,
        steps: int | None = None,
        callback: Callable[..., object] | None = None,
        history: bool = False,
    ) -> Result:
        """Run from x0. `callback(x)` follows each iteration, and `history` keeps every iterate."""
        x0 = list(read_vector(x0)) if isinstance(x0, str) else x0
        tol = read_number(tol) if isinstance(tol, str) else tol
        return self._solve(x0, tol, steps=steps, callback=callback, history=history)

    @cached_property
    def source(self) -> str:
        return self._program.text()

    def __repr__(self) -> str:
        return f"Solver(method={self.method!r})"


def _written_out(problem: Problem, plan: Plan) -> ObjectiveCode:
    function = problem.minimised
    fits = plan.method in catalogue.LEAST_SQUARES_METHODS
    unrolled = len(function.variables) <= MOST_UNROLLED and not fits
    source = WrittenOut(function.variables, unrolled)
    objective = source.function_class("Objective", function, on_lines=plan.line_search == "exact")
    if fits:
        objective += source.residual_methods([source.translate(r) for r in problem.residual_vector])
    return source.with_constraints(objective, [c.function for c in problem.constraints])


def _vectorised(problem: Problem, method: str) -> ObjectiveCode | None:
    if not problem._statement.is_indexed:
        return None
    from symopt.codegen.indexed import objective_code

    return objective_code(problem, fits=method in catalogue.LEAST_SQUARES_METHODS)


def _remarks(problem: Problem) -> list[str]:
    statement = problem._statement
    texts = [typed.text for typed in statement.typed] or [repr(problem)]
    blocks = [
        f"{name} ({statement.vectors[name]} entries)" if name in statement.vectors else name
        for name in statement.blocks
    ]
    return [f"Problem: {'; '.join(texts[:50])}", f"Variables, in order: {', '.join(blocks)}"]


def _checked_method(method: str | None, problem: Problem, options: dict[str, Any]) -> str:
    size = problem._statement.size
    if method is None:
        if problem._constraints:
            return "augmented-lagrangian"
        return "bfgs" if size <= MOST_FOR_BFGS else "lbfgs"
    with about("--method"):
        choose(method, catalogue.METHODS)
    is_dense = method in _KEEP_DENSE_MATRICES or (
        method.startswith("trust-")
        and (options.get("scaling") is not None or str(options.get("hessian")) in ("bfgs", "sr1"))
    )
    if is_dense and size > MOST_DENSE:
        raise InputError(
            "{method} keeps a dense {size}×{size} matrix here; use lbfgs, newton-cg or "
            "trust-steihaug above {limit} variables",
            method=method,
            size=size,
            limit=MOST_DENSE,
        )
    return method


def generate(problem: Any = None, method: str | None = None, **options: Any) -> Solver:
    """A solver in machine floats. The keywords are the options of `symopt generate`."""
    problem = as_problem(problem, options)
    statement = problem._statement
    method = _checked_method(method, problem, options)
    if statement.parameters:
        raise InputError("a free parameter needs exact arithmetic; give it a value with --let")
    code = _vectorised(problem, method)
    constraints = problem.constraints
    quadratic = problem.function.is_quadratic if code is None else code.quadratic
    settings = Options(
        options,
        statement.size,
        names=statement.bound,
        quadratic=quadratic
        and all(c.is_equality and c.function.degree in (0, 1) for c in constraints),
        equalities=tuple(constraint.is_equality for constraint in constraints),
        digits=FLOAT_DIGITS,
        generated=True,
    )
    plan = catalogue.plan(method, settings)
    code = code or replace(_written_out(problem, plan), quadratic=quadratic)
    return Solver(Program(code, plan, statement.size, problem.maximise, _remarks(problem)), method)
