"""Common slips: the real formulas, given the wrong things."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial
from typing import Any

import sympy

from symopt.calculus.function import Function
from symopt.calculus.objective import Objective
from symopt.coursework.checking.agreement import Written, coincide
from symopt.coursework.checking.working import INVERSES, State, Working, attempted, inverse
from symopt.formulas.conjugate import conjugate_direction, fletcher_reeves, polak_ribiere
from symopt.formulas.derived import gradient_step
from symopt.formulas.descent import newton_direction, next_point, steepest_direction
from symopt.formulas.quasi_newton import bfgs_update, dfp_update, quasi_newton_direction, sr1_update

Slips = list[tuple[str, Callable[[], Any]]]


@lru_cache(maxsize=8)
def _without_halves(function: Function) -> list[Function]:
    """The objective as it reads when a ½ is overlooked: in its terms, or in ½xᵀQx."""
    terms = sympy.Add.make_args(function.expression)
    doubled = (2 * t if t.as_coeff_Mul(rational=True)[0].q % 2 == 0 else t for t in terms)
    misread = [sympy.Add(*doubled)]
    if function.quadratic is not None and misread[0] != function.expression:
        x = sympy.Matrix(function.variables)
        misread.append(function.expression + (x.T * function.quadratic.Q * x)[0] / 2)
    return [Function(each, function.variables) for each in misread if each != function.expression]


def _of_objective(working: Working, state: State, name: str) -> Slips:
    def misread(function: Function) -> Any:
        objective = Objective(function, working.arithmetic)
        return getattr(objective, "value" if name == "f" else name)(state["x"])

    return [("half", partial(misread, each)) for each in _without_halves(working.f.function)]


def _of_direction(working: Working, state: State) -> Slips:
    g = state["gradient"]
    if "newton" in working.plan.method:
        return [("not-inverted", lambda: quasi_newton_direction(state["hessian"], g))]
    if "H" in state:
        return [("inverted", lambda: newton_direction(g, state["H"]))]
    if "beta" not in state:
        return []
    last_g, beta, d = state["last_gradient"], state["beta"], state["direction"]
    return [
        ("old-gradient", lambda: conjugate_direction(last_g, beta, d)),
        ("gradient-for-direction", lambda: conjugate_direction(g, beta, last_g)),
        ("gradient-for-direction", lambda: conjugate_direction(g, beta, -last_g)),
        ("sign", lambda: conjugate_direction(-g, beta, d)),
        ("other-length", lambda: conjugate_direction(g, beta, d * state["scale"])),
    ]


def _slips(working: Working, state: State, name: str) -> Slips:
    def beta(formula: Any) -> Any:
        return formula(state["gradient"], state["last_gradient"])

    def update(formula: Any) -> Any:
        return formula(state["H"], state["s"], state["y"])

    match name:
        case "f" | "gradient":
            return _of_objective(working, state, name)
        case "hessian":
            inverted = ("inverse-hessian", lambda: inverse(working.f.hessian(state["x"])))
            return [*_of_objective(working, state, name), inverted]
        case "hessian_inverse" | "H_inverse":
            return [("not-inverted", lambda: state[INVERSES[name]])]
        case "direction":
            plain = ("plain-gradient", lambda: steepest_direction(state["gradient"]))
            return [*_of_direction(working, state), plain]
        case "beta":
            return [
                ("upside-down", lambda: 1 / beta(fletcher_reeves)),
                ("not-squared", lambda: beta(fletcher_reeves).apply("sqrt")),
                ("other-beta", partial(beta, fletcher_reeves)),
                ("other-beta", partial(beta, polak_ribiere)),
            ]
        case "H":
            own = getattr(working.settings, "update", sr1_update)
            return [
                ("dfp-update", partial(update, dfp_update)),
                ("bfgs-update", partial(update, bfgs_update)),
                ("direct-form", lambda: inverse(update(own))),
            ]
        case "step":
            return [("gradient-step", lambda: gradient_step(state["gradient"], state["hessian"]))]
        case "x":
            return [
                ("sign", lambda: next_point(state["x"], -state["step"], state["direction"])),
                ("no-step", lambda: next_point(state["x"], state["scale"], state["direction"])),
            ]
    return []


def slipped(working: Working, state: State, name: str) -> Iterator[tuple[str, Any]]:
    """What each slip that belongs to this quantity would make of it."""
    for slips in attempted([lambda: _slips(working, state, name)]):
        for key, make in slips:
            yield from ((key, value) for value in attempted([make]))


def real_slips(working: Working, state: State, name: str, right: Any) -> list[tuple[str, Any]]:
    """Those that make a difference here."""
    return [slip for slip in slipped(working, state, name) if not coincide(right, slip[1])]


def slip_in_numbers(written: Written, values: Iterable[Any]) -> str | None:
    """A slip that any quantity can suffer, in all of its entries or in some."""
    for value in values:
        right = written.entries_agreeing(value)
        for key, changed in (("sign", -value), ("half", value * 2), ("two", value / 2)):
            if all(map(max, right, written.entries_agreeing(changed))):
                return key
    return None
