"""A failed trial as a counterexample, with a test that repeats it; and the way back."""

from __future__ import annotations

import keyword
import pprint
from collections.abc import Callable
from functools import partial
from typing import Any

import sympy

from symopt.arithmetic.arrays import Matrix, Vector
from symopt.arithmetic.number import Number
from symopt.notation.values import about, read_number, read_symmetric, read_vector
from symopt.theory.entry import Example, Theorem
from symopt.theory.foreign import Finding
from symopt.theory.report import Counterexample
from symopt.theory.smooth import SmoothFunction
from symopt.theory.trial import Trial

# Inputs that are words, counts or flags. Any other is a number, a vector, a matrix or a function.
_PLAIN = (
    *("digits", "steps", "method", "solver", "line_search", "forcing", "norm", "scaling"),
    *("attained", "equality"),
)
_SYMMETRIC = ("B", "C", "G", "H", "H0", "P", "R")


def name_of(function: Callable[..., Any]) -> str:
    """module:name, with no memory address in it, so that reports can be compared."""
    while isinstance(function, partial):
        function = function.func
    named = function if hasattr(function, "__qualname__") else type(function)
    return f"{getattr(named, '__module__', None) or '?'}:{named.__qualname__}"


def written(value: Any, name: str = "") -> Any:
    """An input as plain Python: lists, whole numbers, and fractions as text."""
    if isinstance(value, SmoothFunction):
        parts = ("Q", "centre", "shape", "rows", "weights")
        return {part: written(getattr(value, part), part) for part in parts if getattr(value, part)}
    if isinstance(value, sympy.MatrixBase):
        return written(value.flat() if name.islower() else value.tolist())
    if isinstance(value, list | tuple):
        return [written(item, name) for item in value]
    if isinstance(value, sympy.Basic):
        return int(value) if value.is_Integer else str(value)
    return value


def read(name: str, value: Any) -> Any:
    """The inverse of `written`."""
    with about(name):
        if name in _PLAIN or isinstance(value, SmoothFunction | sympy.ImmutableMatrix):
            return value
        if isinstance(value, dict):
            return SmoothFunction(**value)
        if not isinstance(value, list | tuple) and not getattr(value, "shape", ()):
            return read_number(value)
        if name.islower():
            return sympy.ImmutableMatrix(read_vector(value))
        if name in _SYMMETRIC:
            return sympy.ImmutableMatrix(read_symmetric(value))
        return sympy.ImmutableMatrix([read_vector(row, size=len(value[0])).T for row in value])


def _source(name: str, value: Any) -> list[str]:
    plain = written(value, name)
    if isinstance(plain, dict):
        inner = (f"    {line}" for part, v in plain.items() for line in _source(part, v))
        return [f"{name}=dict(", *inner, "),"]
    text = pprint.pformat(plain, width=64 - len(name)).replace("'", '"')
    return f"{name}={text},".replace("\n", "\n" + " " * (len(name) + 1)).splitlines()


def _test(theorem: Theorem, trial: Trial, example: Example, tolerance: float | None) -> str:
    head, keywords = ["from symopt.theory import replay"], ""
    if trial.against is not None:
        module, _, name = name_of(trial.against).partition(":")
        words = [*module.split("."), *name.split(".")]
        is_named = getattr(trial.against, "__qualname__", None) == name
        if not (is_named and all(w.isidentifier() and not keyword.iskeyword(w) for w in words)):
            head.append("# Put the function that you tested in place of your_function.")
            name = "your_function"
        elif module != "__main__":
            head.append(f"from {module} import {name.partition('.')[0]}")
        keywords = f", against={name}" + f", tolerance={tolerance}" * (tolerance is not None)
    inputs = (f"        {line}" for name, value in example.items() for line in _source(name, value))
    lines = [
        *head,
        "",
        "",
        f"def test_{theorem.name.replace('-', '_')}():",
        *("    example = dict(", *inputs, "    )"),
        f'    replay("{theorem.name}", example{keywords})',
    ]
    return "\n".join(lines) + "\n"


def _public(value: Any, in_floats: bool) -> Any:
    if isinstance(value, Vector):
        return sympy.ImmutableMatrix([_public(entry, in_floats) for entry in value])
    if isinstance(value, Matrix):
        return sympy.ImmutableMatrix([_public(row, in_floats).T for row in value])
    if isinstance(value, Number):
        return sympy.Float(value.to_sympy(), 15) if in_floats else value.to_sympy()
    return value


def counterexample(
    theorem: Theorem, tolerance: float | None, trial: Trial, finding: Finding
) -> Counterexample:
    in_floats = trial.against is not None
    example = {n: v for n, v in trial.given.items() if not (in_floats and n in ("digits", "steps"))}
    return Counterexample(
        finding.kind,
        {name: value for name, value in example.items() if name != "digits"},
        {name: _public(value, in_floats) for name, value in trial.shown.items()},
        _test(theorem, trial, example, tolerance),
        finding.details.get("relation"),
        _public(finding.details.get("left"), in_floats),
        _public(finding.details.get("right"), in_floats),
        _details=finding.details,
        _numbers=trial.shown,
    )
