"""The ways to φ, to φ′ and to the step that pass through a writer's side work."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from symopt.arithmetic.arrays import Vector
from symopt.coursework.checking import side_work
from symopt.coursework.checking.working import Form, Maker, State, Working


def phis(working: Working, state: State) -> list[Maker]:
    def along(x: Vector, d: Vector, shortcut: str | None) -> Form | None:
        line, powers = working.f.along(x, d, False), side_work.powers_in("phi", working.f.function)
        if line is None or powers is None:
            return None
        return Form(side_work.padded(line.phi.above, powers), shortcut=shortcut)

    def written() -> Form | None:
        both, size = state["trial_point"].items, len(state["x"])
        return along(Vector(both[:size]), Vector(both[size:]), "trial-point")

    return [lambda: along(state["x"], working.factor(state, "direction"), None), written]


def steps(working: Working, state: State) -> list[Maker]:
    """As the writer computes it from the products, or the φ, that they put down."""

    def product(name: str) -> Any:
        factor = partial(working.factor, state)
        return state[name] if name in state else side_work.product(name, factor)

    ways: dict[str, Callable[[], Any]] = {}
    if working.plan.line_search == "exact":
        ways["phi'"] = lambda: side_work.lowest_step(state["phi_derivative"])
        ways["phi"] = lambda: side_work.lowest_step(side_work.derivative_of(state["phi"]))
    is_model = working.is_quadratic or working.plan.line_search == "model"
    if is_model and state.keys() & side_work.PRODUCTS.keys():
        ways["gTd/dTHd"] = lambda: -product("gTd") / product("dTHd")
        ways["gTg/gTHg"] = lambda: product("gTg") / product("gTHg")
        ways["gTg/dTHd"] = lambda: product("gTg") / product("dTHd")

    def form(key: str) -> Form:
        return Form(ways[key]() * state["scale"], shortcut=key)

    return [partial(form, key) for key in ways]


def phi_derivatives(working: Working, state: State) -> list[Maker]:
    def derivative(make: Maker) -> Form | None:
        form = make()
        return form and replace(form, value=side_work.derivative_of(form.value))

    ways: list[Maker] = [*phis(working, state), lambda: Form(state["phi"], shortcut="phi")]
    return [partial(derivative, make) for make in ways]
