from typing import Any

import click

from symopt.cli.method_options import METHOD
from symopt.cli.options import CONSTRAINTS, OUTPUT, PROBLEM, RESIDUALS, START, given, options
from symopt.cli.output import Output
from symopt.cli.same_file import keep_apart


@click.command("check")
@click.argument("formula", required=False)
@options(
    ("--answer", "FILE", "Your working, with lines such as g_0 = (4, 2); - is standard input."),
    START,
    *METHOD,
    RESIDUALS,
    CONSTRAINTS,
    *PROBLEM,
    *OUTPUT,
)
def command(formula: str | None, **values: Any) -> int:
    """Mark your own working, and name its first mistake.

    \b
    The answer file has lines such as these, and may leave any out:
      g_0 = (4, 2)
      lambda_0 = 0.278
      x^(1) = (-1/9, 4/9)^T

    \b
    Examples:
      symopt check "2x1^2 + x2^2" --x0 1,1 --answer mine.txt
      symopt check "x1^2 + 2x2^2" --x0 5,5 --method cg --first-index 1 --answer mine.txt
    """
    chosen = given(values)
    output = Output(chosen)
    keep_apart(output.path, chosen.get("answer"))
    from symopt.coursework.checking.check import check

    marks = check(formula, first_index=output.style.get("first_index"), **chosen)
    output.deliver(marks)
    return 2 if marks.unreadable else 0 if marks.correct else 1
