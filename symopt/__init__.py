"""Derive, solve, explain and verify smooth optimisation."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from symopt.errors import InputError

if TYPE_CHECKING:
    from symopt.calculus.problem import Problem
    from symopt.codegen.fitting.fit import fit
    from symopt.codegen.solver import generate
    from symopt.coursework.checking.check import check
    from symopt.coursework.exercises.build import exercise
    from symopt.driver.analyze import analyze
    from symopt.driver.compare import compare
    from symopt.driver.derive import derive
    from symopt.driver.solution import Solution
    from symopt.driver.solve import solve
    from symopt.driver.subproblem import subproblem
    from symopt.theory.verification import verify

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "Problem",
    "Solution",
    "analyze",
    "check",
    "compare",
    "derive",
    "exercise",
    "fit",
    "generate",
    "solve",
    "subproblem",
    "verify",
]

# Loaded on first use, so that `symopt --help` starts without SymPy.
_HOMES = {
    "Problem": "symopt.calculus.problem",
    "Solution": "symopt.driver.solution",
    "analyze": "symopt.driver.analyze",
    "check": "symopt.coursework.checking.check",
    "compare": "symopt.driver.compare",
    "derive": "symopt.driver.derive",
    "exercise": "symopt.coursework.exercises.build",
    "fit": "symopt.codegen.fitting.fit",
    "generate": "symopt.codegen.solver",
    "solve": "symopt.driver.solve",
    "subproblem": "symopt.driver.subproblem",
    "verify": "symopt.theory.verification",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'symopt' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return list(__all__)
