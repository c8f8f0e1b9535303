"""The answer of `fit`."""

from __future__ import annotations

from typing import Any

from symopt.arithmetic.system import Arithmetic
from symopt.codegen.fitting.fit import Fit
from symopt.explain import maths
from symopt.explain.expressions import name_of
from symopt.explain.story import Story

_DIGITS = 8


def _rounded(value: float | None, story: Story, digits: int = _DIGITS) -> Any:
    if value is None:
        return "—"
    number = Arithmetic("float").number(value)
    if story.style.decimals is not None:
        return story.values.decimal(number)
    return story.values.decimal(number, digits)


def _tell_ending(result: Fit, story: Story) -> None:
    attempt, names = result._attempt, result._model.names
    if result.status == "singular-hessian":
        loose = (name_of(names[index]) for index in attempt.end.undetermined)
        story.say("fit.undetermined", names=maths.listed(loose))
    elif attempt.is_saddle:
        story.say("fit.saddle")
    elif result.status in ("converged", "step-limit"):
        method = story.line(f"fit.method.{attempt.method}")
        story.say(f"fit.{result.status}", count=attempt.steps, method=method)
    else:
        story.say("fit.failed", count=attempt.steps)


def tell(result: Fit, story: Story) -> None:
    model = result._model
    rows, freedom = len(model.table.rows), len(model.table.rows) - len(model.names)
    story.e_is_taken = "e" in (*model.names, *model.table.columns)
    story.heading("fit.model")
    story.equation(story.expression(model.left), ("=", story.expression(model.right)))
    story.say("fit.data", count=rows, columns=maths.listed(map(name_of, model.table.columns)))
    if model.table.lines_above:
        story.say("fit.lines-above", count=model.table.lines_above)
    story.heading("fit.result")
    _tell_ending(result, story)
    values = "fit.estimate" if result.success else "fit.last-value"
    story.table(
        [story.line(key) for key in ("fit.parameter", values, "fit.standard-error")],
        [
            [
                name_of(name),
                _rounded(value, story),
                _rounded(result.standard_errors[name], story, 5),
            ]
            for name, value in result.parameters.items()
        ],
    )
    story.say("fit.rss", rss=_rounded(result.rss, story))
    if result.success and freedom:
        deviation = _rounded((result.rss / freedom) ** 0.5, story, 5)
        story.say("fit.deviation", deviation=deviation, count=freedom)
    elif result.success:
        story.say("fit.no-freedom")


def data(result: Fit) -> dict[str, Any]:
    errors = result.standard_errors.items()
    return {
        "parameters": {name: repr(value) for name, value in result.parameters.items()},
        "standard_errors": {name: None if e is None else repr(e) for name, e in errors},
        "rss": repr(result.rss),
        "status": result.status,
        "success": result.success,
        "rows": len(result.residuals),
    }
