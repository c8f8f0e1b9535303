from typing import Any

import click

from symopt.cli.options import ARITHMETIC, CONSTRAINTS, OUTPUT, PLOT, PROBLEM, given, options
from symopt.cli.output import Output


@click.command("analyze")
@click.argument("formula")
@options(
    CONSTRAINTS,
    ("--multiplier-sign", "minus|plus", "The sign of the multipliers' term in L."),
    *PROBLEM,
    ARITHMETIC,
    *OUTPUT,
    PLOT[0],
)
def command(formula: str, **values: Any) -> None:
    """Find and classify all stationary or KKT points.

    \b
    Examples:
      symopt analyze "x^3 - 3x + y^2"
      symopt analyze "x + sqrt(3)y" --subject-to "x^2 + y^2 = 1"
      symopt analyze "max xy" --subject-to "x + y <= 2" --subject-to "x >= 0"
    """
    chosen = given(values)
    output = Output(chosen)
    from symopt.driver.analyze import analyze

    output.deliver(analyze(formula, **chosen))
