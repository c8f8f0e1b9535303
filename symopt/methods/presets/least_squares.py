"""Gauss–Newton and Levenberg–Marquardt."""

from __future__ import annotations

import sympy

from symopt.formulas.least_squares import damped_step, gauss_newton_direction
from symopt.methods.least_squares import Damping, GaussNewton
from symopt.methods.options import Options, Plan
from symopt.methods.presets.line_search import with_step_rule
from symopt.methods.presets.trust_region import loop_settings
from symopt.methods.trust_region import trust_region


def plan(method: str, options: Options) -> Plan:
    if method == "gauss-newton":
        chosen = with_step_rule(
            method, {"direction": GaussNewton}, ["least-squares", method], options
        )
        chosen.formulas[method] = gauss_newton_direction
        return chosen
    scaling = options.choice("scaling", "diagonal", ("diagonal", "largest", "none"))
    settings = {
        **options.stopping(),
        **loop_settings(options),
        "region": Damping,
        "damping": options.number("damping", sympy.Rational(1, 1000)),
        "scaling": "fixed" if scaling == "none" else scaling,
        "weights": sympy.ones(options.size, 1) if scaling == "none" else None,
    }
    conventions = ["least-squares", "lm", f"lm-{scaling}", "acceptance", "damping", "stop-gradient"]
    return Plan(method, trust_region, settings, conventions, formulas={"lm": damped_step})
