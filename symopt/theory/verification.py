"""`symopt.verify`: test theorems on symopt's methods, or on a user's function."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import Any, overload

from symopt.errors import InputError, choose
from symopt.methods.options import Options, flag_of
from symopt.theory.counterexample import counterexample, name_of, read
from symopt.theory.entry import SIGNATURES, Promises, Theorem
from symopt.theory.examine import Subject, attempt, examine
from symopt.theory.report import Report, Summary
from symopt.theory.theorems import THEOREMS

_EXAMPLES_AGAINST = {"step": 200, "search": 200, "update": 200, "run": 60}
_PROMISES = ("c1", "c2", "shrink", "eta", "definite", "tolerance")
_LARGEST_SEED = 2**64


def theorem_named(name: Any) -> Theorem:
    if isinstance(name, str) and name in THEOREMS:
        return THEOREMS[name]
    error = InputError("there is no theorem {name!r} (see symopt verify --list)", name=name)
    raise error.suggesting(str(name), THEOREMS)


def _check_callable(theorems: list[Theorem], against: Any) -> None:
    if not callable(against):
        raise InputError("a function is needed, not {value!r}", value=against).about("--against")
    for theorem in theorems:
        if theorem.calls is None:
            raise InputError("{name} calls no function of yours", name=theorem.name)
        if theorem.calls != theorems[0].calls:
            raise InputError(
                "{first} and {second} call functions of different kinds",
                first=theorems[0].name,
                second=theorem.name,
            )
    signature = SIGNATURES[theorems[0].calls or ""]
    try:
        inspect.signature(against).bind(*signature.split(","))
    except ValueError:
        pass  # some built-in functions do not tell their signature
    except TypeError:
        raise InputError(
            "{name} cannot be called as {signature}", name=name_of(against), signature=signature
        ).about("--against") from None


def _subject(against: Any, given: Options) -> Subject:
    tolerance = given.number("tolerance", None, least=0, below=1)
    return Subject(against, None if tolerance is None else float(tolerance))


def _promises(given: Options) -> Promises:
    numbers = {name: given.number(name, None, below=1) for name in ("c1", "c2", "shrink", "eta")}
    for name, value in numbers.items():
        if value is not None and not value.is_Rational:
            raise InputError("a decimal or a fraction is needed").about(flag_of(name))
    promises = Promises(**numbers, definite=given.flag("definite"))
    c1, c2 = promises.constants["c1"], promises.constants["c2"]
    if c1 >= c2 and promises.c2 is not None:
        raise InputError("c1 must be less than c2, but they are {c1} and {c2}", c1=c1, c2=c2)
    return promises


@overload
def verify(theorem: str, against: Any = ..., **options: Any) -> Report: ...
@overload
def verify(theorem: Iterable[str] | None = ..., against: Any = ..., **options: Any) -> Summary: ...
def verify(
    theorem: str | Iterable[str] | None = None,
    against: Callable[..., Any] | None = None,
    **options: Any,
) -> Report | Summary:
    """Test a theorem, a list of them, or all, on symopt's methods or on the function `against`.

    The keywords are the options of `symopt verify`: `examples`, `seed` and `tolerance`, and what
    the function promises: `c1`, `c2`, `shrink`, `eta` and `definite`.
    """
    progress = options.pop("progress", None)
    for name in options:
        choose(name, ("examples", "seed", *_PROMISES))
    names: Any = list(THEOREMS) if theorem is None else theorem
    is_one = isinstance(names, str) or not isinstance(names, Iterable)
    theorems = list(dict.fromkeys(map(theorem_named, [names] if is_one else names)))
    if not theorems:
        raise InputError("nothing was given")
    given = Options(options, 0)
    examples, seed = given.count("examples", 0), given.count("seed", 0, least=0, most=_LARGEST_SEED)
    if against is None:
        for name in _PROMISES:
            if given.has(name) and options[name] is not False:
                raise InputError("{option} needs --against", option=flag_of(name))
    elif theorem is None:
        raise InputError("name the theorems to test your function on (see symopt verify --list)")
    else:
        _check_callable(theorems, against)
    subject, promises = _subject(against, given), None if against is None else _promises(given)
    plans = [(each, each.cases(promises)) for each in theorems]
    reports = []
    for done, (each, cases) in enumerate(plans):
        if progress:
            progress(done, len(plans))
        usual = _EXAMPLES_AGAINST[each.calls] if promises and each.calls else each.examples
        reports.append(examine(each, cases, examples or usual, seed, subject))
    return reports[0] if is_one else Summary(reports)


def replay(
    theorem: str,
    example: Mapping[str, Any],
    against: Callable[..., Any] | None = None,
    *,
    tolerance: Any = None,
) -> None:
    """Check one example, such as a counterexample's inputs. Raises AssertionError if it fails."""
    __tracebackhide__ = True
    entry = theorem_named(theorem)
    if against is not None:
        _check_callable([entry], against)
    subject = _subject(against, Options({"tolerance": tolerance}, 0))
    try:
        inputs = {name: read(name, value) for name, value in dict(example).items()}
        trial, finding = attempt(entry, inputs, subject)
    except (TypeError, ValueError, IndexError, AttributeError) as error:
        # Inputs that are missing, or of the wrong kind or size, show only as the claim uses them.
        raise InputError(
            "this is no example of {name}: {cause}", name=theorem, cause=error
        ) from error
    if finding is not None:
        found = counterexample(entry, subject.tolerance, trial, finding)
        name = against and name_of(against)
        Report(entry, name, 0, {}, counterexample=found).check()
    if not trial.checked:
        raise InputError("the example does not meet the hypotheses of {name}", name=theorem)
