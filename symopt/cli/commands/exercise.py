from typing import Any

import click

from symopt.cli.options import OUTPUT, given, options
from symopt.cli.output import Output, progress
from symopt.cli.same_file import keep_apart
from symopt.coursework.exercises.drafts import KINDS


@click.command("exercise")
@options(
    ("--method", "M", f"One of: {', '.join(KINDS)}."),
    ("--count", "N", "How many exercises.  [default: 5]"),
    ("--seed", "S", "A whole number; the same one gives the same exercises.  [default: 0]"),
    ("--key", "FILE", "Also write the solution key to this file."),
    ("--solutions", None, "Give the solution key in place of the questions."),
    *OUTPUT,
)
def command(key: str | None, solutions: bool | None, **values: Any) -> None:
    """Build exercises that are pleasant by hand, and their solution key.

    \b
    Examples:
      symopt exercise --method cg --count 3 --seed 7
      symopt exercise --method cg --count 3 --seed 7 --solutions
      symopt exercise --method dogleg --count 30 -o questions.tex --key solutions.tex
    """
    chosen = given(values)
    key_output = None if key is None else Output({**chosen, "output": key})
    output = Output(chosen)
    keep_apart(output.path, key)
    from symopt.coursework.exercises.build import exercise

    with progress("exercises") as advance:
        exercises = exercise(progress=advance, **chosen)
    if key_output:
        key_output.deliver(exercises.key)
    output.deliver(exercises.key if solutions else exercises)
    if not (key or solutions or output.format == "json"):
        from symopt.explain.phrases import phrase

        click.echo(phrase("exercise.hint", output.style.get("lang", "en")), err=True)
