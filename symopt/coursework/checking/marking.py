"""Walks through the method once, and marks each claim as it is reached.

Beside the true values run several paths. Wherever the writer put down a decimal, they may have
gone on from that decimal or from the digits in their calculator, so a path forks there. At a
wrong value it forks too, and the branch that takes the value over is `mistaken` from then on.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from symopt.arithmetic.arrays import Matrix, Vector, entries
from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.number import Number
from symopt.coursework.checking.agreement import (
    MACHINE_NOISE,
    ZERO_NOISE,
    Written,
    coincide,
    rounded,
    size_of,
)
from symopt.coursework.checking.claims import Claim
from symopt.coursework.checking.readings import Reading
from symopt.coursework.checking.side_work import FORMULAS, SIDE_WORK
from symopt.coursework.checking.working import INVERSES, LAGGING, Form, Page, State, Working

_SIGNED = ("gradient", "y", "hessian", "hessian_inverse")  # they change sign with f
_SIGNED_SIDE_WORK = set(SIDE_WORK) - {"gTg", "yTHy", "trial_point"}


class Convention(NamedTuple):
    """Where books differ: the first index, β's index, and the signs of ∇f and of the residual."""

    first: int
    beta_lags: bool = True
    own_sign: bool = True  # for a maximum, derivatives are those of f and not of −f
    residual_sign: int = -1

    def iteration(self, claim: Claim) -> int | None:
        if claim.name in FORMULAS:
            return 0
        lags = claim.name in LAGGING and (self.beta_lags or claim.name != "beta")
        return None if claim.index is None else claim.index - self.first + lags

    def sign(self, claim: Claim, maximise: bool) -> int:
        if claim.name == "residual":
            return self.residual_sign
        is_own = claim.name == "f" or (
            self.own_sign and claim.name in (*_SIGNED, *_SIGNED_SIDE_WORK)
        )
        return -1 if maximise and is_own else 1


@dataclass(eq=False)
class Mark:
    """`expected` is the true value, and `own` the one that the writer's earlier lines give."""

    claim: Claim
    verdict: str  # right, follows (from an earlier mistake) or wrong
    k: int | None
    written: Written
    sign: int = 1
    expected: Any = None
    own: Any = None
    remark: str | None = None
    factor: Any = 1
    slip: str | None = None
    slip_in: tuple[str, int] | None = None  # the unwritten quantity that it was made in
    trail: tuple[tuple[int, str, State], ...] = ()  # the states since the last written value


@dataclass(frozen=True, eq=False)
class Path:
    state: State
    mistaken: bool = False
    habits: dict[str, Any] = field(default_factory=dict)  # the last choice made at each quantity
    doubts: int = 0  # changes of habit, and lines that it failed to explain

    def taking(self, state: State, name: str, choice: Any, mistaken: bool) -> Path:
        doubts = self.doubts + (self.habits.get(name, choice) != choice)
        return Path(state, self.mistaken or mistaken, {**self.habits, name: choice}, doubts)

    @property
    def signature(self) -> tuple[Any, ...]:
        values = (v for v in self.state.values() if isinstance(v, Number | Vector | Matrix))
        numbers = (n.value if n.symbolic else float(n) for value in values for n in entries(value))
        return (self.mistaken, *numbers)


class Marking:
    """`own` is the path that takes over every written value; `width` bounds the others."""

    def __init__(
        self, working: Working, claims: Sequence[Claim], convention: Convention, width: int
    ) -> None:
        self.working, self.convention, self.width = working, convention, width
        self.truth = self.own = Path(State())
        self.others: list[Path] = []
        self.marks: list[Mark] = []
        self.true_values: dict[tuple[int, str], Any] = {}
        self.trail: list[tuple[int, str, State]] = []
        self.claims: dict[int | None, list[Claim]] = defaultdict(list)
        for claim in claims:
            self.claims[convention.iteration(claim)].append(claim)
            if claim.reading.formula:
                sign = convention.sign(claim, working.problem.maximise)
                working.formulas[FORMULAS[claim.name]] = [sign * e for e in claim.reading.formula]
        self._walk()

    def _walk(self) -> None:
        for claim in self.claims.get(-1, ()):
            self.marks.append(Mark(claim, "wrong", -1, self._written(claim, claim.reading)))
        end = max((k for k in self.claims if k is not None), default=-1)
        for k in range(end + 2):
            page = {c.quantity: self._written(c, c.reading) for c in self.claims.get(k, ())}
            for name in self.working.names:
                if name in page or (name in self.working.carried and (k <= end or name == "x")):
                    self._advance(k, name, page)
        self.is_last = end + 2 >= len(self.working.iterations)
        for name in self.working.at_the_end:
            if any(claim.quantity == name for claim in self.claims.get(None, ())):
                self._advance(None, name, {})

    def _written(self, claim: Claim, reading: Reading) -> Written:
        name, working = claim.quantity, self.working
        value = working.shaped(name, list(map(Evaluation(working.arithmetic), reading.entries)))
        if self.convention.sign(claim, working.problem.maximise) < 0:
            value = -value
        noise = MACHINE_NOISE if claim.from_machine else ZERO_NOISE
        floor = (size_of(value) + working.scale_of(name)) * noise
        return Written(value, reading.slacks, floor, bool(reading.digits))

    def _forms(self, k: int | None, name: str, page: Page) -> dict[Path, list[Form]]:
        """A shortcut counts where it is valid for this problem, and anywhere after a mistake."""
        found: dict[int, list[Form]] = {}
        paths = list(dict.fromkeys([self.truth, self.own, *self.others]))
        for path in paths:
            if id(path.state) not in found:
                found[id(path.state)] = (
                    self.working.final_forms(path.state, name, self.is_last or path.mistaken)
                    if k is None
                    else self.working.forms(path.state, name, k, page)
                )
        true = found[id(self.truth.state)]
        usual = next((form for form in true if form.shortcut is None), None)
        valid = {None, *(f.shortcut for f in true if usual and coincide(usual.value, f.value))}
        return {
            path: [f for f in found[id(path.state)] if path.mistaken or f.shortcut in valid]
            for path in paths
        }

    def _mark(
        self, claim: Claim, k: int | None, forms: dict[Path, list[Form]]
    ) -> tuple[Mark, dict[Path, list[Form]]]:
        """The mark, and for each path the forms that explain the claim."""
        sides = [self._written(claim, reading) for reading in claim.readings]
        explained = {p: [f for f in forms[p] if sides[-1].agrees(f.shown)] for p in forms}
        best = min(filter(explained.get, explained), key=lambda path: path.mistaken, default=None)
        sign = self.convention.sign(claim, self.working.problem.maximise)
        mark = Mark(claim, "wrong", k, sides[-1], sign, trail=tuple(self.trail))
        for attribute, path in (("expected", self.truth), ("own", self.own)):
            setattr(mark, attribute, forms[path][0].shown if forms[path] else None)
        if best is None:
            return mark, explained
        # A side on the way may come from other digits than the last, but not from a mistake.
        allowed = [f for p, ways in forms.items() if p.mistaken <= best.mistaken for f in ways]
        for side in sides[:-1]:
            if not any(side.agrees(form.shown) for form in allowed):
                mark.written, mark.slip = side, "on-the-way"
                return mark, explained
        form = explained[best][0]
        mark.verdict, mark.factor = "follows" if best.mistaken else "right", form.factor
        mark.remark = form.remark or (None if best is self.truth or best.mistaken else "rounding")
        if best is self.truth:
            mark.expected = form.shown
        return mark, explained

    def _advance(self, k: int | None, name: str, page: Page) -> None:
        forms = self._forms(k, name, page)
        self.trail.append((k or 0, name, self.own.state))
        marked = [self._mark(c, k, forms) for c in self.claims.get(k, ()) if c.quantity == name]
        self.marks += [mark for mark, _ in marked]
        if k is not None and forms[self.truth]:
            self.true_values[k, name] = forms[self.truth][0].shown
        kept = "answer" if k is None and name == "x" else name
        if not (kept in self.working.carried or kept in (*INVERSES, *SIDE_WORK, "answer")):
            self.trail.pop()
            return
        mark, explained = marked[-1] if marked else (None, {})
        if mark:
            self.trail = []
        branches = {
            path: list(self._branches(path, kept, ways, mark, explained.get(path, [])))
            for path, ways in forms.items()
        }
        true = next(iter(explained.get(self.truth) or forms[self.truth]), None)
        if mark and true and name == "direction" and mark.verdict == "right":
            true = replace(true, factor=mark.factor)
        truth = Path(self.working.after(self.truth.state, kept, true))
        unchanged = self.own is self.truth and (not mark or self._is_plain(mark, true))
        self.truth, self.own = truth, truth if unchanged else branches[self.own][0]
        candidates = sorted((b for each in branches.values() for b in each), key=lambda b: b.doubts)
        distinct: dict[Any, Path] = {}
        for path in [self.truth, self.own, *candidates] if self.width else []:
            distinct.setdefault(path.signature, path)
        self.others = [p for p in distinct.values() if p not in (truth, self.own)][: self.width]

    @staticmethod
    def _is_plain(mark: Mark, true: Form | None) -> bool:
        """Whether the written value is the true one itself, with nothing rounded."""
        return mark.verdict == "right" and bool(true and coincide(true.shown, mark.written.value))

    def _branches(
        self, path: Path, name: str, forms: list[Form], mark: Mark | None, fits: list[Form]
    ) -> Iterator[Path]:
        def taking(form: Form | None, choice: Any, mistaken: bool = False) -> Path:
            return path.taking(self.working.after(path.state, name, form), name, choice, mistaken)

        if mark is None:
            yield from (taking(form, form.shortcut) for form in forms)
            yield from () if forms else [taking(None, None)]
            return
        form = next(iter(fits or forms), Form(None))
        factor = form.factor if fits or mark.verdict == "wrong" else mark.factor
        value = rounded(mark.written.value) if mark.written.has_decimals else mark.written.value
        value = value if isinstance(factor, int) else value / factor
        taken = taking(
            replace(form, value=value, factor=factor), "written", mark.verdict != "right"
        )
        yield replace(taken, doubts=taken.doubts + (not fits and mark.verdict != "wrong"))
        # The writer may have gone on from unrounded digits, or only have miscopied the line.
        kept = fits or (forms[:1] if mark.verdict != "right" else [])
        yield from (taking(each, each.shortcut) for each in kept)
