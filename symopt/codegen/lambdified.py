"""A function's value, gradient and Hessian as compiled Python, without a solver around them."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from symopt.calculus.function import Function
from symopt.codegen.written_out import WrittenOut


def lambdified(function: Function) -> Any:
    """An object with `value`, `gradient` and `hessian`, which take and give tuples of floats.

    Outside the domain they raise ValueError or ZeroDivisionError, and on overflow OverflowError.
    """
    source = WrittenOut(function.variables, unrolled=True)
    tests = source.hidden_conditions(function.expression, function.domain)
    code = source.code(
        [source.value_class("Objective", source.translate(function.expression), tests)]
    )
    namespace = {name: getattr(import_module(module), name) for name, module in code.needs}
    exec(compile(code.source, "<lambdified>", "exec"), namespace)
    return namespace["Objective"]()
