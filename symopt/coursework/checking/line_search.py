"""The quantities of the line-search methods, from the methods' own direction and step rules."""

from __future__ import annotations

from copy import copy
from dataclasses import replace
from functools import cache, partial
from types import SimpleNamespace
from typing import Any

from symopt.arithmetic.arrays import Vector
from symopt.coursework.checking import side_routes, side_work
from symopt.coursework.checking.agreement import rounded
from symopt.coursework.checking.scales import scales_between
from symopt.coursework.checking.slips import slipped
from symopt.coursework.checking.working import Form, Maker, Missing, Page, State, Working, attempted
from symopt.formulas.conjugate import (
    conjugate_direction,
    fletcher_reeves,
    inner_step,
    polak_ribiere,
)
from symopt.formulas.derived import gradient_step, model_step
from symopt.formulas.descent import curvature_along, gradient_norm, next_point, slope_along
from symopt.formulas.quasi_newton import gradient_change, point_change, quasi_newton_direction
from symopt.methods.control import Point
from symopt.methods.directions import ConjugateGradients
from symopt.methods.quasi_newton import LimitedMemory, QuasiNewton


def _with(settings: SimpleNamespace, **changes: Any) -> SimpleNamespace:
    return SimpleNamespace(**{**vars(settings), **changes})


def _is_zero(vector: Vector) -> bool:
    return all(entry.vanishes for entry in vector)


def _reciprocal(scale: Any) -> Any:
    return scale if isinstance(scale, int) else 1 / scale


class LineSearchWorking(Working):
    """A state keeps the direction at its own length, and the writer's factor as `scale`."""

    follows_mistakes = True

    def quantities(self) -> tuple[list[str], set[str]]:
        rule = self.settings.direction
        own = ["beta"] if rule is ConjugateGradients else []
        own += ["s", "y"] if issubclass(rule, QuasiNewton | LimitedMemory) else []
        own += ["H", "H_inverse"] if issubclass(rule, QuasiNewton) else []
        names = ["x", "f", "gradient", "gradient_norm", "gTg", "hessian", "hessian_inverse", *own]
        if "H" in own:
            names[-2:-2] = side_work.OF_THE_UPDATE
        along = ["gTd", *([] if "H" in own else ["gTHg"]), "Hd", "dTHd", *side_work.IN_THE_STEP]
        carried = {"x", "gradient", "direction", "step", *own} - {"H_inverse"}
        if self.is_quadratic or "newton" in self.plan.method or self.plan.line_search == "model":
            carried.add("hessian")
        return [*side_work.FORMULAS, *names, "direction", *along, "step"], carried

    def makers(self, state: State, name: str, k: int, page: Page) -> list[Maker]:
        if name in ("s", "y", "beta") and k == 0:
            return []
        match name:
            case "x" if k > 0:
                return [lambda: Form(next_point(state["x"], state["step"], state["direction"]))]
            case "gradient" if k > 0 and self.is_quadratic:
                return [*super().makers(state, name, k, page), lambda: self._recurrence(state)]
            case "s":
                return [
                    lambda: Form(point_change(state["x"], state["last_x"])),
                    lambda: Form(state["direction"] * state["step"], shortcut="move"),
                ]
            case "y":
                return [lambda: Form(gradient_change(state["gradient"], state["last_gradient"]))]
            case "beta":
                return self._betas(state)
            case "H":
                return [lambda: Form(self._matrix(state, k))]
            case "direction":
                return self._directions(state)
            case "trial_point":
                return [lambda: Form(Vector([*state["x"], *self.factor(state, "direction")]))]
            case "phi":
                return side_routes.phis(self, state)
            case "phi_derivative":
                return side_routes.phi_derivatives(self, state)
            case "step":
                return self._steps(state, page)
        return super().makers(state, name, k, page)

    def forms(self, state: State, name: str, k: int, page: Page) -> list[Form]:
        forms = super().forms(state, name, k, page)
        if (
            name != "direction"
            or name not in page
            or any(page[name].agrees(f.value) for f in forms)
        ):
            return forms
        rescaled = (partial(self._rescaled, state, form, k, page) for form in forms)
        return [*forms, *attempted(rescaled)]

    def _objective(self, state: State) -> Any:
        """The objective, with the writer's Hessian."""
        f = copy(self.f)
        if "hessian" in state:
            vars(f)["hessian"] = lambda x: state["hessian"]
        return f

    def _part(self, state: State, kind: str, **changes: Any) -> Any:
        """A copy of the direction rule or the search, with what it remembers in this state."""
        f, options = self._objective(state), _with(self.settings, **changes)
        part = copy(state.get(f"{kind}_rule")) or getattr(options, kind)(f, options)
        part.f, part.options = f, options
        return part

    def _recurrence(self, state: State) -> Form:
        """Linear CG updates its residual rather than evaluating it."""
        moved = next_point(state["gradient"], state["step"], state["hessian"] * state["direction"])
        return Form(moved, shortcut="recurrence")

    def _betas(self, state: State) -> list[Maker]:
        def conjugating() -> Any:
            H, d = state["hessian"], state["direction"]
            return slope_along(state["gradient"], H * d) / curvature_along(d, H)

        def by(formula: Any) -> Any:
            return formula(state["gradient"], state["last_gradient"])

        def restart() -> Form | None:
            due = self.settings.restart and state["direction_rule"].count == self.settings.restart
            return Form(self.arithmetic.number(0)) if due else None

        ways: dict[str | None, Any] = {
            None: partial(by, self.settings.beta),
            "fletcher-reeves": partial(by, fletcher_reeves),
            "polak-ribiere": partial(by, polak_ribiere),
            "conjugating": conjugating,
            "gTg": lambda: state["gTg"] / state["last_gTg"],
        }

        def form(key: str | None, factor: Any) -> Form:
            return Form(ways[key](), factor, shortcut=key)

        # Beside a rescaled direction, the coefficient may be rescaled to fit it.
        scale = state.get("scale", 1)
        factors = [1] if isinstance(scale, int) else [1, 1 / scale]
        return [restart, *(partial(form, key, factor) for factor in factors for key in ways)]

    def _matrix(self, state: State, k: int) -> Any:
        rule = self._part(state, "direction")
        if k == 0:
            return rule.first_matrix(self._here(state))
        rule.W = state["H"]
        return rule.updated(state["s"], state["y"])

    def _direction(self, state: State) -> Form:
        """The rule runs as it is, but is handed the state's β, H, s and y."""
        here, rule = self._here(state), self._part(state, "direction", stop_rule="gradient")
        if isinstance(rule, ConjugateGradients) and rule.last is not None:
            rule.last = state["last_gradient"], state["direction"]
            rule.options.beta = lambda g, last_g: state["beta"]
        elif isinstance(rule, QuasiNewton) and rule.last is None:
            rule.options.h0 = state["H"]
        elif isinstance(rule, QuasiNewton | LimitedMemory) and rule.last is not None:
            rule.last = Point(here.x - state["s"], None, here.g - state["y"])
            vars(rule)["updated"] = lambda s, y: state["H"]
        d = rule.direction(here, gradient_norm(here.g))
        vars(rule).pop("updated", None)
        kept = {"H": rule.W} if isinstance(rule, QuasiNewton) else {}
        return Form(d, memory={"direction_rule": rule, **kept})

    def _directions(self, state: State) -> list[Maker]:
        def unguarded() -> Form | None:
            """A writer who went wrong does not restart where the direction leads uphill."""
            g, form = state["gradient"], self._direction(state)
            if "H" in state:
                plain = quasi_newton_direction(state["H"], g)
            else:
                plain = conjugate_direction(g, state["beta"], state["direction"])
            return replace(form, value=plain, shortcut="unguarded")

        guarded = "H" in state or "beta" in state
        return [partial(self._direction, state), *([unguarded] if guarded else [])]

    def _searched(self, state: State, *, whole_line: bool = False) -> Form:
        here, d = self._here(state), state["direction"]
        slope = slope_along(here.g, d)
        if not whole_line and self.settings.needs_descent and slope > 0:
            raise Missing
        search = self._part(state, "search", **({"whole_line": True} if whole_line else {}))
        t = search.step(here, d, slope)[0]
        step = self.arithmetic.number(t)
        return Form(step, shortcut="whole" if whole_line else None, memory={"search_rule": search})

    def _acceptable(self, state: State, page: Page) -> Form | None:
        """The Wolfe conditions allow many steps, and the writer may take any."""
        here, d, search = self._here(state), state["direction"], self._part(state, "search")
        t, slope = page["step"].value * state["scale"], slope_along(here.g, d)
        x = next_point(here.x, t, d)
        holds = t > 0 and search.decrease_test(here, d, slope, t, x, self.f.value(x))
        holds = holds and search.curvature_test(slope, slope_along(self.f.gradient(x), d))
        return Form(t, remark="wolfe") if holds else None

    def _steps(self, state: State, page: Page) -> list[Maker]:
        if not {"gradient", "direction"} <= state.keys() or _is_zero(state["gradient"]):
            return []
        g, d, rule = state["gradient"], state["direction"], self.plan.line_search
        ways: list[Maker] = [partial(self._searched, state)]
        if rule in ("wolfe", "strong-wolfe") and "step" in page:
            ways.append(partial(self._acceptable, state, page))
        if rule in ("exact", "model") and "hessian" in state:
            H = state["hessian"]
            if rule == "model" or self.is_quadratic:
                ways += [
                    lambda: Form(model_step(g, H, d), shortcut="model"),
                    lambda: Form(gradient_step(g, H), shortcut="gradient"),
                    lambda: Form(inner_step(g, curvature_along(d, H)), shortcut="linear-cg"),
                ]
        if rule in ("exact", "model"):
            ways += side_routes.steps(self, state)
        if rule == "exact" and not self.is_quadratic and slope_along(g, d) > 0:
            ways.append(partial(self._searched, state, whole_line=True))

        def to_scale(make: Maker) -> Form | None:
            form = make()
            return form and replace(form, factor=_reciprocal(state["scale"]))

        return [partial(to_scale, make) for make in ways]

    def _rescaled(self, state: State, form: Form, k: int, page: Page) -> Form | None:
        """The direction at the writer's length, unless the step shows that to be a mistake."""
        written, step = page["direction"], page.get("step")
        plain = cache(lambda: self.forms(self.after(state, "direction", form), "step", k, {}))
        implied = attempted(
            [lambda: step and rounded(plain()[0].value) / step.value if plain() else None]
        )
        fallback = None
        for scale in scales_between(form.value, written, implied):
            scaled = replace(form, factor=scale, remark="rescaled")
            fallback = fallback or scaled
            for taken in [scaled, replace(scaled, value=written.value / scale)] if step else []:
                steps = self.forms(self.after(state, "direction", taken), "step", k, page)
                if step and any(step.agrees(each.shown) for each in steps):
                    return scaled
        if fallback is None or self.plan.line_search not in ("exact", "model"):
            return None
        keeps_the_step = step and any(step.agrees(each.value) for each in plain())
        is_slip = any(written.agrees(value) for _, value in slipped(self, state, "direction"))
        return None if keeps_the_step or is_slip else fallback
