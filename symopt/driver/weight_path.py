"""A penalty method with a symbolic weight: x(μ) in closed form, its range, and its limit."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product
from types import SimpleNamespace
from typing import Any

import sympy

from symopt.calculus.elimination import no_closed_form
from symopt.calculus.function import Function
from symopt.calculus.merit import term_of
from symopt.calculus.problem import Problem
from symopt.calculus.weight_path import (
    Interval,
    stationary_paths,
    where_all_hold,
    where_unbounded,
)
from symopt.methods.options import Options, Plan
from symopt.methods.presets.penalty import conventions_of
from symopt.notation.scalars import Condition
from symopt.result import Explained

_MOST_INEQUALITIES = 4


@dataclass(eq=False)
class Branch:
    """A stationary point of Q as a function of the weight; `valid` is where it is a minimum."""

    x: sympy.Matrix
    minors: list[sympy.Expr]
    tests: list[tuple[int, sympy.Expr, str]]  # an inequality, its test value, the sign it needs
    valid: list[Interval]
    multipliers: sympy.Matrix
    limit: sympy.Matrix | None = None  # where it holds for all large weights and x stays finite
    limit_multipliers: sympy.Matrix | None = None


@dataclass(eq=False)
class Case:
    """Q where just the `penalised` inequalities contribute."""

    penalised: list[int]
    merit: Function
    branches: list[Branch]
    unbounded: list[Interval]


def _limit(values: sympy.Matrix, weight: sympy.Symbol) -> sympy.Matrix | None:
    def limit_of(value: sympy.Expr) -> sympy.Expr:
        if not value.is_rational_function(weight):
            return sympy.limit(value, weight, sympy.oo)
        above, below = (sympy.Poly(part, weight) for part in sympy.cancel(value).as_numer_denom())
        if above.degree() == below.degree():
            return above.LC() / below.LC()
        return sympy.S.Zero if above.degree() < below.degree() else sympy.oo

    found = values.applyfunc(limit_of)
    return None if found.has(sympy.oo, -sympy.oo, sympy.zoo, sympy.nan, sympy.Limit) else found


def _tidy(value: sympy.Expr) -> sympy.Expr:
    return sympy.factor(sympy.cancel(sympy.expand(value)))


class WeightPath(Explained):
    """`x` and `f` are formulas in the weight; `limit` is where x tends as the weight grows."""

    _answer = "weight_path"

    def __init__(
        self, problem: Problem, method: str, weight: sympy.Symbol, options: Options
    ) -> None:
        settings, self._conventions = conventions_of(method, options)
        options.raw("weight")
        options.finish(Plan(method, WeightPath, settings))
        self.problem, self.method = problem, method
        self._weight, self._settings = weight, SimpleNamespace(**settings)
        inequalities = [j for j, c in enumerate(problem.constraints) if not c.is_equality]
        if len(inequalities) > _MOST_INEQUALITIES:
            raise no_closed_form()
        self._cases = [
            self._case([j for j, chosen in zip(inequalities, choice, strict=True) if chosen])
            for choice in product((False, True), repeat=len(inequalities))
        ]
        lasting = [b for case in self._cases for b in case.branches if b.limit is not None]
        feasible = [branch for branch in lasting if self._is_feasible(branch.limit)]
        self._best = min(feasible, key=self._rank) if feasible else None
        self._has_infeasible_limit = bool(lasting) and not feasible

    def _at(self, expression: Any, x: sympy.Matrix) -> Any:
        return expression.xreplace(dict(zip(self.problem.function.variables, x, strict=True)))

    def _rank(self, branch: Branch) -> Any:
        value = self._at(self.problem.minimised.expression, branch.limit)
        return 0 if value.free_symbols else value.evalf(30)

    def _is_feasible(self, x: sympy.Matrix) -> bool:
        values = [(_tidy(self._at(c.function.expression, x)), c) for c in self.problem.constraints]
        return all(v == 0 or (not c.is_equality and bool(v.is_positive)) for v, c in values)

    def _case(self, penalised: list[int]) -> Case:
        problem, settings, weight = self.problem, self._settings, self._weight
        f = problem.minimised
        terms, domain = [f.expression], list(f.domain)
        for j, (constraint, multiplier) in enumerate(
            zip(problem.constraints, settings.multipliers, strict=True)
        ):
            domain += constraint.function.domain
            if constraint.is_equality or j in penalised:
                terms.append(
                    term_of(
                        settings.equality_term, constraint.function.expression, multiplier, weight
                    )
                )
            else:
                # Far inside an inequality, its term is the constant that this one has at c = ∞.
                constant = term_of(settings.inequality_term, sympy.Dummy(), multiplier, weight)
                terms.append(
                    constant.replace(
                        lambda e: isinstance(e, sympy.Max | sympy.Min), lambda e: sympy.S.Zero
                    )
                )
        merit = Function(sympy.Add(*terms), f.variables, domain)
        branches = [self._branch(merit, x, penalised) for x in stationary_paths(merit, weight)]
        whole = merit.quadratic is not None and all(c.is_equality for c in problem.constraints)
        minors = [minor for branch in branches for minor in branch.minors]
        return Case(
            penalised, merit, branches, where_unbounded(merit, weight, minors) if whole else []
        )

    def _branch(self, merit: Function, x: sympy.Matrix, penalised: list[int]) -> Branch:
        settings, weight = self._settings, self._weight
        hessian = self._at(merit.hessian, x)
        minors = [_tidy(hessian[:k, :k].det(method="berkowitz")) for k in range(1, len(x) + 1)]
        tests, multipliers = [], []
        for j, (constraint, multiplier) in enumerate(
            zip(self.problem.constraints, settings.multipliers, strict=True)
        ):
            c = self._at(constraint.function.expression, x)
            updated = _tidy(term_of(settings.equality_update, c, multiplier, weight))
            multipliers.append(
                updated if constraint.is_equality or j in penalised else sympy.S.Zero
            )
            if not constraint.is_equality:
                # This is c itself, less the multiplier's share if there is one.
                slope = term_of(settings.equality_update, 1, 0, weight)
                tests.append((j, _tidy(updated / slope), "<" if j in penalised else "≥"))
        conditions = [
            *(Condition(entry**2 + 1, ">") for entry in x if not entry.free_symbols - {weight}),
            *(Condition(_tidy(self._at(e, x)), sign) for e, sign in merit.domain),
            *(Condition(minor, ">") for minor in minors),
            *(Condition(value, sign) for _, value, sign in tests),
        ]
        undefined = x.has(sympy.I) or any(
            e.has(sympy.zoo, sympy.nan, sympy.I) for e, _ in conditions
        )
        valid = [] if undefined else where_all_hold(conditions, weight)
        branch = Branch(x, minors, tests, valid, sympy.Matrix(multipliers))
        if valid and valid[-1].high is None:
            branch.limit = _limit(x, weight)
            branch.limit_multipliers = _limit(branch.multipliers, weight)
        return branch

    def _public(self, value: Any) -> Any:
        return None if value is None else self.problem.public(sympy.ImmutableMatrix(value))

    @property
    def x(self) -> sympy.ImmutableMatrix | None:
        return self._public(self._best and self._best.x)

    @property
    def limit(self) -> sympy.ImmutableMatrix | None:
        return self._public(self._best and self._best.limit)

    @property
    def f(self) -> sympy.Expr | None:
        if self._best is None:
            return None
        return self.problem.public(
            sympy.factor(self._at(self.problem.function.expression, self._best.x))
        )

    @property
    def status(self) -> str:
        if self._best is not None:
            return "converged"
        always = any(case.unbounded and case.unbounded[-1].high is None for case in self._cases)
        return "unbounded" if always else "stalled"

    @property
    def point(self) -> str | None:
        """What x is for the penalty function, within its range of weights."""
        return None if self._best is None else "maximum" if self.problem.maximise else "minimum"

    @property
    def success(self) -> bool:
        return self._best is not None

    _answers_the_question = success
