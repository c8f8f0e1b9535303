"""One line search: φ, its tangent at 0, the Armijo line and the steps that were tried."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from symopt.explain.answers.solution import choose_letters
from symopt.explain.plots.canvas import BLUE, GREEN, GREY, INK, RED, Sketch
from symopt.explain.plots.sampling import Array, floats, sampled
from symopt.explain.plots.view import value_range, without_jumps
from symopt.record import Note

if TYPE_CHECKING:
    from symopt.driver.solution import Solution

_SAMPLES = 401
_FARTHEST_TRIAL = 4.2  # times the step taken; beyond it the dip would be too small to see


def draw_line_search(solution: Solution, k: int, sketch: Sketch) -> None:
    axes, iteration = sketch.axes, solution._run.record.iterations[k]
    choose_letters(solution, sketch.story)
    x, d, g = (floats(iteration.facts[name]) for name in ("x", "direction", "gradient"))
    step, start, slope = float(iteration.facts["step"]), float(iteration.facts["f"]), float(g @ d)

    def phi(steps: Array) -> Array:
        return sampled(solution.problem.minimised, x + steps[:, None] * d)

    notes = (e for e in iteration.entries if isinstance(e, Note) and e.key == "trial")
    trials = np.array([t for note in notes if (t := float(note.data["t"])) != step])
    trials = trials[trials <= _FARTHEST_TRIAL * step] if step else trials
    far = max([2.2 * abs(step), *(1.1 * trials)]) or 1.0
    steps = np.linspace(0, far, _SAMPLES) - far * (step < 0)
    values, taken = phi(steps), phi(np.array([step]))
    low, high = value_range(values, np.array([start, *taken]))
    axes.plot(steps, without_jumps(values, high - low), color=BLUE, label=sketch.symbol("φ(λ)"))
    axes.plot(steps, start + slope * steps, ":", c=GREY, lw=1.2, label=sketch.words("plot.tangent"))
    if hasattr(solution._run.settings, "c1"):
        armijo = start + float(solution._run.settings.c1) * slope * steps
        axes.plot(steps, armijo, "--", color=GREEN, lw=1.3, label=sketch.words("plot.armijo"))
        look = {"fc": GREEN, "alpha": 0.09, "label": sketch.words("plot.sufficient")}
        axes.fill_between(steps, low, high, values <= armijo, **look)
    if len(trials):
        # A trial whose value is off the scale, or undefined, sits on the top edge.
        look = {"ms": 7, "mew": 1.6, "clip_on": False, "label": sketch.words("plot.rejected")}
        axes.plot(trials, np.maximum(np.fmin(phi(trials), high), low), "x", color=INK, **look)
    sketch.story.set_index("k", k)
    label = sketch.words("plot.step", step=sketch.value(iteration.facts["step"]))
    axes.plot([step], taken, "o", color=RED, ms=7, label=label)
    negated = "−" * solution.problem.maximise
    axes.set(xlim=(steps[0], steps[-1]), ylim=(low, high))
    axes.locator_params(nbins=5)
    axes.set_title(sketch.words("plot.title.line-search"))
    axes.set_ylabel(sketch.symbol(f"φ(λ) = {negated}f(x^{{(k)}} + λd_k)", k))
    axes.set_xlabel(sketch.symbol("λ"))
