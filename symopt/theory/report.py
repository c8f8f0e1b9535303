"""What `verify` found."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from symopt.result import Explained
from symopt.theory.entry import Theorem

FEWEST_EXAMPLES = 15  # different ones that meet the hypotheses, for a verdict of "holds"


@dataclass
class Relation:
    """One relation of a claim, and how often it was checked.

    For an inequality `closest` is the least room left, relative to the larger side: 0 where the
    bound is attained. For an equation it is the largest relative error.
    """

    relation: str
    count: int = 0
    closest: float | None = None
    _aside: bool = field(default=False, repr=False)


@dataclass(frozen=True)
class Counterexample:
    """`kind` is "relation" where the two sides `left` and `right` break it. Other kinds are
    exception, time, type, shape, not-finite, start, outside-domain; and, of symopt's own methods,
    stopped, classified and arithmetic.
    """

    kind: str
    inputs: dict[str, Any]
    outputs: dict[str, Any]
    test: str
    relation: str | None = None
    left: Any = None
    right: Any = None
    _details: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)
    _numbers: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)

    @property
    def message(self) -> str | None:
        """The exception's text, or what came back in place of a result."""
        found = self._details.get("error", self._details.get("found"))
        return None if found is None else str(found)


class _Verdict(Explained):
    @property
    def holds(self) -> bool:
        raise NotImplementedError

    def __bool__(self) -> bool:
        """So that `assert verify(...)` cannot pass for a refuted theorem."""
        return self.holds

    def check(self) -> None:
        """Raise an AssertionError with the whole report, unless the verdict is "holds"."""
        __tracebackhide__ = True
        if not self.holds:
            raise AssertionError(self.render())


@dataclass(repr=False)
class Report(_Verdict):
    """`examples` counts the different examples that met the hypotheses, `cases` how they divide,
    and `exact` those of them that were worked with no rounding at all.
    """

    _answer = "verification"

    theorem: Theorem
    against: str | None
    seed: int
    cases: dict[str, int]
    drawn: int = 0
    exact: int = 0
    relations: list[Relation] = field(default_factory=list)
    counterexample: Counterexample | None = None

    @property
    def name(self) -> str:
        return self.theorem.name

    @property
    def examples(self) -> int:
        return sum(self.cases.values())

    @property
    def verdict(self) -> str:
        """holds, refuted, or inconclusive: too few examples, or a case without one."""
        if self.counterexample is not None:
            return "refuted"
        enough = self.examples >= FEWEST_EXAMPLES and all(self.cases.values())
        return "holds" if enough else "inconclusive"

    @property
    def holds(self) -> bool:
        return self.verdict == "holds"

    @property
    def closest(self) -> float | None:
        """The closest approach to the theorem's bound; None if it states only equations."""
        bounds = (r for r in self.relations if not r._aside and " = " not in r.relation)
        return min((r.closest for r in bounds if r.closest is not None), default=None)

    def __repr__(self) -> str:
        return f"<Report {self.name}: {self.verdict}, {self.examples} examples>"


@dataclass(repr=False)
class Summary(_Verdict):
    """The reports on several theorems."""

    _answer = "verifications"

    reports: list[Report]

    @property
    def holds(self) -> bool:
        return all(self.reports)

    def __iter__(self) -> Iterator[Report]:
        return iter(self.reports)

    def __repr__(self) -> str:
        return f"<Summary: {sum(map(bool, self))} of {len(self.reports)} hold>"


@dataclass(frozen=True)
class Catalogue(Explained):
    """A table of theorems, and with `in_full` their statements and derivations."""

    _answer = "theorems"

    theorems: Sequence[Theorem]
    in_full: bool = False
