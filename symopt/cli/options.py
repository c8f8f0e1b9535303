"""Groups of options. Values stay text here: the library reads and checks them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import click

from symopt.errors import InputError
from symopt.explain.plots import KINDS
from symopt.explain.style import FORMATS, LANGUAGES
from symopt.notation.names import split_bindings

Command = TypeVar("Command", bound=Callable[..., Any])
Row = tuple[str, str | None, str]  # the option, its placeholder (None for a flag), its help


def options(*rows: Row) -> Callable[[Command], Command]:
    """A placeholder that ends in … marks an option that may be repeated."""

    def decorate(command: Command) -> Command:
        for names, placeholder, text in reversed(rows):
            if placeholder is None:
                option = click.option(*names.split(), is_flag=True, default=None, help=text)
            else:
                repeats = placeholder.endswith("…")
                option = click.option(
                    *names.split(), metavar=placeholder, multiple=repeats, help=text
                )
            command = option(command)
        return command

    return decorate


START: Row = ("--x0", "X", "The starting point, as in 1,1.")
RESIDUALS: Row = (
    "--residuals",
    "R…",
    "Residuals, in place of a formula: f is the sum of their squares.",
)
CONSTRAINTS: Row = ("--subject-to", "C…", "A constraint, with =, <= or >=.")
PLOT_FILE: Row = ("--plot", "FILE", "Also draw it, in a .png, .svg or .pdf file.")
PROBLEM: tuple[Row, ...] = (
    ("--vars", "A,B", "The variables, in order."),
    ("--let", "NAME=VALUE…", "Bind a number, a vector or a matrix; A=@FILE reads it from a file."),
    ("--param", "NAME…", "A free positive parameter."),
)
ARITHMETIC: Row = (
    "--arithmetic",
    "exact|float|DIGITS",
    "The numbers to work in.  [default: exact]",
)
OUTPUT: tuple[Row, ...] = (
    ("--format", "|".join(FORMATS), "Else from the suffix of -o, or text."),
    ("-o --output", "FILE", "Write the answer to a file."),
    ("--lang", "|".join(LANGUAGES), "The language of the answer."),
    ("--first-index", "0|1", "The number of the starting point."),
    ("--step-letter", "lambda|alpha|t", "The letter for the step."),
    ("--decimals", "N", "Places after the point in decimals."),
    ("--all-steps", None, "Leave nothing out of a long answer."),
    ("--fragment", None, "LaTeX or HTML to go inside another document."),
)
PLOT: tuple[Row, ...] = (
    PLOT_FILE,
    ("--plot-kind", "|".join(KINDS), "Draw only this picture."),
    ("--plot-iteration", "K", "The iteration whose step is drawn.  [default: the first]"),
)


def given(values: dict[str, Any]) -> dict[str, Any]:
    """The options that were given, as the library's keywords."""
    found = {name: value for name, value in values.items() if value is not None and value != ()}
    if "let" in found:
        found["let"] = _bindings(found["let"])
    return found


def _bindings(texts: tuple[str, ...]) -> dict[str, Any]:
    try:
        bound = split_bindings(texts)
    except InputError as error:
        raise error.about("--let") from None
    return {name: _from_file(name, v[1:]) if v.startswith("@") else v for name, v in bound.items()}


def _from_file(name: str, path: str) -> Any:
    from symopt.codegen.indexed.data_files import read_data

    return read_data(path, name)
