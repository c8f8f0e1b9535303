from typing import Any

import click

from symopt.cli.options import ARITHMETIC, OUTPUT, PLOT, PROBLEM, given, options
from symopt.cli.output import Output


@click.command("derive")
@click.argument("formula")
@options(
    ("--at", "X", "Also evaluate everything at this point."), *PROBLEM, ARITHMETIC, *OUTPUT, PLOT[0]
)
def command(formula: str, **values: Any) -> None:
    """Derive the gradient, the Hessian and the step sizes.

    \b
    Examples:
      symopt derive "2x1^2 + x2^2"
      symopt derive "100(y-x^2)^2 + (1-x)^2" --at -1.2,1
    """
    chosen = given(values)
    output = Output(chosen)
    from symopt import derive

    output.deliver(derive(formula, **chosen))
