"""A fit's data with the fitted values, and its residuals."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from symopt.explain.plain import plain
from symopt.explain.plots.canvas import BLUE, GREY, RED, Panel, Sketch, shortened

_MOST_POINTS = 2000


def _abscissa(result: Any, sketch: Sketch) -> tuple[Any, Any]:
    """The one predictor, or else the row numbers; and the rows to draw, in rising order."""
    model = result._model
    predictors = [symbol for symbol in model.columns if model.right.has(symbol)]
    is_single = len(predictors) == 1
    values = model.columns[predictors[0]] if is_single else np.array(model.table.rows)
    sketch.axes.set_xlabel(predictors[0].name if is_single else sketch.words("fit.plot-row"))
    rows = np.argsort(values, kind="stable")[:: -(-len(values) // _MOST_POINTS)]
    return values[rows], rows


def _draw_fit(result: Any, sketch: Sketch) -> None:
    x, rows = _abscissa(result, sketch)
    left = result._model.observed(list(result.parameters.values()), rows)
    sketch.axes.plot(x, left, "o", c=BLUE, label=sketch.words("fit.plot-data"))
    sketch.axes.plot(x, left - result.residuals[rows], c=RED, label=sketch.words("fit.plot-fit"))
    sketch.axes.set_ylabel(shortened(plain(sketch.story.expression(result._model.left))))
    sketch.axes.set_title(sketch.words("fit.plot-title"))


def _draw_residuals(result: Any, sketch: Sketch) -> None:
    x, rows = _abscissa(result, sketch)
    sketch.axes.axhline(0, c=GREY, lw=1)
    sketch.axes.plot(x, result.residuals[rows], "o", c=BLUE)
    sketch.axes.set_title(sketch.words("fit.plot-residuals"))


def panels_of_fit(result: Any) -> dict[str, Panel]:
    return {"fit": partial(_draw_fit, result), "residuals": partial(_draw_residuals, result)}
