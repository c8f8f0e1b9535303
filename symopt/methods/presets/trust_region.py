"""The trust-region methods: the one loop, with a choice of subproblem solver and of model."""

from __future__ import annotations

import math
from typing import Any

import sympy

from symopt.errors import InputError
from symopt.formulas.trust_region import direct_bfgs, direct_sr1
from symopt.methods import regions
from symopt.methods.exact_subproblem import exact, subspace
from symopt.methods.options import Options, Plan, Square
from symopt.methods.presets.line_search import forcing
from symopt.methods.secular import by_secular_equation
from symopt.methods.subproblems import cauchy, dogleg, steihaug
from symopt.methods.trust_region import trust_region

SOLVERS = {solver.__name__: solver for solver in (cauchy, dogleg, subspace, steihaug, exact)}
_APPROXIMATIONS = {"bfgs": regions.bfgs_model, "sr1": regions.sr1_model}
_QUARTER = sympy.Rational(1, 4)


def positive_vector(options: Options, name: str) -> Any:
    vector = options.vector(name, options.size)
    if vector is not None and not all(entry.is_positive for entry in vector):
        raise InputError("every entry must be positive").about(f"--{name}")
    return vector


def solver_settings(solver: str, options: Options) -> dict[str, Any]:
    """What `solve_subproblem` needs, apart from the accuracy of Steihaug's iteration."""
    scaling = positive_vector(options, "scaling")
    return {
        "subproblem": SOLVERS[solver],
        "size": options.size,
        "by_algebra": None if options.generated else by_secular_equation,
        "inverse_scaling": None
        if scaling is None
        else Square(sympy.diag(*(1 / s for s in scaling))),
        "scaling": scaling,
    }


def loop_settings(options: Options) -> dict[str, Any]:
    """The thresholds and factors of the loop."""
    lower = options.number("shrink_below", _QUARTER, least=0, below=1)
    settings = {
        "accept": options.number(
            "accept", sympy.Min(sympy.Rational(1, 10), lower), least=0, below=1
        ),
        "shrink_below": lower,
        "grow_above": options.number("grow_above", 3 * _QUARTER, below=1),
        "shrink": options.number("shrink", _QUARTER, below=1),
        "grow": options.number("grow", 2, least=1),
        "grow_anywhere": False,
        "stop_test": "gradient-test",
        "watches_distance": not options.parameters,
    }
    if sympy.true in (settings["accept"] > lower, lower > settings["grow_above"]):
        raise InputError(
            "the thresholds must keep the order --accept ≤ --shrink-below ≤ --grow-above"
        )
    return settings


def _model(solver: str, options: Options) -> tuple[dict[str, Any], str]:
    given = options.raw("hessian")
    if given is None or (isinstance(given, str) and given == "exact"):
        by_products = solver in ("cauchy", "steihaug") and not options.has("scaling")
        return {"model": regions.product_model if by_products else regions.hessian_model}, "hessian"
    if isinstance(given, str) and given.isidentifier() and given not in options.names:
        name = options.choice("hessian", "", ("exact", *_APPROXIMATIONS))
        b0 = options.symmetric("b0", definite=name == "bfgs")
        return {"model": _APPROXIMATIONS[name], "b0": b0}, name
    return {
        "model": regions.given_model,
        "b0": options.symmetric("hessian", definite=False),
    }, "given"


def plan(method: str, options: Options) -> Plan:
    solver = method.removeprefix("trust-")
    model, source = _model(solver, options)
    most = options.number("max_radius", None)
    usual = math.isqrt(options.size)  # room for each variable to move by about 1
    settings = {
        **options.stopping(),
        **loop_settings(options),
        **solver_settings(solver, options),
        **model,
        **({**forcing(options), "residual": None} if solver == "steihaug" else {}),
        "region": regions.Ball,
        "radius": options.number("radius", usual if most is None else sympy.Min(usual, most)),
        "max_radius": most,
        "grow_anywhere": options.flag("grow_anywhere"),
        "second_order": solver == "exact" and source == "hessian",
    }
    if most is not None and (settings["radius"] > most) is sympy.true:
        raise InputError("the radius is larger than --max-radius").about("--radius")
    if settings["second_order"]:
        settings["stop_test"] = "first-order-test"
    conventions = [
        "trust-region" if settings["scaling"] is None else "trust-ellipse",
        f"model-{source}",
        f"solver-{solver}",
        *(["steihaug-forcing"] if solver == "steihaug" else []),
        "acceptance",
        "radius-anywhere" if settings["grow_anywhere"] else "radius",
        *([] if most is None else ["max-radius"]),
        "stop-second-order" if settings["second_order"] else "stop-gradient",
    ]
    formulas = {"model-bfgs": direct_bfgs, "model-sr1": direct_sr1}
    return Plan(
        method,
        trust_region,
        settings,
        conventions,
        formulas={**formulas, "steihaug-forcing": settings.get("forcing")},
    )
