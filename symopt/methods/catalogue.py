"""The named methods. This module is light, so that the command line can list them at once."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from symopt.errors import choose

if TYPE_CHECKING:
    from symopt.methods.options import Options, Plan

LINE_SEARCH_METHODS = (
    *("steepest", "newton", "damped-newton", "modified-newton", "newton-cg"),
    *("cg", "dfp", "bfgs", "sr1", "lbfgs"),
)
LINE_SEARCHES = ("exact", "model", "fixed", "backtracking", "wolfe", "strong-wolfe")

# Each method's module in `presets`, whose `plan(method, options)` assembles its parts.
METHODS = {
    **dict.fromkeys(LINE_SEARCH_METHODS, "line_search"),
    "golden": "golden",
}


def plan(method: str, options: Options) -> Plan:
    preset = import_module(f"symopt.methods.presets.{METHODS[choose(method, METHODS)]}")
    chosen: Plan = preset.plan(method, options)
    options.finish(chosen)
    return chosen
