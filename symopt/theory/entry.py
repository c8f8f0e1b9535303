"""What a theorem's entry holds, and what a user's function may promise."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import sympy
from hypothesis import strategies as st

from symopt.result import Explained
from symopt.theory.strategies.draws import Draw, Strategy, to_sympy

SIGNATURES = {
    "step": "step(g, B, radius) -> d",
    "search": "search(fun, jac, x, d) -> t",
    "update": "update(H, s, y) -> H_next",
    "run": "run(fun, x0, jac, hess) -> iterates",
}
DIGITS = 50

# The claim's keyword arguments. The key "digits" marks an example that is not worked exactly.
Example = dict[str, Any]
Cases = Mapping[str, Strategy]


@dataclass(frozen=True)
class Promises:
    """What a user says of their function. None is "not said"."""

    c1: Any = None
    c2: Any = None
    shrink: Any = None
    eta: Any = None
    definite: bool = False

    @property
    def constants(self) -> Example:
        """The line search's constants, with the usual values for c1 and c2."""
        c1, c2 = self.c1 or sympy.Rational(1, 10**4), self.c2 or sympy.Rational(9, 10)
        return {"c1": c1, "c2": c2, "shrink": self.shrink}


@dataclass(frozen=True, eq=False, repr=False)
class Theorem(Explained):
    """A statement with its strategy and its claim. The wording is in `explain/wording/`."""

    _answer = "theorem"

    name: str
    claim: Callable[..., None]
    # A strategy per case: for symopt's methods (None), or for a function that promises this.
    cases: Callable[[Promises | None], Cases]
    examples: int
    calls: str | None = None  # a key of SIGNATURES
    proof: str = "none"  # how much of it proofs/ proves: "whole", "part" or "none"
    lemmas: tuple[str, ...] = ()  # what that proof assumes
    limit: bool = False  # a claim about a limit, tested through a finite bound

    @property
    def signature(self) -> str | None:
        return SIGNATURES[self.calls] if self.calls else None

    @property
    def statement(self) -> str:
        return str(json.loads(self.render("json"))["statement"])

    @property
    def hypotheses(self) -> str:
        return str(json.loads(self.render("json"))["hypotheses"])

    @property
    def strategy(self) -> Strategy:
        """The examples of all cases."""
        return st.one_of(*self.cases(None).values())

    def __repr__(self) -> str:
        return f"<Theorem {self.name}>"


def theorem(
    cases: Callable[[Promises | None], Cases], examples: int, **details: Any
) -> Callable[[Callable[..., None]], Theorem]:
    """Make an entry of a claim, named after it."""

    def define(claim: Callable[..., None]) -> Theorem:
        name = claim.__name__.strip("_").replace("_", "-")
        return Theorem(name, claim, cases, examples, **details)

    return define


def built(build: Callable[..., Example], *arguments: Any, **fixed: Any) -> Strategy:
    """The examples that `build(draw, *arguments)` makes, with the `fixed` inputs added."""

    @st.composite
    def examples(draw: Draw) -> Example:
        example = build(draw, *arguments) | fixed
        return {name: to_sympy(value) for name, value in example.items() if value is not None}

    return examples()
