"""The answer of `derive`."""

from __future__ import annotations

from typing import Any

from symopt.arithmetic.budget import MOST_WRITTEN, written_size
from symopt.driver.derive import Derivation
from symopt.errors import InputError
from symopt.explain.answers import problem as opening
from symopt.explain.calls import vector_notation
from symopt.explain.entries import Scene, tell_entries
from symopt.explain.notes.general import tell_value
from symopt.explain.numbers import json_value
from symopt.explain.plain import plain
from symopt.explain.story import Step, Story
from symopt.formulas import derived
from symopt.formulas.descent import newton_direction, squared_decrement
from symopt.record import Note

_LONGEST_FORMULA = 600  # characters
_MOST_VARIABLES = 12


def _general(story: Story, expression: Any) -> Step:
    letters = {
        derived.t: story.math("λ"),
        **{s: story.math(s.name) for s in (derived.g, derived.d, derived.H)},
    }
    return "=", vector_notation(story, expression, letters)


def _particular(story: Story, value: Any) -> list[Step]:
    """A formula in the problem's own variables, if there is one of readable length."""
    is_long = value is None or (
        written_size(value) > _LONGEST_FORMULA and not story.style.all_steps
    )
    math = None if is_long else story.expression(value)
    return (
        [("=", math)]
        if math and (len(plain(math)) <= _LONGEST_FORMULA or story.style.all_steps)
        else []
    )


def _tell_steps(derivation: Derivation, story: Story) -> None:
    quadratic = derivation.problem.function.quadratic is not None
    story.heading("heading.steps")
    story.say("derive.model-exact" if quadratic else "derive.model")
    story.equation(derived.model_change.symbol, _general(story, derived.model_change.expression))
    small = len(derivation.problem.variables) <= _MOST_VARIABLES
    cases = {
        "gradient": derived.along_gradient,
        "unit": derived.along_unit_gradient,
        "any": derived.along_any,
    }
    for name, line in cases.items():
        story.say(f"derive.along-{name}")
        story.equation("φ(λ) − φ(0)", _general(story, line.change))
        story.equation("φ′(λ)", _general(story, line.derivative), ("=", story.math("0")))
        own = _particular(story, derivation._gradient_step) if name == "gradient" and small else []
        story.equation("λ", _general(story, line.step), *own)
    story.say("derive.minimum-if")
    story.heading("heading.stable")
    story.say("derive.stable" if quadratic else "derive.stable-locally")
    story.equation("λ_{max}", _general(story, derived.largest_stable_step.expression))
    for entry in derivation._spectrum.opening:
        if isinstance(entry, Note) and entry.key == "definiteness":
            key = (
                "derive.definite"
                if entry.data["kind"] == "positive-definite"
                else "derive.not-definite"
            )
            story.say(key, kind=story.line(f"matrix.{entry.data['kind']}"))
        else:
            tell_entries(Scene(story), [entry])


def _tell_newton(derivation: Derivation, story: Story) -> None:
    step, decrement = derivation._newton or (None, None)
    story.heading("heading.newton")
    story.say("derive.newton")
    story.equation("d", _general(story, newton_direction.expression), *_particular(story, step))
    story.say("derive.decrement")
    story.equation(
        "δ^2", _general(story, squared_decrement.expression), *_particular(story, decrement)
    )


def tell(derivation: Derivation, story: Story) -> None:
    problem = derivation.problem
    function = problem.minimised
    opening.tell_statement(problem, story)
    story.letters["λ"] = story.style.step_letter
    story.heading("heading.derivatives")
    opening.turn_to_minimum(problem, story)
    opening.tell_derivatives(problem, story)
    if function.quadratic is not None and len(function.variables) <= _MOST_VARIABLES:
        story.say("derive.quadratic")
        for name, value in function.quadratic._asdict().items():
            story.state(name, value)
    _tell_steps(derivation, story)
    _tell_newton(derivation, story)
    if at := derivation._at:
        scene = Scene(story, function)
        story.set_index("k", 0)
        story.heading("heading.at-point")
        story.state("x^{(k)}", at["x"])
        tell_value(scene, "f(x^{(k)})", None, function.expression, at["x"], at["f"])
        tell_value(scene, "g_k", "∇f(x^{(k)})", function.gradient, at["x"], at["gradient"])
        tell_entries(scene, derivation._at_point.opening)


def data(derivation: Derivation) -> dict[str, Any]:
    if not derivation._at and written_size(derivation.problem.function.hessian) > MOST_WRITTEN:
        raise InputError(
            "the Hessian passes the limit of {limit} numbers and names; give --at",
            limit=MOST_WRITTEN,
        )
    point = {name: json_value(derivation._value(name)) for name in ("x", "f") if derivation._at}
    return {
        **opening.data(derivation.problem),
        **point,
        "gradient": json_value(derivation.gradient),
        "hessian": json_value(derivation.hessian, matrix=True),
        "step": json_value(derivation.step),
        "assumptions": [json_value(each) for each in derivation._arithmetic.signs.stated()],
    }
