"""Reads and checks a method's options. One that the method never asks for is an error."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy

from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.linear import cholesky
from symopt.arithmetic.system import Arithmetic
from symopt.errors import InputError, choose
from symopt.notation.values import about, read_number, read_symmetric, read_value, read_vector

STEP_CAP = 300  # iterations of a worked run, unless --steps says otherwise
STEPS_WITH_PARAMETERS = 3
MOST_STEPS = 100_000
GENERATED_STEP_CAP = 10_000
DEFAULT_TOLERANCE = sympy.Rational(1, 10**6)


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


@dataclass(eq=False)
class Plan:
    """A method's loop with its settings, and the conventions (wording keys) that it follows.

    A setting is a SymPy number, a SymPy matrix (one column: a vector), a `Square`, a list of
    those, or plain Python: a count, a word, a class, a function or a formula.
    """

    method: str
    loop: Callable[..., object]
    settings: dict[str, Any]
    conventions: list[str] = field(default_factory=list)
    line_search: str | None = None
    formulas: dict[str, Any] = field(default_factory=dict)  # to state after a convention
    start: Any = None  # where the method, not the user, sets the first point


@dataclass(frozen=True)
class Square:
    """A matrix setting, which even at 1×1 is not a vector."""

    matrix: sympy.Matrix


@dataclass(eq=False)
class Options:
    """The options as given, and what their defaults and checks need to know of the problem."""

    given: Mapping[str, Any]
    size: int
    names: Mapping[str, Any] = field(default_factory=dict)
    parameters: tuple[sympy.Symbol, ...] = ()
    quadratic: bool = False  # f is one, and any constraints are linear equalities
    equalities: tuple[bool, ...] = ()  # for each constraint, whether it is an equality
    digits: int = 50
    generated: bool = False  # a generated solver has other defaults than a worked answer
    asked: set[str] = field(default_factory=set)

    def has(self, name: str) -> bool:
        return self.given.get(name) is not None

    def raw(self, name: str) -> Any:
        self.asked.add(name)
        return self.given.get(name)

    def number(
        self, name: str, default: Any, *, above: Any = 0, below: Any = None, least: Any = None
    ) -> Any:
        """A number in (above, below), or from `least` on. A free parameter counts as positive."""
        if self.raw(name) is None:
            return None if default is None else sympy.S(default)
        with about(flag_of(name)):
            value = read_number(self.given[name], self.names)
            too_low = value < least if least is not None else value <= above
            if too_low is sympy.true or (below is not None and (value >= below) is sympy.true):
                opening = f"({above}" if least is None else f"[{least}"
                interval = f"{opening}, {'∞' if below is None else below})"
                raise InputError("{value} is outside {interval}", value=value, interval=interval)
        return value

    def count(self, name: str, default: int, *, least: int = 1, most: int = MOST_STEPS) -> int:
        if self.raw(name) is None:
            return default
        with about(flag_of(name)):
            value = read_number(self.given[name])
            if not value.is_Integer or not least <= value <= most:
                raise InputError(
                    "a whole number from {least} to {most} is needed", least=least, most=most
                )
        return int(value)

    def choice(self, name: str, default: str, choices: Iterable[str]) -> str:
        if self.raw(name) is None:
            return default
        with about(flag_of(name)):
            return choose(str(self.given[name]), choices)

    def flag(self, name: str) -> bool:
        value = self.raw(name)
        if value not in (None, True, False):
            raise InputError("true or false is needed").about(flag_of(name))
        return bool(value)

    def value(self, name: str) -> Any:
        with about(flag_of(name)):
            return None if self.raw(name) is None else read_value(self.given[name], self.names)

    def vector(self, name: str, size: int) -> Any:
        with about(flag_of(name)):
            return (
                None if self.raw(name) is None else read_vector(self.given[name], self.names, size)
            )

    def symmetric(self, name: str, *, definite: bool) -> Square | None:
        if self.raw(name) is None:
            return None
        with about(flag_of(name)):
            matrix = read_symmetric(self.given[name], self.names, self.size)
            numbers = Evaluation(Arithmetic(parameters=self.parameters)).array(matrix, vector=False)
            if definite and cholesky(numbers) is None:
                raise InputError("the matrix must be positive definite")
        return Square(matrix)

    def stopping(self, cap: int | None = None) -> dict[str, Any]:
        """The settings that every loop has."""
        cap = cap or (GENERATED_STEP_CAP if self.generated else STEP_CAP)
        steps = self.count("steps", STEPS_WITH_PARAMETERS if self.parameters else cap, least=0)
        return {"tol": self.number("tol", DEFAULT_TOLERANCE, least=0), "steps": steps}

    def finish(self, plan: Plan) -> None:
        for name in self.given:
            if self.has(name) and name not in self.asked:
                rule = f" --line-search {plan.line_search}" if plan.line_search else ""
                error = InputError(
                    "{option} is not an option of {method}",
                    option=flag_of(name),
                    method=f"--method {plan.method}{rule}",
                )
                raise error.suggesting(
                    flag_of(name), [flag_of(n) for n in sorted(self.asked) if n[:2] == name[:2]]
                )
