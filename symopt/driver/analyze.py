"""`symopt.analyze`: all stationary or KKT points, their kinds, and convexity."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy

from symopt.arithmetic.arrays import Matrix, Vector, all_exact
from symopt.arithmetic.budget import Budget
from symopt.arithmetic.system import Arithmetic
from symopt.calculus.classify import Classification
from symopt.calculus.convexity import Verdict
from symopt.calculus.problem import Problem, as_problem
from symopt.calculus.stationary.programme import Programme
from symopt.calculus.stationary.survey import Found, FoundFamily, Survey
from symopt.calculus.systems.fields import simplest
from symopt.calculus.systems.lifting import NotAlgebraic
from symopt.driver.run import arithmetic_for, check_degree
from symopt.driver.solution import to_sympy
from symopt.errors import InputError, TooLarge, choose
from symopt.methods.options import flag_of
from symopt.notation.values import about
from symopt.result import Explained

MOST_UNKNOWNS = 40
_OPPOSITES = {"minimum": "maximum", "maximum": "minimum"}


@dataclass(frozen=True)
class StationaryPoint:
    """`point` is minimum, maximum, saddle or inconclusive. `f` has the user's own sign."""

    x: sympy.ImmutableMatrix
    f: sympy.Expr
    point: str
    multipliers: sympy.ImmutableMatrix
    exact: bool


@dataclass(frozen=True)
class StationarySet:
    """Where all `equations` are 0 and all `conditions` ≥ 0; `point` holds for each such point."""

    equations: tuple[sympy.Expr, ...]
    conditions: tuple[sympy.Expr, ...]
    dimension: int | None
    point: str
    samples: tuple[StationaryPoint, ...]


@dataclass(frozen=True)
class Claim:
    """`status` is shown, refuted or unknown. A refuted claim has a `witness`."""

    status: str
    witness: dict[str, Any] | None


class Analysis(Explained):
    """What `analyze` found. `render()` gives the worked answer."""

    _answer = "analysis"

    def __init__(self, problem: Problem, survey: Survey, numbers: Arithmetic) -> None:
        self.problem = problem
        self._survey, self._numbers = survey, numbers

    def _shown(self, value: Any, radicals_only: bool = False) -> Any:
        """A number, vector or matrix in its simplest form, in the arithmetic that was asked for."""
        if isinstance(value, Vector | Matrix):
            return value.map(lambda number: self._shown(number, radicals_only))
        if not self._numbers.is_exact:
            return self._numbers.number(value)
        return simplest(value, radicals_only=radicals_only)

    def _own_value(self, found: Found) -> Any:
        return self._shown(-found.value if self._survey.programme.negated else found.value)

    def _own_kind(self, kind: str) -> str:
        return _OPPOSITES.get(kind, kind) if self._survey.programme.negated else kind

    def _kind_of(self, found: Classification | None) -> str:
        return self._own_kind(found.kind) if found else "inconclusive"

    def _point(self, found: Found) -> StationaryPoint:
        values = self._shown(found.x), self._own_value(found), self._shown(found.multipliers)
        x, f, multipliers = (to_sympy(value, self.problem) for value in values)
        kind = self._kind_of(found.classification)
        return StationaryPoint(x, f, kind, multipliers, all_exact(*values))

    def _set(self, found: FoundFamily) -> StationarySet:
        equations = tuple(map(self.problem.public, found.family.equations))
        kind, samples = self._kind_of(found.classification), map(self._point, found.samples)
        conditions = tuple(self.problem.public(value) for value, _ in found.case.system.wanted)
        return StationarySet(equations, conditions, found.family.dimension, kind, tuple(samples))

    def _claim(self, verdict: Verdict) -> Claim:
        found = {name: verdict.evidence[name] for name in "xdab" if name in verdict.evidence}
        witness = {name: to_sympy(self._shown(v), self.problem) for name, v in found.items()}
        return Claim(verdict.status, witness or None)

    @cached_property
    def points(self) -> list[StationaryPoint]:
        """The stationary points; with constraints, the KKT points."""
        return list(map(self._point, self._survey.points))

    @cached_property
    def families(self) -> list[StationarySet]:
        """The curves and surfaces of such points."""
        return list(map(self._set, self._survey.families))

    @cached_property
    def irregular_points(self) -> list[StationaryPoint]:
        """Feasible points where the constraint qualification fails, or f may have no derivative."""
        return list(map(self._point, [*self._survey.irregular_points, *self._survey.kink_points]))

    @property
    def complete(self) -> bool:
        """Whether `points` is certainly all of them."""
        return self._survey.is_exhaustive and not self._survey.families

    @property
    def dependent(self) -> list[int]:
        """The equalities that follow from earlier ones, counted from 0."""
        return [each.redundant for each in self._survey.programme.dependences if each.offset == 0]

    @property
    def inconsistent(self) -> list[int]:
        """Constraints that cannot all hold, counted from 0; empty if none were found."""
        return list(self._survey.conflict)

    @property
    def constraint_qualification(self) -> bool | None:
        """Whether LICQ holds wherever a nonlinear constraint is active; None if undecided."""
        irregular = self._survey.irregular
        return False if irregular.points or irregular.sets else None if irregular.unsure else True

    def _of_quadratic(self, name: str) -> Any:
        matrix = getattr(self._survey.quadratic, name, None)
        return matrix and to_sympy(self._shown(matrix), self.problem)

    @property
    def kkt_matrix(self) -> sympy.ImmutableMatrix | None:
        """Of a quadratic under linear equalities; otherwise None."""
        return self._of_quadratic("matrix")

    @property
    def reduced_hessian(self) -> sympy.ImmutableMatrix | None:
        return self._of_quadratic("reduced")

    @property
    def _assumptions(self) -> list[sympy.Rel]:
        return self._survey.programme.base.signs.stated()

    @property
    def _shapes(self) -> tuple[Any, Any]:
        """Those of the user's f and of −f."""
        survey = self._survey
        negated = survey.programme.negated
        return (survey.mirror, survey.shape) if negated else (survey.shape, survey.mirror)

    @property
    def convex(self) -> Claim:
        return self._claim(self._shapes[0].convexity)

    @property
    def concave(self) -> Claim:
        return self._claim(self._shapes[1].convexity)

    @property
    def self_concordant(self) -> Claim | None:
        """Of f, or of −f for a maximum; None unless there is one variable."""
        if len(self.problem.variables) > 1:
            return None
        return self._claim(self._shapes[self.problem.maximise].self_concordance)

    def __repr__(self) -> str:
        points = ", ".join(f"{point.point} at {list(point.x)}" for point in self.points)
        return f"Analysis([{points}], complete={self.complete})"


def analyze(
    problem: Any = None,
    *,
    arithmetic: str | int | None = "exact",
    multiplier_sign: str | None = None,
    **options: Any,
) -> Analysis:
    """Find and classify all stationary or KKT points. The keywords are those of the command."""
    problem = as_problem(problem, options)
    for name in options:
        raise InputError(
            "{option} is not an option of {method}", option=flag_of(name), method="analyze"
        )
    with about("--multiplier-sign"):
        sign = choose(multiplier_sign or "minus", ("minus", "plus"))
        if multiplier_sign and not problem.constraints:
            raise InputError("there are multipliers only with --subject-to")
    numbers = arithmetic_for(arithmetic, problem._statement.parameters)
    check_degree(problem, numbers)
    if not 0 < len(problem.variables) <= MOST_UNKNOWNS or len(problem.constraints) > MOST_UNKNOWNS:
        raise InputError(
            "analyze takes from 1 to {limit} variables, and at most as many constraints",
            limit=MOST_UNKNOWNS,
        )
    # Which points exist, and their kinds, are exact questions; the arithmetic sets their digits.
    base = Arithmetic(budget=Budget().widened(), parameters=numbers.parameters)
    if numbers.rounded.digits > base.rounded.digits:
        base.rounded = numbers.rounded
    try:
        analysis = Analysis(problem, Survey(Programme(problem, base, sign)), numbers)
        _ = analysis.convex, analysis.concave, analysis.self_concordant
    except OverflowError:
        raise InputError("the value at a stationary point is too large to work with") from None
    except (TooLarge, NotAlgebraic):
        if not numbers.parameters:
            raise
        raise InputError(
            "these equations cannot be solved with a free parameter; give it a value with --let"
        ) from None
    return analysis
