"""The checks that a teacher asks for, computed on the run itself."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, pairwise
from typing import Any

from symopt.arithmetic import linear
from symopt.arithmetic.arrays import Matrix
from symopt.arithmetic.roots import eigenvalues, real_roots
from symopt.calculus.objective import Objective
from symopt.calculus.problem import Problem
from symopt.driver.ending import Ending
from symopt.driver.run import Run, watch
from symopt.errors import TooLarge
from symopt.formulas import rates
from symopt.formulas.worksheet import recording
from symopt.record import Note, Record

_SHOWN = 4
_MOST_VARIABLES = 12  # for eigenvalues
_RATES = {
    **dict.fromkeys(("newton", "damped-newton", "modified-newton"), "quadratic"),
    **dict.fromkeys(("dfp", "bfgs"), "superlinear"),
}
_CONJUGATE_METHODS = ("cg", "dfp", "bfgs", "sr1", "lbfgs")


def checks_of(problem: Problem, finished: Run, ending: Ending) -> list[Note]:
    notes: list[Note] = []
    if problem.constraints:
        return notes
    for check in (_Checker.orthogonality, _Checker.conjugacy, _Checker.rate):
        checker = _Checker(problem, finished, ending)
        with suppress(TooLarge, ArithmeticError):
            found = list(check(checker))
            notes += [*checker.assumptions, *found] if found else []
    return notes


class _Checker:
    def __init__(self, problem: Problem, finished: Run, ending: Ending) -> None:
        self.problem, self.run, self.ending = problem, finished, ending
        self.arithmetic = finished.arithmetic.aside()
        self.arithmetic.signs.assumptions += ending.arithmetic.signs.assumptions
        self.assumptions: list[Note] = []
        watch(self.arithmetic, lambda n: self.assumptions.append(n) if n.key == "assume" else None)
        self.objective = Objective(problem.minimised, self.arithmetic)
        self.method, self.settings = finished.plan.method, finished.settings
        self.quadratic = problem.minimised.quadratic is not None
        rule = finished.plan.line_search
        self.exact_steps = rule == "exact" or (rule == "model" and self.quadratic)
        self.norm = getattr(self.settings, "norm", None)

    def _column(self, name: str, part: slice) -> list[Any]:
        return [self.arithmetic.adopt(value) for value in self.run.column(name)[part]]

    def _directions(self) -> list[Any]:
        return self._column("direction", slice(min(_SHOWN, len(self.run.record.iterations) - 1)))

    def _products(self, key: str, pairs: Any, matrix: Matrix | None, middle: str) -> Note:
        """The claim is made only if each product is 0, or within half the digits of it."""

        def inner(u: Any, v: Any) -> Any:
            return u.dot(v if matrix is None else matrix * v)

        products, holds = [], True
        for (i, u), (j, v) in pairs:
            value = inner(u, v)
            products.append((i, j, value))
            if value.exact:
                holds &= value.vanishes
            else:
                holds &= bool(value * value <= value.roundoff * abs(inner(u, u) * inner(v, v)))
        return Note(key if holds else f"not-{key}", {"products": products, "middle": middle})

    def orthogonality(self) -> Iterator[Note]:
        directions = self._directions()
        if self.method == "steepest" and self.exact_steps and len(directions) > 1:
            P = self.arithmetic.adopt(self.settings.P) if self.norm == "P" else None
            yield self._products("orthogonal", pairwise(enumerate(directions)), P, "P" if P else "")

    def conjugacy(self) -> Iterator[Note]:
        directions = self._directions()
        applies = self.method in _CONJUGATE_METHODS and self.quadratic and self.exact_steps
        if applies and len(directions) > 1:
            H = self.objective.hessian(self._column("x", slice(1))[0])
            yield self._products("conjugate", combinations(enumerate(directions), 2), H, "H")

    def rate(self) -> Iterator[Note]:
        classification = self.ending.classification
        count = len(self.run.record.iterations)
        if self.ending.x is None or classification is None or count < 3 or self.method == "golden":
            return
        target = self.arithmetic.adopt(self.ending.x)
        first = max(0, count - _SHOWN - 1)
        wanted = "maximum" if self.problem.maximise else "minimum"
        rows: list[tuple[Any, ...]]
        regular = classification.reason.endswith("-definite")
        if self.method == "steepest" and classification.kind == wanted and regular:
            lowest = self.objective.value(target)
            errors = [value - lowest for value in self._column("f", slice(first, None))]
            rows = [
                (k, a, b / a)
                for k, (a, b) in enumerate(pairwise(errors), first)
                if self._clear(b, lowest)
            ]
            if rows:
                yield Note("value-rate", {"rows": rows})
                yield from self._bound(self.objective.hessian(target))
        elif not (self.quadratic and self.ending.reached):
            errors = [linear.norm(x - target) for x in self._column("x", slice(first, None))]
            scale = linear.largest(target)
            rows = [
                (k, a, b / a, b / (a * a))
                for k, (a, b) in enumerate(pairwise(errors), first)
                if self._clear(b, scale) and not a.vanishes
            ]
            singular = classification.reason == "degenerate" or (
                "inertia" in classification.evidence and classification.evidence["inertia"].zero > 0
            )
            if rows:
                yield Note(
                    "error-rate",
                    {"rows": rows, "singular": singular, "theory": self._theory(regular)},
                )

    def _theory(self, regular: bool) -> str | None:
        """The rate that theory gives this method near a point with a regular Hessian."""
        # The fast rates need the unit step to be tried first, and to be accepted in the end.
        if (
            not regular
            or getattr(self.settings, "step", 1) != 1
            or 2 * getattr(self.settings, "c1", 0) >= 1
        ):
            return None
        if self.method == "dfp" and self.run.plan.line_search not in ("exact", "fixed"):
            return None
        if self.method == "newton-cg":
            return str(self.settings.forcing.name.removesuffix("_forcing"))
        return _RATES.get(self.method)

    def _clear(self, error: Any, scale: Any) -> bool:
        """Whether an error stands clear of the run's rounding."""
        if error.exact:
            return not error.vanishes
        return bool(error > 10**4 * error.roundoff * abs(scale))

    def _bound(self, H: Matrix) -> Iterator[Note]:
        if self.norm == "1" or len(H) > _MOST_VARIABLES:
            return
        if self.norm == "P":
            P = self.arithmetic.adopt(self.settings.P)
            spectrum = real_roots(linear.characteristic(Matrix(linear.solve(P, row) for row in H)))
        else:
            spectrum = list(eigenvalues(H))
        m, M = spectrum[0], spectrum[-1]
        rule, plain, record = self.run.plan.line_search, not self.settings.unit_direction, Record()
        with recording(record):
            if self.exact_steps:
                rates.kantorovich_bound(m, M)
            elif rule == "fixed" and plain:
                rates.fixed_step_bound(m, M, self.arithmetic.adopt(self.settings.step))
            elif (
                rule == "backtracking"
                and plain
                and self.settings.step == 1
                and 2 * self.settings.c1 < 1
            ):
                given = (self.settings.c1, self.settings.shrink)
                rates.backtracking_bound(m, M, *map(self.arithmetic.adopt, given))
        for call in record.opening:
            data = {
                "m": m,
                "M": M,
                "call": call,
                "quadratic": self.quadratic,
                "scaled": self.norm == "P",
            }
            yield Note("rate-bound", data)
