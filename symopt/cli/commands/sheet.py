from importlib import import_module
from typing import Any

import click

from symopt.cli.options import OUTPUT, PLOT, given, options
from symopt.cli.output import Output, progress
from symopt.cli.same_file import keep_apart

_COMMANDS = ("solve", "derive", "analyze", "subproblem")


def _keys_of(name: str) -> dict[str, str]:
    """A sheet's keys are read off the command itself, so the two cannot drift apart."""
    of_output = {flag for row in (*OUTPUT, *PLOT) for flag in row[0].split()}
    keys = {}
    for option in import_module(f"{__package__}.{name}").command.params:
        if isinstance(option, click.Argument):
            keys["objective"] = "value"
        elif not of_output & set(option.opts):
            keys[option.name] = "flag" if option.is_flag else "list" if option.multiple else "value"
    return keys


@click.command("sheet")
@click.argument("file")
@options(*OUTPUT)
def command(file: str, **values: Any) -> int:
    """Work a whole problem set, from a TOML file into one document.

    \b
    Its keys are the options of solve (or of derive, analyze or subproblem):
      format = 1
      title = "Homework 3"
      [[problem]]
      name = "Steepest descent"
      objective = "2x1^2 + x2^2"
      x0 = "1, 1"
      tol = "1/10"

    \b
    Examples:
      symopt sheet homework.toml
      symopt sheet homework.toml --lang zh -o homework.html
    """
    output = Output(given(values))
    keep_apart(output.path, file)
    from symopt.coursework.sheets.reading import read_sheet
    from symopt.coursework.sheets.sheet import Sheet

    read = read_sheet("-" if file == " -" else file)
    output.style = {**read.style, **output.style}
    sheet = Sheet(read, {name: _keys_of(name) for name in _COMMANDS}, output.format, output.style)
    with progress("problems") as advance:
        sheet.work(advance)
    output.deliver(sheet)
    for complaint in sheet.complaints():
        click.echo(f"symopt: {complaint}", err=True)
    outcomes = {problem.outcome for problem in sheet.problems}
    return 2 if "error" in outcomes else 1 if "failed" in outcomes else 0
