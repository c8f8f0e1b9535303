"""`symopt check`: mark a person's own working."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from symopt.coursework.checking.claims import Claim, Failure, claims_of
from symopt.coursework.checking.diagnosis import diagnose
from symopt.coursework.checking.line_search import LineSearchWorking
from symopt.coursework.checking.marking import Convention, Mark, Marking
from symopt.coursework.checking.other_methods import PenaltyWorking, TrustRegionWorking
from symopt.coursework.checking.side_work import FORMULAS, formula_of
from symopt.coursework.checking.statements import statements_of
from symopt.coursework.checking.working import Working
from symopt.decoding import read_text
from symopt.driver.solution import Solution, to_sympy
from symopt.driver.solve import solve
from symopt.errors import InputError
from symopt.explain.style import Style
from symopt.methods.descent import descend
from symopt.methods.options import STEP_CAP
from symopt.methods.penalty import penalise
from symopt.methods.trust_region import trust_region
from symopt.notation.values import about
from symopt.result import Explained

_MOST_BYTES = 1_000_000
_MOST_STATEMENTS = 2000
# Paths through the writer's roundings that are followed at once: fewer in a long file.
_WIDEST, _NARROWEST, _WORK = 48, 4, 2000
_WORKINGS: dict[Any, type[Working]] = {
    descend: LineSearchWorking,
    trust_region: TrustRegionWorking,
    penalise: PenaltyWorking,
}


@dataclass(frozen=True)
class Mistake:
    """`index` counts from 0; it is None for the final answer. `expected` is a SymPy value."""

    name: str
    index: int | None
    expected: Any
    line: int
    slip: str | None


class Marks(Explained):
    """What `check` found. `render()` gives the marked answer."""

    _answer = "symopt.coursework.checking.answer"

    def __init__(self, marking: Marking, first_index: int, failures: Sequence[Failure]) -> None:
        self._failures = failures
        self._marking = marking
        self._marks = marking.marks
        self._solution = marking.working.solution
        self._first_index = first_index

    def _name(self, mark: Mark) -> str:
        """The matrix of a method that has only one is H."""
        name = mark.claim.quantity
        if name in FORMULAS:
            return name
        return name if "H" in self._marking.working.names else name.replace("hessian", "H")

    def _mistake(self, mark: Mark) -> Mistake:
        index = None if mark.claim.index is None else mark.claim.index - self._first_index
        expected = None if mark.expected is None else mark.expected * mark.sign
        value = to_sympy(expected, self._solution.problem)
        if mark.claim.name in FORMULAS:
            formula = formula_of(mark.claim.name, self._marking.working.f.function)
            value = self._solution.problem.public(formula * mark.sign)
        return Mistake(self._name(mark), index, value, mark.claim.statement.line, mark.slip)

    @property
    def _wrong(self) -> list[Mark]:
        return [mark for mark in self._marks if mark.verdict == "wrong"]

    @property
    def correct(self) -> bool:
        """Whether every line was read and is right."""
        return not (self._wrong or self._failures)

    @property
    def unreadable(self) -> list[int]:
        """The numbers of the lines that could not be read, in whole or in part."""
        return sorted({statement.line for statement, _ in self._failures})

    @property
    def first_error(self) -> Mistake | None:
        return self._mistake(self._wrong[0]) if self._wrong else None

    def render(self, format: str = "text", **style: Any) -> str:
        return super().render(format, **{**style, "first_index": self._first_index})

    def __repr__(self) -> str:
        return f"Marks(correct={self.correct}, first_error={self.first_error})"


def _working_for(solution: Solution) -> Working:
    return _WORKINGS.get(solution._run.plan.loop, Working)(solution)


def _conventions(claims: Sequence[Claim], first: int, maximise: bool) -> Iterator[Convention]:
    names = {claim.name for claim in claims}
    choices = product(
        (True, False) if "beta" in names else (True,),
        (True, False) if maximise else (True,),
        (-1, 1) if "residual" in names else (-1,),
    )
    return (Convention(first, *choice) for choice in choices)


def _faults(marking: Marking) -> tuple[int, int, int]:
    wrong = [mark for mark in marking.marks if mark.verdict == "wrong"]
    # Nobody computes the β = 0 after the last step, so a wrong β is more likely the one before.
    absent = sum(
        m.expected is None or (m.claim.name == "beta" and m.expected.vanishes) for m in wrong
    )
    return len(wrong), absent, sum(mark.verdict == "follows" for mark in marking.marks)


def _quick_marking(solution: Solution, claims: Sequence[Claim], first: int) -> Marking:
    """Under the convention that suits the writer best, without the forks at roundings."""
    markings = []
    for convention in _conventions(claims, first, solution.problem.maximise):
        markings.append(Marking(_working_for(solution), claims, convention, width=0))
        if not any(_faults(markings[-1])):
            break
    return min(markings, key=_faults)


def _full_marking(quick: Marking, claims: Sequence[Claim]) -> Marking:
    if not any(_faults(quick)):
        return quick
    width = max(_NARROWEST, min(_WIDEST, _WORK // len(claims)))
    return Marking(_working_for(quick.working.solution), claims, quick.convention, width)


def _recounted(asked: Marking, claims: Sequence[Claim]) -> Marking | None:
    """The marking that counts the other way, if that explains the first wrong line and more."""
    first = next(mark for mark in asked.marks if mark.verdict == "wrong")
    quick = _quick_marking(asked.working.solution, claims, 1 - asked.convention.first)
    recount = next(mark for mark in quick.marks if mark.claim is first.claim)
    if recount.verdict != "right" or (recount.remark == "rescaled" and len(claims) == 1):
        return None
    shifted = _full_marking(quick, claims)
    right = [sum(mark.verdict == "right" for mark in each.marks) for each in (asked, shifted)]
    return shifted if right[1] > right[0] and _faults(shifted)[0] < _faults(asked)[0] else None


def _blame_the_counting(asked: Marking, shifted: Marking) -> None:
    """The first wrong line takes the blame, and the rest are marked as the writer counts."""
    other = {mark.claim: mark for mark in shifted.marks}
    first = next(mark for mark in asked.marks if mark.verdict == "wrong")
    first.slip = f"counts-from-{shifted.convention.first}"
    for position, mark in enumerate(asked.marks):
        recount = other[mark.claim]
        if recount.verdict == "wrong":
            diagnose(shifted, recount)
            asked.marks[position] = recount
        elif mark is not first and mark.verdict != "right":
            asked.marks[position] = replace(mark, verdict="follows")
    asked.marks.sort(key=lambda mark: mark is not first and mark.verdict != "right")


def mark_text(text: str, problem: Any, first: int, options: dict[str, Any], source: str) -> Marks:
    statements = list(statements_of(text))
    if len(statements) > _MOST_STATEMENTS:
        error = InputError("at most {limit} values are marked", limit=_MOST_STATEMENTS)
        raise error.about(source)
    indices = [each.label.index for each in statements if each.label]
    if options.get("steps") is None and None not in indices and not options.get("param"):
        options["steps"] = min(STEP_CAP, 2 + max(filter(None, indices), default=0))
    solution = solve(problem, **options)
    if not isinstance(solution, Solution):
        raise InputError("marking needs a number here, not a name").about("--weight")
    with about(source):
        claims, failures = claims_of(statements, _working_for(solution), first)
    marking = _full_marking(_quick_marking(solution, claims, first), claims)
    wrong = [mark for mark in marking.marks if mark.verdict == "wrong"]
    if wrong and (shifted := _recounted(marking, claims)):
        _blame_the_counting(marking, shifted)
    else:
        for mark in wrong:
            diagnose(marking, mark)
    return Marks(marking, first, failures)


def check(
    problem: Any = None,
    x0: Any = None,
    method: str | None = "steepest",
    *,
    answer: Any = None,
    first_index: int | str | None = 0,
    **options: Any,
) -> Marks:
    """Mark the working in `answer`, a file or a list of lines. Other keywords are as in `solve`."""
    first = Style.of({"first_index": first_index}).first_index
    if answer is None:
        raise InputError("the working is needed: give --answer FILE")
    is_lines = isinstance(answer, list | tuple)
    text = "\n".join(map(str, answer)) if is_lines else read_text(str(answer), _MOST_BYTES)
    source = "--answer" if is_lines else str(answer)
    return mark_text(text, problem, first, {"x0": x0, "method": method, **options}, source)
