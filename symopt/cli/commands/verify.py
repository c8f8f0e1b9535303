import importlib
import importlib.util
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from functools import reduce
from pathlib import Path
from typing import Any

import click

from symopt.cli.options import OUTPUT, given, options
from symopt.cli.output import Output, progress
from symopt.errors import InputError

_SHARED = ("--format", "-o --output", "--lang", "--all-steps", "--fragment")


@click.command("verify")
@click.argument("theorems", metavar="[THEOREM]...", nargs=-1)
@options(
    ("--list", None, "List the theorems; with names, derive those."),
    ("--against", "MODULE:FUNCTION", "Test your function; MODULE may be a .py file."),
    ("--examples", "N", "Examples for each theorem."),
    ("--seed", "S", "The same seed gives the same report.  [default: 0]"),
    ("--c1", "C", "Your sufficient decrease.  [default: 1e-4]"),
    ("--c2", "C", "Your Wolfe curvature.  [default: 0.9]"),
    ("--shrink", "B", "Your factor for backtracking from 1."),
    ("--eta", "E", "Your inexact Newton residual.  [default: 1/2]"),
    ("--definite", None, "Your step needs a positive definite B."),
    ("--tolerance", "T", "Relative error.  [default: 1e-8; steps, 1e-6]"),
    *(row for row in OUTPUT if row[0] in _SHARED),
)
def command(theorems: tuple[str, ...], **values: Any) -> int:
    """Test the theory on symopt's methods, or on yours.

    \b
    Examples:
      symopt verify
      symopt verify --list cauchy-decrease
      symopt verify cauchy-decrease beats-cauchy --against mine:dogleg --definite
      symopt verify armijo --against searches.py:backtrack --c1 0.1 --shrink 1/2

    Exit status: 0 if every theorem holds, 1 if one is refuted or inconclusive.
    """
    chosen = given(values)
    output = Output(chosen)
    from symopt.theory import THEOREMS, verify
    from symopt.theory.report import Catalogue
    from symopt.theory.verification import theorem_named

    if chosen.pop("list", False):
        for name in chosen:
            raise InputError(
                "{option} is not an option of {method}", option=f"--{name}", method="--list"
            )
        entries = [theorem_named(name) for name in theorems or THEOREMS]
        output.deliver(Catalogue(entries, in_full=bool(theorems)))
        return 0
    # What the user's code prints must not mix with the report.
    with progress("verify") as advance, redirect_stdout(sys.stderr), _importing_from_here():
        against = _function(chosen.pop("against")) if "against" in chosen else None
        summary = verify(
            theorems or None, against, progress=advance or _counting(theorems), **chosen
        )
    output.deliver(summary)
    return 0 if summary.holds else 1


def _counting(theorems: tuple[str, ...]) -> Any:
    """Progress for a log, where no bar can be drawn: only the whole book is slow enough for it."""

    def advance(done: int, total: int) -> None:
        if done % 10 == 0 and not theorems:
            click.echo(f"verify: {done}/{total}", err=True)

    return advance


@contextmanager
def _importing_from_here() -> Iterator[None]:
    """As `python -m` would, but with no __pycache__ left behind."""
    before = sys.path[:], sys.dont_write_bytecode
    sys.path.insert(0, str(Path.cwd()))
    sys.dont_write_bytecode = True
    try:
        yield
    finally:
        sys.path[:], sys.dont_write_bytecode = before


def _function(reference: str) -> Any:
    place, _, name = reference.rpartition(":")
    try:
        if not place or not name:
            raise InputError("write MODULE:FUNCTION, not {text!r}", text=reference)
        module = _module(place)
        try:
            return reduce(getattr, name.split("."), module)
        except AttributeError:
            error = InputError("{module} has no function {name}", module=place, name=name)
            raise error.suggesting(name, dir(module)) from None
    except InputError as error:
        raise error.about("--against") from None


def _module(place: str) -> Any:
    path = Path(place)
    if path.suffix == ".py" and not path.is_file():
        raise InputError("cannot import {module}: there is no such file", module=place)
    try:
        importlib.invalidate_caches()
        spec = importlib.util.spec_from_file_location(path.stem, path)
        if path.suffix != ".py" or spec is None or spec.loader is None:
            return importlib.import_module(place)
        sys.path.insert(0, str(path.resolve().parent))
        module = importlib.util.module_from_spec(spec)
        sys.modules.setdefault(path.stem, module)  # dataclasses look their module up
        spec.loader.exec_module(module)
        return module
    except (Exception, SystemExit) as error:
        cause = f"{type(error).__name__}: {error}"
        raise InputError("cannot import {module}: {cause}", module=place, cause=cause) from None
