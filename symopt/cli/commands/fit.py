from typing import Any

import click

from symopt.cli.options import OUTPUT, PLOT_FILE, given, options
from symopt.cli.output import Output

_FOR_STEPS = ("--first-index", "--step-letter", "--all-steps")


@click.command("fit")
@click.argument("model")
@click.argument("table")
@options(
    ("--x0", "X", "A start for the parameters, as in 500,0.0001."),
    ("--vars", "A,B", "The parameters, in the order of --x0.  [default: natural order]"),
    ("--let", "NAME=VALUE…", "Hold a name at a value."),
    ("--steps", "N", "Do at most N iterations in each attempt.  [default: 2000]"),
    ("--decimal-mark", "point|comma", "Needed only where 1,234 or 1.234 is ambiguous."),
    *(row for row in OUTPUT if row[0] not in _FOR_STEPS),
    PLOT_FILE,
)
def command(model: str, table: str, **values: Any) -> int:
    """Fit a formula to the columns of a table, by least squares.

    Names in MODEL that head a column of TABLE are data, and the others are parameters.

    \b
    Examples:
      symopt fit "y = b1*(1-exp(-b2*x))" data.csv --x0 500,0.0001
      symopt fit "log(rate) = a - E/(R*T)" runs.txt --let R=8.314 --vars a,E --x0 1,1
    """
    chosen = given(values)
    output = Output(chosen)
    from symopt.codegen.fitting.fit import fit

    result = fit(model, "-" if table == " -" else table, **chosen)
    output.deliver(result)
    return 0 if result.success else 1
