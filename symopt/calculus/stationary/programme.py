"""A problem as its KKT conditions see it: the Lagrangian, and what the constraints imply."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from copy import copy
from functools import cached_property
from typing import NamedTuple

import sympy

from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.number import Number
from symopt.arithmetic.rows import echelon, settled_sum
from symopt.arithmetic.system import Arithmetic
from symopt.calculus.function import Function
from symopt.calculus.problem import Problem
from symopt.calculus.systems.effort import Effort, expandable
from symopt.calculus.systems.solve import System, has_no_solution
from symopt.errors import TooLarge
from symopt.notation.names import GREEK
from symopt.notation.scalars import Condition

_ALL_CASES, _ONE_CASE = 2_000_000, 900_000
_ALL_QUESTIONS, _ONE_QUESTION = 800_000, 200_000


class Dependence(NamedTuple):
    """c[redundant] = Σ weight·c[other] + offset. With an offset, they cannot all be 0."""

    redundant: int
    weights: dict[int, Number]
    offset: Number


class Programme:
    """`function` is f; with constraints it is the one that is minimised, so −f for a maximum."""

    def __init__(self, problem: Problem, base: Arithmetic, multiplier_sign: str) -> None:
        self.constraints = [constraint.function for constraint in problem.constraints]
        self.function = problem.minimised if self.constraints else problem.function
        self.negated = problem.maximise and bool(self.constraints)
        self.variables, self.base = self.function.variables, base
        self.sign = 1 if multiplier_sign == "minus" else -1  # of an inequality's multiplier
        self.inequalities = [k for k, c in enumerate(problem.constraints) if not c.is_equality]
        taken = [GREEK.get(name.rstrip("_0123456789"), name)[0] for name in self._names()]
        self.letter = next((letter for letter in "λμνκ" if letter not in taken), "Λ")
        self.multipliers = [
            sympy.Symbol(f"{self.letter}{k + 1}", real=True) for k in range(len(self.constraints))
        ]
        functions = (self.function, *self.constraints)
        self.domain = list(dict.fromkeys(c for function in functions for c in function.domain))
        self.kinks = list(dict.fromkeys(kink for function in functions for kink in function.kinks))
        self._cases, self._questions = Effort(_ALL_CASES), Effort(_ALL_QUESTIONS)
        self._clashes: dict[tuple[sympy.Expr, ...], bool] = {}

    def _names(self) -> list[str]:
        return [symbol.name for symbol in (*self.variables, *self.base.parameters)]

    def case_effort(self) -> Effort:
        return Effort(_ONE_CASE, self._cases)

    def side_effort(self) -> Effort:
        return Effort(_ONE_QUESTION, self._questions)

    def is_linear(self, indices: Iterable[int]) -> bool:
        return all(self.constraints[k].degree in (0, 1) for k in indices)

    def lagrangian(self, held: Sequence[int]) -> Function:
        """In the variables, then the multipliers of the constraints that are held at 0."""
        terms = (-self.sign * self.multipliers[k] * self.constraints[k].expression for k in held)
        unknowns = (*self.variables, *(self.multipliers[k] for k in held))
        return Function(sympy.Add(self.function.expression, *terms), unknowns, self.domain)

    def feasibility(self, indices: Iterable[int]) -> list[Condition]:
        return [Condition(self.constraints[k].expression, "≥") for k in indices]

    def system(self, equations: Sequence[sympy.Expr], conditions: Sequence[Condition]) -> System:
        """Equations in the variables alone, within the domain."""
        return System(equations, self.variables, len(self.variables), [*self.domain, *conditions])

    def never(self, equations: Sequence[sympy.Expr], conditions: Sequence[Condition]) -> bool:
        """Whether it is certain that no point meets them all."""
        return has_no_solution(self.system(equations, conditions), self.base, self.side_effort())

    def is_ruled_out(self, held: Iterable[int]) -> bool:
        """Whether the linear ones cannot all be 0, as a variable's two bounds cannot."""
        linear = tuple(self.constraints[k].expression for k in held if self.is_linear([k]))
        if len(linear) < 2 or self.base.parameters:
            return False
        if linear not in self._clashes:
            system = System(linear, self.variables, len(self.variables))
            self._clashes[linear] = has_no_solution(system, self.base, Effort(_ONE_QUESTION))
        return self._clashes[linear]

    def _terms(self, expression: sympy.Expr) -> dict[sympy.Expr, sympy.Expr]:
        with suppress(TooLarge):
            expression = sympy.expand(expandable(expression), power_exp=False, log=False)
        found: dict[sympy.Expr, sympy.Expr] = {}
        for term in sympy.Add.make_args(expression):
            scale, body = term.as_independent(*self.variables, as_Add=False)
            body = body if term != 0 else sympy.S.One
            found[body] = found.get(body, 0) + scale
        return found

    @cached_property
    def dependences(self) -> list[Dependence]:
        """The equalities that are, but for a constant, combinations of earlier ones."""
        indices = [k for k in range(len(self.constraints)) if k not in self.inequalities]
        terms = [self._terms(self.constraints[k].expression) for k in indices]
        at = Evaluation(copy(self.base))
        bodies = dict.fromkeys(body for each in terms for body in each if body != 1)
        rows, pivots = echelon([at(each.get(b, sympy.S.Zero)) for each in terms] for b in bodies)
        constants = [at(each.get(sympy.S.One, sympy.S.Zero)) for each in terms]
        found = []
        for k in range(len(indices)):
            if k not in pivots:
                weights = {j: row[k] for j, row in zip(pivots, rows, strict=True)}
                offset = settled_sum(
                    [constants[k], *(-w * constants[j] for j, w in weights.items())]
                )
                named = {indices[j]: w for j, w in weights.items() if not w.vanishes}
                found.append(Dependence(indices[k], named, offset))
        return found

    @cached_property
    def equalities(self) -> list[int]:
        """Without those that follow from the others."""
        left_out = {*self.inequalities, *(each.redundant for each in self.dependences)}
        return [k for k in range(len(self.constraints)) if k not in left_out]

    @cached_property
    def contradiction(self) -> list[int]:
        """Equalities of which a combination reads 0 = 1, if there are any."""
        clashes = (each for each in self.dependences if each.offset != 0)
        return next(([*each.weights, each.redundant] for each in clashes), [])

    def conflict(self) -> list[int]:
        """Constraints that certainly cannot all hold, as few as could be shown; or none."""

        def clash(chosen: list[int]) -> bool:
            held = [self.constraints[k].expression for k in chosen if k in self.equalities]
            return self.never(held, self.feasibility(k for k in chosen if k in self.inequalities))

        chosen = sorted([*self.equalities, *self.inequalities])
        if not clash(chosen):
            return []
        for k in chosen[::-1]:
            if len(rest := [j for j in chosen if j != k]) and clash(rest):
                chosen = rest
        return chosen
