from typing import Any

import click

from symopt.cli.options import ARITHMETIC, OUTPUT, PLOT, PROBLEM, given, options
from symopt.cli.output import Output
from symopt.methods.catalogue import SUBPROBLEM_METHODS


@click.command("subproblem")
@options(
    ("--gradient", "G", "The model's gradient g."),
    ("--hessian", "B", "The model's symmetric matrix B."),
    ("--radius", "D", "The radius of the region."),
    ("--method", "M", f"One of: {', '.join(SUBPROBLEM_METHODS)}.  [default: exact]"),
    ("--tol", "T", "steihaug: stop at a residual of at most T.  [default: 0]"),
    ("--scaling", "D", "The diagonal of D, for the region |Dd| <= radius."),
    *(row for row in PROBLEM if row[0] != "--vars"),
    ARITHMETIC,
    *OUTPUT,
    PLOT[0],
)
def command(gradient: str | None, hessian: str | None, radius: str | None, **values: Any) -> None:
    """Solve one trust-region subproblem, step by step.

    \b
    Examples:
      symopt subproblem --gradient 1,2 --hessian "diag(-1,-1)" --radius 5 --method cauchy
      symopt subproblem --gradient 0,1 --hessian "-2,0;0,1" --radius 1
    """
    chosen = given(values)
    output = Output(chosen)
    from symopt import subproblem

    output.deliver(subproblem(gradient, hessian, radius, **chosen))
