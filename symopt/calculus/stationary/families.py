"""What kind of points make up a curve or surface of stationary or KKT points."""

from __future__ import annotations

from itertools import combinations

import sympy

from symopt.arithmetic.arrays import Vector
from symopt.arithmetic.number import Number
from symopt.calculus.classify import Classification, classify
from symopt.calculus.function import degree_bound
from symopt.calculus.higher_order import KINDS, factored
from symopt.calculus.stationary.comparison import gap_to, is_unbeaten
from symopt.calculus.stationary.programme import Programme
from symopt.calculus.systems.lifting import NotAlgebraic, essential_factors
from symopt.calculus.systems.solve import System, has_no_solution, solve_system
from symopt.errors import TooLarge
from symopt.notation.scalars import Condition


class _Members:
    """Questions about all the points of a family; `system` describes them."""

    def __init__(self, programme: Programme, system: System) -> None:
        self.programme, self.system = programme, system

    def _with(self, expression: sympy.Expr, relation: str) -> System:
        if relation == "=":
            return self.system._replace(equations=[*self.system.equations, expression])
        return self.system._replace(domain=[*self.system.domain, Condition(expression, relation)])

    def never(self, expression: sympy.Expr, relation: str) -> bool:
        if relation == "≠" and set(essential_factors(expression)) & set(self.system.equations):
            return True
        programme = self.programme
        system = self._with(expression, relation)
        return has_no_solution(system, programme.base, programme.side_effort())

    def few(self, expression: sympy.Expr, relation: str) -> list[Vector] | None:
        """The members with `expression relation 0`, if they are finitely many."""
        programme, system = self.programme, self._with(expression, relation)
        try:
            found = solve_system(system, programme.base, programme.side_effort())
        except (NotAlgebraic, TooLarge):
            return None
        return None if found.families else found.points

    def by_factors(self, gap: sympy.Expr) -> Classification | None:
        if gap.is_Add or not gap.is_rational_function():
            return None
        powers = [factor.as_base_exp() for factor in sympy.Mul.make_args(gap)]
        vanishing = {base: k for base, k in powers if k > 0 and self.never(base, "≠")}
        odd = [base for base, power in vanishing.items() if power.is_odd]
        if len(odd) == 1 and degree_bound(odd[0], frozenset(self.system.unknowns)) == 1:
            if any(sympy.rem(base, odd[0]) == 0 for base, _ in powers if base != odd[0]):
                return None
            return Classification("saddle", "odd", evidence={"factor": odd[0]})
        if odd or not vanishing:
            return None
        rest = sympy.Mul(*(base**power for base, power in powers if base not in vanishing))
        for sign, kind in KINDS.items():
            if self.never(-sign * rest, "≥"):
                return Classification(kind, f"factor-{kind}", evidence={"rest": rest})
        evidence = {"rest": rest, "changes": self.few(rest, "=") or []}
        return Classification("inconclusive", "varies", evidence=evidence)

    def by_curvature_across(self) -> Classification | None:
        """Along a smooth hypersurface f is constant, so the Hessian's trace is f″ across it."""
        function, equations = self.programme.function, self.system.equations
        if len(equations) != 1:
            return None
        slope = sum(entry**2 for entry in function.partials(equations[0]))
        trace = function.hessian.trace()
        for sign, kind in KINDS.items():
            if self.never(-sign * trace, "≥") and self.never(-slope, "≥"):
                return Classification(kind, f"across-{kind}")
        return None

    def by_hessian(self) -> Classification | None:
        """A semidefinite matrix has no negative principal minor of order 2."""
        function = self.programme.function
        H, pairs = function.hessian, combinations(range(len(function.variables)), 2)
        minors = sympy.Add(*(H[i, i] * H[j, j] - H[i, j] ** 2 for i, j in pairs))
        others = self.few(minors, "≥")
        if others is None or any(classify(function, x).kind != "saddle" for x in others):
            return None
        return Classification("saddle", "indefinite", evidence={"changes": others})


def classify_family(programme: Programme, system: System, level: Number) -> Classification | None:
    """For all the solutions of `system` at once; `level` is f at one of them."""
    members = _Members(programme, system)
    if not level.exact:  # a searched family: f's constant term is the likely level
        constant = programme.function.expression.as_coeff_Add()[0]
        level = programme.base.number(constant)
    gap = gap_to(programme, level)
    if gap is not None and members.never(gap, "≠"):
        gap = gap if gap.is_nonnegative or gap.is_nonpositive else factored(gap)
        evidence = {"gap": gap, "level": level}
        way = "unbeaten" if programme.constraints else "everywhere"
        for sign, kind in KINDS.items():
            if is_unbeaten(programme, level, sign):
                return Classification(kind, f"{way}-{kind}", evidence=evidence)
        if not programme.constraints and (found := members.by_factors(gap)):
            return Classification(found.kind, found.reason, evidence=found.evidence | evidence)
    return None if programme.constraints else members.by_curvature_across() or members.by_hessian()
