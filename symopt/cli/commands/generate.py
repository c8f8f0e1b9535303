import sys
from pathlib import Path
from typing import Any

import click

from symopt.cli.method_options import METHOD
from symopt.cli.options import CONSTRAINTS, PROBLEM, RESIDUALS, given, options
from symopt.errors import choose
from symopt.explain.style import LANGUAGES
from symopt.files import check_writable, write_safely


@click.command("generate")
@click.argument("formula", required=False)
@options(
    ("-o --output", "FILE", "Write the solver to a file, not to standard output."),
    *METHOD,
    RESIDUALS,
    CONSTRAINTS,
    *(row for row in PROBLEM if row[0] != "--param"),
    ("--lang", "|".join(LANGUAGES), "The language of error messages."),
)
def command(formula: str | None, **values: Any) -> int:
    """Write a fast float solver as a Python file that needs no symopt.

    The file defines solve(x0, tol), fun, jac, hess and hessp. The default method is bfgs:
    lbfgs above 200 variables, and augmented-lagrangian with constraints.

    \b
    Examples:
      symopt generate "100(y-x^2)^2 + (1-x)^2" -o solver.py
      symopt generate "sum(100(x[i+1]-x[i]^2)^2 + (1-x[i])^2, i=1..n-1)" \\
          --let n=10000 --method trust-steihaug -o solver.py
    """
    chosen = given(values)
    choose(chosen.pop("lang", "en"), LANGUAGES)
    path = Path(chosen.pop("output")) if "output" in chosen else None
    if path:
        check_writable(path)
    from symopt.codegen.solver import generate

    source = generate(formula, **chosen).source
    if path:
        write_safely(path, source)
    else:
        sys.stdout.write(source)
    return 0
