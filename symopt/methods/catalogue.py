"""The named methods. This module is light, so that the command line can list them at once."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from symopt.errors import InputError, choose

if TYPE_CHECKING:
    from symopt.methods.options import Options, Plan

LINE_SEARCH_METHODS = (
    *("steepest", "newton", "damped-newton", "modified-newton", "newton-cg"),
    *("cg", "dfp", "bfgs", "sr1", "lbfgs"),
)
SUBPROBLEM_METHODS = ("cauchy", "dogleg", "subspace", "steihaug", "exact")
LEAST_SQUARES_METHODS = ("gauss-newton", "lm")
CONSTRAINED_METHODS = ("penalty", "augmented-lagrangian")
LINE_SEARCHES = ("exact", "model", "fixed", "backtracking", "wolfe", "strong-wolfe")

# Each method's module in `presets`, whose `plan(method, options)` assembles its parts.
METHODS = {
    **dict.fromkeys(LINE_SEARCH_METHODS, "line_search"),
    "golden": "golden",
    **{f"trust-{solver}": "trust_region" for solver in SUBPROBLEM_METHODS},
    **dict.fromkeys(LEAST_SQUARES_METHODS, "least_squares"),
    **dict.fromkeys(CONSTRAINED_METHODS, "penalty"),
}


def plan(method: str, options: Options) -> Plan:
    if options.equalities and method not in CONSTRAINED_METHODS:
        raise InputError(
            "{method} takes no constraints; use --method penalty or augmented-lagrangian",
            method=choose(method, METHODS),
        )
    preset = import_module(f"symopt.methods.presets.{METHODS[choose(method, METHODS)]}")
    chosen: Plan = preset.plan(method, options)
    options.finish(chosen)
    return chosen
