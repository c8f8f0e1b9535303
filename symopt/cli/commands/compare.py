import shlex
from typing import Any

import click

from symopt.cli.method_options import METHOD
from symopt.cli.options import (
    ARITHMETIC,
    CONSTRAINTS,
    OUTPUT,
    PLOT,
    PROBLEM,
    RESIDUALS,
    START,
    given,
    options,
)
from symopt.cli.output import Output, progress
from symopt.errors import InputError

_OF_A_RUN = (
    START,
    *(row for row in METHOD if row[0] != "--method"),
    ARITHMETIC,
)


@click.command("--method", add_help_option=False)
@click.argument("method")
@options(*_OF_A_RUN)
def _run(**values: Any) -> dict[str, Any]:
    return given(values)


def _options_of(entry: str) -> dict[str, Any]:
    """A method's name and its own options, as in "steepest --line-search fixed --step 0.1"."""
    try:
        words = shlex.split(entry)
    except ValueError:
        raise InputError("a quotation mark is never closed").about("--method") from None
    chosen: dict[str, Any] = _run.main(words, standalone_mode=False)
    return chosen


@click.command("compare")
@click.argument("formula", required=False)
@options(
    ("--method", "M…", "Methods with commas between them, or one with its own options."),
    *_OF_A_RUN,
    RESIDUALS,
    CONSTRAINTS,
    *PROBLEM,
    *OUTPUT,
    *(row for row in PLOT if row[0] != "--plot-iteration"),
)
def command(formula: str | None, method: tuple[str, ...], **values: Any) -> int:
    """Run several methods on one problem, and set them side by side.

    \b
    Examples:
      symopt compare "x1^2 + 10x2^2" --x0 10,1 --method steepest,cg,newton --plot race.png
      symopt compare "x1^2 + 10x2^2" --x0 10,1 --method steepest --method "steepest --norm 1"
    """
    chosen = given(values)
    output = Output(chosen)
    entries = [e.strip() for text in method for e in ([text] if "--" in text else text.split(","))]
    runs = {entry: chosen | _options_of(entry) for entry in entries if entry}
    if len(runs) < 2:
        raise InputError("give at least two methods, as in --method steepest,bfgs")
    from symopt.driver.compare import compare
    from symopt.driver.solve import solve

    solutions = {}
    for entry, own in runs.items():
        with progress(own["method"]) as advance:
            solutions[entry] = solve(formula, progress=advance, **own)
    plain_names = not any("--" in entry for entry in runs)
    output.deliver(compare(solutions.values() if plain_names else solutions))
    return 0 if all(solution._answers_the_question for solution in solutions.values()) else 1
