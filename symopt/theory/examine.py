"""Tests one theorem: Hypothesis draws each case in turn, and shrinks the first failure."""

from __future__ import annotations

import itertools
import math
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from random import Random
from typing import Any

import hypothesis
from hypothesis import configuration
from hypothesis.errors import NoSuchExample

from symopt.errors import OutsideDomain, SingularMatrix, TooLarge
from symopt.theory.counterexample import counterexample, name_of
from symopt.theory.entry import Cases, Example, Theorem
from symopt.theory.foreign import Finding
from symopt.theory.report import Relation, Report
from symopt.theory.strategies.draws import Strategy
from symopt.theory.trial import Trial, Unmet

# Relative, on top of rounding. A step on the boundary is the result of an iteration.
_TOLERANCE, _STEP_TOLERANCE = 1e-8, 1e-6
MOST_SHRINK_TRIALS = 150
_SPARE_DRAWS = 3  # times a case's share, for repeats and examples that miss the hypotheses


@dataclass(frozen=True)
class Subject:
    """What is on trial: a user's function, or symopt's own methods."""

    against: Callable[..., Any] | None = None
    tolerance: float | None = None


def attempt(theorem: Theorem, example: Example, subject: Subject) -> tuple[Trial, Finding | None]:
    """A trial that checked nothing did not meet the hypotheses."""
    usual = _STEP_TOLERANCE if theorem.calls == "step" else _TOLERANCE
    trial = Trial(
        example, subject.against, usual if subject.tolerance is None else subject.tolerance
    )
    try:
        theorem.claim(trial, **trial.inputs())
    except (Unmet, TooLarge):
        trial.checked.clear()
    except Finding as finding:
        return trial, finding
    except OutsideDomain:
        return trial, Finding("outside-domain")
    except (SingularMatrix, ArithmeticError) as error:
        return trial, Finding("arithmetic", error=type(error).__name__)
    return trial, None


@contextmanager
def _leaving_no_files() -> Iterator[None]:
    """Even without a database, Hypothesis keeps caches under the current folder."""
    before = getattr(configuration, "__hypothesis_home_directory", None)
    with tempfile.TemporaryDirectory(prefix="symopt-") as folder:
        configuration.set_hypothesis_home_dir(folder)
        try:
            yield
        finally:
            configuration.set_hypothesis_home_dir(before)


class _Enough(BaseException):
    """Ends a search from inside. Hypothesis would take an Exception for a failure."""


class _Search:
    """Tries each different example once, so a function that is not repeatable does no harm."""

    def __init__(self, report: Report, subject: Subject, shrinks: int) -> None:
        self.report, self.subject, self.shrinks = report, subject, shrinks
        self.seen: dict[Any, tuple[Trial, Finding] | None] = {}
        self.failure: tuple[Trial, Finding] | None = None

    def explore(self, case: str, strategy: Strategy, wanted: int, random: Random) -> None:
        most, numbers = _SPARE_DRAWS * wanted + 10, itertools.count()

        def fails(example: Example) -> bool:
            # Hypothesis opens with the simplest example, then a tenth that are barely less so.
            is_dull = 0 < next(numbers) <= most // 10 + 1 and self.failure is None
            return not is_dull and self._fails(example, case, wanted)

        with suppress(NoSuchExample, _Enough):
            hypothesis.find(strategy, fails, settings=_settings(most), random=random)

    def _fails(self, example: Example, case: str, wanted: int) -> bool:
        key = tuple(example.items())
        if key not in self.seen:
            if self.shrinks <= 0 if self.failure else self.report.cases[case] >= wanted:
                raise _Enough
            self.seen[key] = self._outcome(example, case)
        if (found := self.seen[key]) is None:
            return False
        self.failure = found
        return True

    def _outcome(self, example: Example, case: str) -> tuple[Trial, Finding] | None:
        trial, finding = attempt(self.report.theorem, example, self.subject)
        if self.failure:
            self.shrinks -= 1
        else:
            self._count(trial, case, met=bool(trial.checked or finding))
        if finding is not None and finding.kind == "time":
            self.shrinks = 0
        return None if finding is None else (trial, finding)

    def _count(self, trial: Trial, case: str, met: bool) -> None:
        report = self.report
        report.drawn += 1
        report.cases[case] += met
        report.exact += met and trial.exact
        known = {each.relation: each for each in report.relations}
        for relation, margin, aside in trial.checked:
            if relation not in known:
                known[relation] = Relation(relation, _aside=aside)
                report.relations.append(known[relation])
            tally, nearer = known[relation], max if " = " in relation else min
            tally.count += 1
            if not math.isnan(margin):
                tally.closest = margin if tally.closest is None else nearer(tally.closest, margin)


def examine(
    theorem: Theorem,
    cases: Cases,
    examples: int,
    seed: int,
    subject: Subject,
    shrinks: int | None = None,
) -> Report:
    against = subject.against and name_of(subject.against)
    report = Report(theorem, against, seed, dict.fromkeys(cases, 0))
    search = _Search(report, subject, MOST_SHRINK_TRIALS if shrinks is None else shrinks)
    with _leaving_no_files():
        for index, (case, strategy) in enumerate(cases.items()):
            share = len(range(index, examples, len(cases)))
            if share and search.failure is None:
                search.explore(case, strategy, share, Random(f"{seed} {theorem.name} {case}"))
    if search.failure is not None:
        report.counterexample = counterexample(theorem, subject.tolerance, *search.failure)
    return report


def _settings(examples: int) -> hypothesis.settings:
    """None of the user's own profile, which would change the examples."""
    return hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        print_blob=False,
        verbosity=hypothesis.Verbosity.quiet,
        phases=(hypothesis.Phase.generate, hypothesis.Phase.shrink),
    )
