"""`symopt.subproblem`: one trust-region subproblem, from g, B and Δ alone."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from types import SimpleNamespace
from typing import Any

import sympy

from symopt.arithmetic import linear
from symopt.arithmetic.arrays import all_exact
from symopt.arithmetic.number import Number
from symopt.arithmetic.roots import eigenvalues
from symopt.arithmetic.system import Arithmetic
from symopt.driver.run import arithmetic_for, bind, unworkable, watch
from symopt.driver.solution import to_sympy
from symopt.errors import InputError, TooLarge, choose
from symopt.formulas import trust_region as formulas
from symopt.formulas.worksheet import note, quietly, recording
from symopt.methods.options import Options, Plan
from symopt.methods.presets.trust_region import SOLVERS, solver_settings
from symopt.methods.regions import solve_subproblem
from symopt.notation.statement import Statement
from symopt.notation.values import about, read_vector
from symopt.record import Record
from symopt.result import Explained

MOST_VARIABLES = 50
_MOST_VARIABLES_TO_CHECK = 12


class Subproblem(Explained):
    """A step `d`, the `model` value gᵀd + ½dᵀBd there, and the `multiplier` where it applies.

    `solutions` holds d, and in the hard case the second solution as well.
    """

    _answer = "subproblem"

    def __init__(self, method: str, settings: dict[str, Any], arithmetic: Arithmetic) -> None:
        self.method = method
        self._arithmetic, self._record = arithmetic, Record()
        watch(arithmetic, self._record.add)
        with recording(self._record):
            given = SimpleNamespace(**{name: bind(v, arithmetic) for name, v in settings.items()})
            self._settings, self._g, self._B, self._radius = given, given.g, given.B, given.radius
            note("model", g=given.g, B=given.B, radius=given.radius)
            self._step = solve_subproblem(given.g, given.B, given.radius, given)
            self._model = formulas.model_value(given.g, given.B, self._step.d)

    def _public(self, value: Any) -> Any:
        found = to_sympy(value)
        return found.xreplace({symbol: sympy.Symbol(symbol.name) for symbol in found.free_symbols})

    @property
    def d(self) -> sympy.ImmutableMatrix:
        return self._public(self._step.d)

    @property
    def model(self) -> sympy.Expr:
        return self._public(self._model)

    @property
    def multiplier(self) -> sympy.Expr | None:
        return self._public(self._step.multiplier) if self.method == "exact" else None

    @property
    def solutions(self) -> list[sympy.ImmutableMatrix]:
        return [self._public(d) for d in (self._step.d, self._step.other) if d is not None]

    @property
    def exact(self) -> bool:
        return all_exact(self._step.d, self._model)

    @cached_property
    def _checks(self) -> Record:
        record, side = Record(), self._arithmetic.aside()
        side.signs.assumptions += self._arithmetic.signs.assumptions
        watch(side, lambda entry: record.add(entry) if entry.key == "assume" else None)
        g, B, d, radius, model = map(
            side.adopt, (self._g, self._B, self._step.d, self._radius, self._model)
        )
        if self._settings.inverse_scaling is not None:
            E = side.adopt(self._settings.inverse_scaling)
            g, B, d = (
                formulas.scaled_gradient(E, g),
                formulas.scaled_model(E, B),
                linear.solve(E, d),
            )
        if len(g) <= _MOST_VARIABLES_TO_CHECK:
            with recording(record), suppress(TooLarge):
                spectrum = eigenvalues(B)
                if self.method == "exact":
                    _check_optimality(
                        g,
                        B,
                        d,
                        radius,
                        side.number(self._step.multiplier),
                        spectrum,
                        self._step.other is not None,
                    )
                else:
                    _check_decrease(g, max(-spectrum[0], spectrum[-1]), radius, model)
        return record

    def __repr__(self) -> str:
        return f"Subproblem(method={self.method!r}, d={list(self.d)}, model={self.model})"


def _check_decrease(g: Any, norm_of_B: Number, radius: Number, model: Number) -> None:
    note("decrease-check", norm=norm_of_B)
    if norm_of_B.vanishes:
        bound = formulas.flat_cauchy_bound(g, radius)
    else:
        bound = formulas.cauchy_bound(g, norm_of_B, radius)
    note("decrease-compared", test=-model >= bound)


def _check_optimality(
    g: Any, B: Any, d: Any, radius: Number, multiplier: Number, spectrum: Any, has_second: bool
) -> None:
    with quietly():
        residual = formulas.shifted_model(B, multiplier) * d + g
        length = formulas.step_length(d)
    found = {
        "residual": residual,
        "slack": multiplier * (radius - length),
        "least": spectrum[0] + multiplier,
    }
    # Rounded values may miss by half their digits, each on its own scale.
    exact = all_exact(length, *found.values())
    margin = (
        radius.arithmetic.number(0)
        if exact
        else radius.arithmetic.round(radius).roundoff.apply("sqrt")
    )
    curvature = margin if exact else margin * (linear.largest(B) + multiplier)
    holds = (
        length <= radius + margin * radius
        and multiplier >= 0
        and linear.largest(residual) <= curvature * radius
        and abs(found["slack"]) <= curvature * radius
        and found["least"] >= -curvature
    )
    verdict = "failed" if not holds else "exact" if exact else "rounded"
    # Along the null space of B + λI a solution can move: on a sphere, or freely inside the region.
    flat = sum((value + multiplier).vanishes for value in spectrum) if exact else 0
    found["is_one_of_many"] = flat > 0 and bool(length < radius or (flat > 1 and has_second))
    note("optimality", length=length, multiplier=multiplier, verdict=verdict, **found)


def subproblem(
    gradient: Any,
    hessian: Any,
    radius: Any,
    method: str = "exact",
    *,
    arithmetic: str | int | None = "exact",
    let: dict[str, Any] | None = None,
    param: Any = None,
    **options: Any,
) -> Subproblem:
    """Minimise gᵀd + ½dᵀBd over ‖d‖ ≤ Δ. The keywords are the options of `symopt subproblem`."""
    with about("--method"):
        choose(method, SOLVERS)
    names = Statement(None, let, param)
    for name, value in (("gradient", gradient), ("hessian", hessian), ("radius", radius)):
        if value is None:
            raise InputError("nothing was given").about(f"--{name}")
    with about("--gradient"):
        g = read_vector(gradient, names.bound)
    if len(g) > MOST_VARIABLES:
        raise InputError(
            "a worked answer has at most {limit} variables; use symopt generate for more",
            limit=MOST_VARIABLES,
        )
    given = Options(
        {**options, "hessian": hessian, "radius": radius},
        len(g),
        names.bound,
        tuple(names.parameters),
    )
    settings = {
        "g": g,
        "B": given.symmetric("hessian", definite=False),
        "radius": given.number("radius", None),
    }
    settings |= solver_settings(method, given)
    if method == "steihaug":
        settings |= {"residual": given.number("tol", 0, least=0), "inner_steps": 20 * len(g)}
    given.finish(Plan(method, solve_subproblem, settings))
    numbers = arithmetic_for(arithmetic, names.parameters)
    try:
        return Subproblem(method, settings, numbers)
    except TooLarge as excess:
        raise unworkable(excess, numbers) from None
    except ArithmeticError:
        raise InputError("these values overflow or underflow in this arithmetic") from None
