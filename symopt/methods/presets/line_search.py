"""The line-search methods: each is a direction rule, to be paired with any step rule."""

from __future__ import annotations

from typing import Any

import sympy

from symopt.errors import InputError
from symopt.formulas import conjugate
from symopt.formulas.derived import model_step
from symopt.formulas.quasi_newton import bfgs_update, dfp_update, sr1_update
from symopt.methods.catalogue import LINE_SEARCHES
from symopt.methods.descent import descend
from symopt.methods.directions import ConjugateGradients, GivenDirections, Steepest
from symopt.methods.exact_search import Exact
from symopt.methods.inexact_search import Backtracking, Wolfe
from symopt.methods.newton import ModifiedNewton, Newton, NewtonCG
from symopt.methods.options import Options, Plan
from symopt.methods.quasi_newton import LimitedMemory, QuasiNewton, SymmetricRankOne
from symopt.methods.steps import Fixed, Model
from symopt.notation.meaning import is_array

_SEARCHES = dict(zip(LINE_SEARCHES, (Exact, Model, Fixed, Backtracking, Wolfe, Wolfe), strict=True))
_BETAS = {"fletcher-reeves": conjugate.fletcher_reeves, "polak-ribiere": conjugate.polak_ribiere}
_SHORT_BETAS = {"fr": "fletcher-reeves", "pr": "polak-ribiere"}
_FORCINGS = {
    "linear": conjugate.linear_forcing,
    "superlinear": conjugate.superlinear_forcing,
    "quadratic": conjugate.quadratic_forcing,
}
_BACKTRACKERS = ("steepest", "damped-newton", "modified-newton", "newton-cg", "gauss-newton")

Parts = tuple[dict[str, Any], list[str]]  # settings, and the conventions that describe them


def plan(method: str, options: Options) -> Plan:
    return with_step_rule(method, *_direction(method, options), options)


def with_step_rule(
    method: str, settings: dict[str, Any], conventions: list[str], options: Options
) -> Plan:
    rule = options.choice("line_search", _default_search(method, options), LINE_SEARCHES)
    given_directions = settings["direction"] is GivenDirections
    whole_line = rule == "exact" and (options.flag("whole_line") or given_directions)
    settings = {
        **options.stopping(),
        "stop_rule": "gradient",
        **settings,
        **step_rule(rule, method, options),
        "whole_line": whole_line,
        "needs_descent": not (
            whole_line or rule == "fixed" or (given_directions and rule == "model")
        ),
        "may_rest": given_directions,
        "watches_distance": not options.parameters,
    }
    conventions += ["exact-whole" if whole_line else rule, f"stop-{settings['stop_rule']}"]
    formulas = {"model": model_step, "sr1": sr1_update, "newton-cg": settings.get("forcing")}
    formulas |= {"dfp": dfp_update, "bfgs": bfgs_update, **_BETAS}
    return Plan(method, descend, settings, conventions, line_search=rule, formulas=formulas)


def _default_search(method: str, options: Options) -> str:
    if method == "newton":
        return "fixed"
    if method == "gauss-newton" and not options.generated:
        return "fixed"
    if options.generated and options.quadratic:
        return "model"
    if options.generated and not options.has("directions"):
        return "backtracking" if method in _BACKTRACKERS else "strong-wolfe"
    return "exact"


def step_rule(rule: str, method: str, options: Options) -> dict[str, Any]:
    settings: dict[str, Any] = {
        "search": _SEARCHES[rule],
        "zero": sympy.S.Zero,
        "step": sympy.S.One,
        "quadratic": options.quadratic,
        # Enough to bisect down to the last digit, or to shrink a step across the range of floats.
        "most_trials": 1100 + 8 * options.digits,
    }
    if rule in ("exact", "model"):
        return settings
    if rule == "fixed" and "newton" not in method and not options.has("step"):
        raise InputError("--line-search fixed needs --step")
    settings["step"] = options.number("step", 1)
    if rule == "fixed":
        return settings
    settings["c1"] = options.number("c1", sympy.Rational(1, 10**4), below=1)
    if rule == "backtracking":
        return {**settings, "shrink": options.number("shrink", sympy.S.Half, below=1)}
    # Conjugate gradients and DFP rely on nearly exact steps.
    usual = sympy.Rational(1, 10) if method in ("cg", "dfp") else sympy.Rational(9, 10)
    settings["c2"] = options.number("c2", usual, below=1)
    if (settings["c1"] >= settings["c2"]) is sympy.true:
        raise InputError(
            "c1 must be less than c2, but they are {c1} and {c2}",
            c1=settings["c1"],
            c2=settings["c2"],
        )
    settings["strong"] = rule == "strong-wolfe"
    settings["carries_step"] = method in ("steepest", "cg") and not options.has("step")
    # The length of −g is unrelated to the scale of x, so a full first step can land anywhere.
    settings["starts_short"] = (
        options.generated
        and method not in _BACKTRACKERS
        and not any(map(options.has, ("line_search", "step", "h0")))
    )
    return settings


def _direction(method: str, options: Options) -> Parts:
    match method:
        case "steepest":
            return _steepest(options)
        case "newton" | "damped-newton" | "modified-newton":
            return _newton(method, options)
        case "newton-cg":
            return {"direction": NewtonCG, **forcing(options)}, ["newton-cg"]
        case "cg":
            return _conjugate(options)
        case "lbfgs":
            return {"direction": LimitedMemory, "memory": options.count("memory", 10)}, ["lbfgs"]
    h0 = options.symmetric("h0", definite=True)
    if method == "sr1":
        return {"direction": SymmetricRankOne, "h0": h0}, ["quasi-newton", method]
    update = dfp_update if method == "dfp" else bfgs_update
    return {"direction": QuasiNewton, "update": update, "h0": h0}, ["quasi-newton", method]


def forcing(options: Options) -> dict[str, Any]:
    """The settings of an inner conjugate-gradient iteration."""
    return {
        "forcing": _FORCINGS[options.choice("forcing", "superlinear", _FORCINGS)],
        "eta": options.number("eta", sympy.S.Half, below=1),
        # n steps finish in exact arithmetic; rounding can take several times as many.
        "inner_steps": 20 * options.size,
    }


def _steepest(options: Options) -> Parts:
    given = options.raw("norm")
    norm = "2" if given is None else str(given) if str(given) in ("1", "2") else "P"
    if norm == "P" and options.size > 1 and not is_array(options.value("norm")):
        raise InputError("1, 2 or a positive definite matrix is needed").about("--norm")
    unit = options.flag("unit_direction")
    settings = {"direction": Steepest, "norm": norm, "unit_direction": unit}
    if norm == "P":
        settings["P"] = options.symmetric("norm", definite=True)
    return settings, [f"steepest-{norm}", *(["unit-direction"] if unit else [])]


def _newton(method: str, options: Options) -> Parts:
    stop_rule = options.choice("stop_rule", "gradient", ("gradient", "decrement"))
    if method != "modified-newton":
        return {"direction": Newton, "stop_rule": stop_rule}, ["newton"]
    epsilon = options.number("epsilon", None)
    settings = {"direction": ModifiedNewton, "stop_rule": stop_rule, "epsilon": epsilon}
    return settings, ["newton", "shift-chosen" if epsilon is None else "shift-given"]


def _conjugate(options: Options) -> Parts:
    given = options.value("directions")
    if given is None:
        beta = options.choice("beta", "fletcher-reeves", (*_BETAS, *_SHORT_BETAS))
        beta = _SHORT_BETAS.get(beta, beta)
        restart = options.count("restart", 0, least=0)
        settings = {"direction": ConjugateGradients, "beta": _BETAS[beta], "restart": restart}
        return settings, [beta, *(["restart"] if restart else [])]
    rows = sympy.Matrix([given]) if not is_array(given) else given.T if given.cols == 1 else given
    directions = [rows[index, :].T for index in range(rows.rows)]
    if rows.cols != options.size or any(d.is_zero_matrix for d in directions):
        error = InputError(
            "each direction needs {size} entries, not all 0, as in 1,0;1,2", size=options.size
        )
        raise error.about("--directions")
    return {"direction": GivenDirections, "directions": directions}, ["given-directions"]
