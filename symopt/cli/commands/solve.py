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


@click.command("solve")
@click.argument("formula", required=False)
@options(
    START,
    *METHOD,
    RESIDUALS,
    CONSTRAINTS,
    *PROBLEM,
    ARITHMETIC,
    ("--exact-digits", "N", "Round once an exact value passes N digits.  [default: 80]"),
    *OUTPUT,
    *PLOT,
)
def command(formula: str | None, **values: Any) -> int:
    """Work a method step by step, in exact arithmetic.

    \b
    Examples:
      symopt solve "2x1^2 + x2^2" --x0 1,1 --tol 1/10
      symopt solve "(x1-1)^4 + x2^2" --x0 0,1 --method newton --steps 3
      symopt solve "(x1^2 + gamma x2^2)/2" --x0 gamma,1 --param gamma
      symopt solve "Ax = b" --let "A=4,1;1,3" --let b=1,2 --x0 2,1 --method cg
    """
    chosen = given(values)
    output = Output(chosen)
    from symopt import solve

    with progress("iterations") as advance:
        solution = solve(formula, progress=advance, **chosen)
    output.deliver(solution)
    return 0 if solution._answers_the_question else 1
