"""The options of golden section search."""

import sympy

from symopt.errors import InputError
from symopt.methods.golden import golden_section
from symopt.methods.options import Options, Plan

GOLDEN_RATIO = (sympy.sqrt(5) - 1) / 2


def plan(method: str, options: Options) -> Plan:
    if options.size != 1:
        raise InputError(
            "golden section is for one variable, but there are {count}", count=options.size
        )
    interval = options.vector("interval", 2)
    if interval is None or not (interval[1] - interval[0]).is_positive:
        raise InputError("golden section needs --interval a,b with a < b")
    ratio = GOLDEN_RATIO
    if options.raw("ratio") != "exact":
        ratio = options.number("ratio", GOLDEN_RATIO, above=sympy.S.Half, below=1)
    settings = {
        **options.stopping(),
        "lower": interval[:1, :],
        "upper": interval[1:, :],
        "ratio": ratio,
    }
    return Plan(method, golden_section, settings, ["golden"], start=interval[:1, :])
