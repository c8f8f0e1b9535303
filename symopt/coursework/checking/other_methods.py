"""The quantities of the trust-region and penalty methods, from the methods' own parts."""

from __future__ import annotations

from copy import copy
from typing import Any

from symopt.arithmetic.arrays import Vector
from symopt.coursework.checking.side_work import FORMULAS
from symopt.coursework.checking.working import Form, Maker, Page, State, Working
from symopt.formulas.trust_region import predicted_decrease, trial_point
from symopt.methods import penalty, trust_region
from symopt.methods.regions import solve_subproblem


class TrustRegionWorking(Working):
    """The direction is the trial step, and `hessian` the model's matrix."""

    follows_mistakes = True

    def quantities(self) -> tuple[list[str], set[str]]:
        is_ball = "radius" in self.plan.settings
        own = [*(["radius", "hessian"] if is_ball else []), "direction", "ratio"]
        names = [*FORMULAS, "x", "f", "gradient", "gradient_norm", *own, "gTg", "gTd"]
        names += ["gTHg", "dTHd", "Hd"] if is_ball else []
        return names, {"x", "gradient", *own}

    def makers(self, state: State, name: str, k: int, page: Page) -> list[Maker]:
        match name:
            case "x" if k > 0:
                return [lambda: self._moved(state)]
            case "radius":
                return [lambda: Form(self._region(state).radius)]
            case "hessian":
                return [lambda: self._model(state)]
            case "direction":
                return [lambda: self._proposed(state), lambda: self._proposed(state, second=True)]
            case "ratio":
                return [lambda: Form(self._ratio(state))]
        return super().makers(state, name, k, page)

    def _region(self, state: State) -> Any:
        return copy(state.get("region")) or self.settings.region(self.f, self.settings)

    def _model(self, state: State) -> Form:
        region = self._region(state)
        B = region.matrix(self._here(state)) if state.get("accepted", True) else state["hessian"]
        return Form(B, memory={"region": region})

    def _proposed(self, state: State, *, second: bool = False) -> Form | None:
        """In the hard case there is a `second` solution."""
        region, here = self._region(state), self._here(state)
        if "radius" not in self.names:
            d, predicted, on_boundary = region.propose(here)
            memory = {"region": region, "on_boundary": on_boundary, "predicted": predicted}
            return None if second else Form(d, memory=memory)
        region.radius, region.B = state["radius"], state["hessian"]
        step = solve_subproblem(here.g, region.B, region.radius, self.settings)
        d = step.other if second else step.d
        return d and Form(d, memory={"region": region, "on_boundary": step.on_boundary})

    def _ratio(self, state: State) -> Any:
        here, d = self._here(state), state["direction"]
        predicted = state.get("predicted") or predicted_decrease(here.g, state["hessian"], d)
        ratio = trust_region.try_step(self.f, here, d, predicted, self.settings)[0]
        return self.arithmetic.number(0) if ratio is None else ratio

    def _moved(self, state: State) -> Form:
        region, accepted = self._region(state), bool(state["ratio"] > self.settings.accept)
        trust_region.resize(region, state["ratio"], accepted, state["on_boundary"], self.settings)
        x = trial_point(state["x"], state["direction"]) if accepted else state["x"]
        return Form(x, memory={"region": region, "accepted": accepted})


class PenaltyWorking(Working):
    """The weights are those of the true run."""

    follows_mistakes = True

    def quantities(self) -> tuple[list[str], set[str]]:
        return ["x", "f", "multipliers"], {"x", "multipliers"}

    def _merit(self, state: State, k: int) -> penalty.Merit:
        held = state["multipliers"] if self.settings.updates_multipliers else None
        multipliers = list(held or self.settings.multipliers)
        return penalty.Merit(self.f, self.recorded("weight", k - 1), multipliers, self.settings)

    def _minimiser(self, state: State, k: int) -> Form:
        stop, points = penalty.minimise(self._merit(state, k), state["x"], self.settings)
        return Form(state["x"] if stop.status == "unbounded" else points[-1].x)

    def _estimates(self, state: State, k: int) -> Form:
        if state["x"] is state["last_x"]:  # the penalty function had no minimum
            return Form(state["multipliers"])
        found = penalty.new_multipliers(self._merit(state, k), state["x"], self.settings)[0]
        return Form(Vector(found))

    def makers(self, state: State, name: str, k: int, page: Page) -> list[Maker]:
        if k > 0 and name in self.carried:
            return [lambda: (self._minimiser if name == "x" else self._estimates)(state, k)]
        return super().makers(state, name, k, page)
