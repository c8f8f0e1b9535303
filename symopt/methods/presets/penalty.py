"""The quadratic penalty and augmented Lagrangian methods."""

from __future__ import annotations

from typing import Any

import sympy

from symopt.errors import InputError
from symopt.formulas.penalty import penalty_formulas
from symopt.methods.options import Options, Plan
from symopt.methods.penalty import penalise
from symopt.methods.presets import trust_region

OUTER_STEP_CAP = 30
_INNER_STEP_CAP = 500


def conventions_of(method: str, options: Options) -> tuple[dict[str, Any], list[str]]:
    """The multipliers, and the formulas and wording of the chosen book's conventions."""
    if not options.equalities:
        raise InputError("{method} needs constraints: give --subject-to", method=method)
    factor = options.number("penalty_factor", sympy.S.Half)
    if factor not in (sympy.S.Half, 1):
        raise InputError("1/2 or 1 is needed").about("--penalty-factor")
    sign = options.choice("multiplier_sign", "minus", ("minus", "plus"))
    updates = method == "augmented-lagrangian"
    given = options.vector("multipliers", len(options.equalities)) if updates else None
    multipliers = [sympy.S.Zero] * len(options.equalities) if given is None else list(given)
    for multiplier, is_equality in zip(multipliers, options.equalities, strict=True):
        if not is_equality and (multiplier if sign == "minus" else -multiplier).is_negative:
            error = InputError(
                "the multiplier {value} of an inequality has the wrong sign", value=multiplier
            )
            raise error.about("--multipliers")
    settings = {
        **penalty_formulas(factor != 1, sign == "minus")._asdict(),
        "multipliers": multipliers,
        "equalities": options.equalities,
        "updates_multipliers": updates,
        "multiplier_sign": sign,
    }
    return settings, [f"{method}-{'whole' if factor == 1 else 'half'}", f"multipliers-{sign}"]


def plan(method: str, options: Options) -> Plan:
    settings, conventions = conventions_of(method, options)
    # A fast-growing radius exposes an unbounded penalty function in few steps.
    inner = trust_region.plan(
        "trust-exact", Options({"grow": 10}, options.size, generated=options.generated)
    )
    settings = {
        **inner.settings,
        **options.stopping(cap=OUTER_STEP_CAP),
        **settings,
        "inner_limit": _INNER_STEP_CAP,
        "quadratic": options.quadratic,
        "watches_distance": not options.parameters,
        "weight": options.number("weight", 10 if settings["updates_multipliers"] else 1),
        "weight_growth": options.number("grow", 10, least=1),
    }
    if settings["weight_growth"] == 1:
        growth = "weight-fixed"
    else:
        growth = "weight-when-slow" if settings["updates_multipliers"] else "weight-always"
    return Plan(
        method, penalise, settings, [*conventions, "inner-method", growth, "stop-violation"]
    )
