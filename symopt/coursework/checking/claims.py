"""Turns statements into claims about the method's quantities, or says which lines it cannot."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy

from symopt.coursework.checking.iterations import Place
from symopt.coursework.checking.readings import Reading, reading_of
from symopt.coursework.checking.side_work import IN_THE_STEP, powers_in
from symopt.coursework.checking.statements import LONGEST_LINE, Statement
from symopt.coursework.checking.working import ALIASES, Working
from symopt.errors import InputError
from symopt.methods.options import STEP_CAP
from symopt.notation.names import FUNCTIONS, GREEK

_MOST_LINES_REPORTED = 20
_QUOTED = 70  # characters of a line
_FINE = sympy.Rational(1, 2000)  # the slack of three decimal places
_MACHINE_DIGITS = 13
_FORMULA_WORDS = {*FUNCTIONS, *GREEK, "argmin", "grad", "nabla", "hess"}
_SHORT_WORDS = ("so", "and", "as", "for", "if", "or", "but", "at", "is")
_PLAIN_ARGUMENT = re.compile(r"[fgH]\s*[(（]\s*\d+\s*[)）]")


@dataclass(frozen=True, eq=False)
class Claim:
    """One statement. `index` is as written, and None for the final answer."""

    statement: Statement
    name: str
    index: int | None
    readings: tuple[Reading, ...]  # every side that is a value; all must be right
    from_machine: bool = False  # the file holds a program's floats, with their noise

    @property
    def quantity(self) -> str:
        return ALIASES.get(self.name, self.name)

    @property
    def reading(self) -> Reading:
        return self.readings[-1]


Failure = tuple[Statement, InputError]


def quoted(statement: Statement) -> str:
    text = "".join(c if c.isprintable() else " " for c in statement.text[:_QUOTED])
    return text + "…" * (len(statement.text) > _QUOTED)


class UnreadableLines(InputError):
    def __init__(self, failures: Sequence[Failure]) -> None:
        super().__init__("nothing was marked, as no line can be read (begin a remark with #)")
        self.failures = failures

    def describe(self, translate: Callable[[str], str] = str) -> str:
        lines = [super().describe(translate)]
        for statement, error in self.failures[:_MOST_LINES_REPORTED]:
            text = quoted(statement)
            place = InputError("line {number}: {text}", number=statement.line, text=text)
            lines += [f"  {place.describe(translate)}", f"    {error.describe(translate)}"]
        if rest := [str(each.line) for each, _ in self.failures[_MOST_LINES_REPORTED:]]:
            more = InputError("and lines {numbers}", numbers=", ".join(rest))
            lines.append(f"  {more.describe(translate)}")
        return "\n".join(lines)


def _name_of(statement: Statement, working: Working, has_direction: bool) -> str:
    if len(statement.text) > LONGEST_LINE:
        raise InputError("a line may have at most {limit} characters", limit=LONGEST_LINE)
    if not statement.sides:
        raise InputError("write a quantity, = and its value, as in g_0 = (4, 2)")
    known = statement.label.meanings if statement.label else ()
    names = [name for name in known if ALIASES.get(name, name) in working.names]
    if not names:
        raise InputError(
            "{name!r} is not a quantity of this method; these are: {names}",
            name=statement.left[:_QUOTED],
            names=", ".join(working.spellings),
        )
    # Where d is the direction, p is the change in x.
    return "s" if has_direction and "s" in names else names[0]


def _which_iteration() -> InputError:
    return InputError("say which iteration this belongs to, as in g_0 or x^(1)")


def _index_of(
    statement: Statement, name: str, later: Sequence[Statement], working: Working, place: Place
) -> int | None:
    """A label without an index is read only where it can mean one thing."""
    label, quantity = statement.label, ALIASES.get(name, name)
    assert label is not None
    if label.index is not None and label.index > STEP_CAP:
        raise InputError("at most {limit} iterations are marked", limit=STEP_CAP)
    if working.shape("x") == (1, 1) and _PLAIN_ARGUMENT.search(statement.left):
        raise _which_iteration()  # f(1) may be f at x = 1
    if label.index is not None:
        return label.index
    if quantity in working.at_the_end and label.final:
        return None
    is_open = not label.final
    if quantity == "step":  # λ* is the step that is taken; a plain λ may be only a trial
        is_open = label.final or working.plan.line_search in ("exact", "model", "fixed")
    if is_open and (index := place.index_for(quantity, later)) is not None:
        return index
    if not label.final and quantity.startswith("hessian") and working.is_quadratic:
        return place.first
    if not (label.final or statement.headed):
        if quantity in ("x", "f") and all(
            each.label and each.label.index is None and each.label.meanings != label.meanings
            for each in later
        ):
            return None
        if working.has_one(quantity):
            return place.first
    raise _which_iteration()


def _is_formula(text: str) -> bool:
    """Letters, but no prose: after prose, the next = may be about something else."""
    plain = re.sub(r"\\(?:begin|end)\{\w+\}|\\[a-zA-Z]+", "z ", text)
    words = set(re.findall("[a-zA-Z]+", plain)) - _FORMULA_WORDS
    has_prose = any(len(word) > 3 or word in _SHORT_WORDS for word in words)
    has_letters = any(c.isalpha() and c not in "Tᵀ" for c in plain)
    return has_letters and not has_prose and not re.search("[一-鿿]", text)


def _readings_of(statement: Statement, name: str, working: Working) -> tuple[Reading, ...]:
    shape, names = working.shape(ALIASES.get(name, name)), working.problem._statement.bound

    powers, sides = (
        powers_in(name, working.f.function) if name in IN_THE_STEP else 0,
        statement.sides,
    )
    if powers is None:
        raise InputError("φ is marked only where f is a polynomial")
    if name == "phi_derivative" and sides[-1][0] == "0":
        sides = sides[:-1]  # the equation for the step

    def read(text: str, roughly: bool) -> Reading:
        if name != "x" and shape[1] == 1 and re.fullmatch(r"\\\w+\{0\}|0", text):
            text = ",".join("0" * shape[0])
        return reading_of(text, shape, names, roughly=roughly, powers=powers)

    readings = []
    for side in sides[:-1]:
        try:
            readings.append(read(*side))
        except InputError:
            if not _is_formula(side[0]):
                raise
    return (*readings, read(*sides[-1]))


def _formula_in(statement: Statement, name: str, working: Working) -> Claim | None:
    """f, ∇f or ∇²f as a formula in the variables, if that is what the line holds."""
    name = f"{name}_formula"
    if name not in working.names or statement.label is None or statement.label.index is not None:
        return None
    bound, variables = working.problem._statement.bound, working.f.function.variables

    def read(values: Iterable[Any]) -> Reading:
        names = {str(each): v for each, v in zip(working.problem.variables, values, strict=True)}
        return reading_of(statement.sides[-1][0], working.shape(name), {**bound, **names})

    try:
        formula = read(variables).entries
    except InputError:
        return None
    if not any(entry.has(*variables) for entry in formula):
        return None
    samples = [read(probe.values()) for probe in working.probes]
    entries, slacks = (
        tuple(value for sample in samples for value in getattr(sample, part))
        for part in ("entries", "slacks")
    )
    return Claim(statement, name, None, (Reading(entries, slacks, samples[0].digits, formula),))


def _only_sets_the_slope_to_zero(statement: Statement) -> bool:
    is_slope = statement.label and statement.label.meanings == ("phi_derivative",)
    return bool(is_slope) and [text for text, _ in statement.sides] == ["0"]


def _with_the_files_precision(claims: list[Claim]) -> list[Claim]:
    readings = [reading for claim in claims for reading in claim.readings]
    finest = min((slack for each in readings for slack in each.slacks if slack), default=1)
    slack = finest if finest <= _FINE else sympy.S.Zero
    from_machine = any(reading.digits >= _MACHINE_DIGITS for reading in readings)
    return [
        replace(
            claim,
            readings=tuple(reading.loosened(slack) for reading in claim.readings),
            from_machine=from_machine,
        )
        for claim in claims
    ]


def claims_of(
    statements: Sequence[Statement], working: Working, first: int
) -> tuple[list[Claim], list[Failure]]:
    """And the statements that cannot be read. `first` is the number of the starting point."""
    has_direction = any(each.label and each.label.meanings == ("direction",) for each in statements)
    claims, failures, place = [], [], Place(first)
    for position, statement in enumerate(statements):
        place.enter(statement)
        if _only_sets_the_slope_to_zero(statement):
            place.note("phi_derivative", place.index)
            continue
        try:
            name = _name_of(statement, working, has_direction)
            if not (claim := _formula_in(statement, name, working)):
                index = _index_of(statement, name, statements[position + 1 :], working, place)
                claim = Claim(statement, name, index, _readings_of(statement, name, working))
            claims.append(claim)
            place.note(claim.quantity, claim.index)
        except InputError as error:
            error.place = None
            place.lose(statement)
            failures.append((statement, error))
    if failures and not claims:
        raise UnreadableLines(failures)
    if not claims:
        raise InputError("there is nothing to mark; write lines such as g_0 = (4, 2)")
    return _with_the_files_precision(claims), failures
