"""The command line. It starts without SymPy, so that help and usage errors come at once."""

from __future__ import annotations

import gc
import io
import os
import pkgutil
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from itertools import pairwise
from typing import NoReturn

import click

from symopt import __version__
from symopt.cli import commands
from symopt.errors import InputError, choose
from symopt.explain.phrases import error_message, translated

BAD_INPUT, INTERRUPTED = 2, 130
_SHORT_OPTIONS = ("-h", "-o")


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [module.name for module in pkgutil.iter_modules(commands.__path__)]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        name = choose(cmd_name, self.list_commands(ctx))
        command: click.Command = import_module(f"{commands.__name__}.{name}").command
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        command = self.get_command(ctx, args[0])
        return args[0], command, _with_formulas_protected(command, args[1:])


def _with_formulas_protected(command: click.Command, arguments: list[str]) -> list[str]:
    """Put a space before a formula such as -x^2, which click would take for options."""
    takes_value = {
        name
        for option in command.params
        if isinstance(option, click.Option) and not option.is_flag
        for name in option.opts
    }
    return [
        f" {word}"
        if word[:1] == "-"
        and word[1:2] != "-"
        and word not in _SHORT_OPTIONS
        and before not in takes_value
        else word
        for before, word in zip(["", *arguments], arguments, strict=False)
    ]


@click.group("symopt", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
def _program() -> None:
    """Derive, solve, explain and verify smooth optimisation.

    \b
    Examples:
      symopt solve "2x1^2 + x2^2" --x0 1,1 --tol 1/10
      symopt solve "100(y-x^2)^2 + (1-x)^2" --x0 -1.2,1 --method bfgs
      symopt derive "x1^2 + 2x2^2 - 2x1x2" --at 1,1

    Exit status: 0 for the answer asked for, 1 where a method or a claim fails, 2 for bad input.
    """


def _language(arguments: Sequence[str]) -> str:
    """Read by hand, as the mistake to be reported may be one that stops click."""
    words = [part for word in arguments for part in word.split("=", 1)]
    return dict(pairwise(words)).get("--lang", "en")


def _as_input_error(error: click.ClickException) -> InputError:
    """Click's complaint in symopt's own words, which have translations."""
    message = error.format_message()
    match error:
        case click.NoSuchOption(option_name=name):
            known = error.ctx.command.get_params(error.ctx) if error.ctx else []
            names = (option for parameter in known for option in parameter.opts)
            return InputError("there is no option {name}", name=name).suggesting(name, names)
        case click.MissingParameter(param=click.Parameter() as parameter):
            is_option = isinstance(parameter, click.Option)
            name = parameter.opts[-1] if is_option else parameter.human_readable_name
            return InputError("{name} is missing", name=name)
        case click.BadOptionUsage(option_name=name) if "requires" in message:
            return InputError("{option} needs a value", option=name)
        case click.BadOptionUsage(option_name=name):
            return InputError("{option} takes no value", option=name)
    if extra := re.search(r"extra arguments? \((.*)\)", message, re.DOTALL):
        return InputError(
            "{text} is left over (put quotes round a formula that has spaces)",
            text=extra[1].strip(),
        )
    return InputError("the command cannot be read: {cause}", cause=message)


def run(arguments: Sequence[str]) -> int:
    """The exit status of `symopt ARGUMENTS`."""
    try:
        return int(
            _program.main(list(arguments) or ["--help"], "symopt", standalone_mode=False) or 0
        )
    except (InputError, click.ClickException) as error:
        cause = error if isinstance(error, InputError) else _as_input_error(error)
        message, status = error_message(cause, _language(arguments)), BAD_INPUT
    except (KeyboardInterrupt, click.Abort):
        message, status = translated("interrupted", _language(arguments)), INTERRUPTED
    click.echo(f"symopt: {message}", err=True)
    return status


def main() -> NoReturn:
    # Importing SymPy makes many objects and no garbage, which the usual threshold keeps searching.
    gc.set_threshold(100_000)
    for stream in (sys.stdout, sys.stderr):
        # Answers are Unicode, whatever code page a pipe or a console reports.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    status = run(sys.argv[1:])
    try:
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(status)
