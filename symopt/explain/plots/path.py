"""The iterates over the contours of f: one run with its trust regions, or several runs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from symopt.calculus.function import Function
from symopt.explain.answers.contest import labels
from symopt.explain.plain import plain_line
from symopt.explain.plots.canvas import BLUE, COLOURS, GREY, INK, MARKS, RED, Sketch
from symopt.explain.plots.sampling import LARGEST, Array, floats, sampled
from symopt.explain.plots.view import View

if TYPE_CHECKING:
    from symopt.calculus.problem import Problem
    from symopt.driver.compare import Contest
    from symopt.driver.solution import Solution

_MOST_LABELS, _MOST_CONTOURS, _MOST_REGIONS, _MOST_INTERVALS = 5, 6, 10, 8
_MOST_TRIALS = 100
_SHOWN_OF_A_RUNAWAY = 5
_MOST_MARKS = 20
_POINT_MARKS = {
    "minimum": ("v", BLUE),
    "maximum": ("^", RED),
    "saddle": ("X", INK),
    "given": ("o", RED),
}


def points_of(solution: Solution) -> Array:
    """The iterates that can be drawn. Of a run that flies off, the first few tell the story."""
    points = floats(solution._run.column("x"))
    if solution.status in ("diverged", "unbounded"):
        points = points[:_SHOWN_OF_A_RUNAWAY]
    return points[np.logical_and.accumulate((np.abs(points) < LARGEST).all(axis=1))]


def _targets(solution: Solution) -> Array:
    """The stationary point that the run was making for, if one is known."""
    found = solution._ending.x
    points = floats([] if found is None else [found]).reshape(-1, len(solution.problem.variables))
    return points[(np.abs(points) < LARGEST).all(axis=1)]


def outline(basis: Array, radius: float, scaling: Any) -> Array:
    """The steps d on the edge ‖Dd‖ = Δ of a trust region, within the plane of `basis`."""
    angles = np.linspace(0, 2 * np.pi, 121 if len(basis) > 1 else 3)
    directions = np.column_stack([np.cos(angles), np.sin(angles)])[:, : len(basis)] @ basis
    lengths = np.linalg.norm(directions * (1 if scaling is None else floats(scaling)), axis=1)
    return radius * directions / lengths[:, None]  # type: ignore[no-any-return]


def _route(view: View, points: Array, label: str, index: int = 0) -> None:
    view.axes.plot(
        *view.placed(points).T,
        color=COLOURS[index % len(COLOURS)],
        marker=MARKS[index % len(MARKS)],
        ms=4.5 if len(points) <= _MOST_MARKS else 2.5,
        lw=1.1 if view.is_line or len(points) > _MOST_MARKS else 1.6,
        ls=":" if view.is_line else "-",
        label=label,
        zorder=4,
    )


def _title(view: View, key: str) -> None:
    which = "section" if view.is_section else "graph" if view.is_line else key
    view.axes.set_title(view.sketch.words(f"plot.title.{which}"))


def _regions(view: View, solution: Solution, tried: list[dict[str, Any]]) -> None:
    """The first regions, and every one whose step was rejected."""
    words, scaling = view.sketch.words, getattr(solution._run.settings, "scaling", None)
    some = len(tried) > _MOST_REGIONS
    region = words("plot.first-regions", count=_MOST_REGIONS) if some else words("plot.region")
    for k, facts in enumerate(tried):
        x, accepted = floats(facts["x"]), facts["accepted"]
        if "radius" in facts and not view.is_line and (k < _MOST_REGIONS or not accepted):
            edge = view.flat(x + outline(view.basis, float(facts["radius"]), scaling))
            if accepted:
                view.axes.plot(*edge.T, c=BLUE, lw=0.8, alpha=0.7, label=region)
            else:
                view.axes.plot(*edge.T, "--", c=GREY, lw=0.8)
        if not accepted:
            ends = view.placed(np.array([x, x + floats(facts["direction"])]))
            look = {"markevery": [1], "ms": 7, "mew": 1.6, "zorder": 4.5}
            view.axes.plot(*ends.T, "x--", c=INK, lw=1, label=words("plot.rejected"), **look)


def _intervals(view: View, intervals: Array) -> None:
    """Golden section's brackets, as a ladder under the graph."""
    low, high = view.axes.get_ylim()
    heights = low - (high - low) * 0.05 * np.arange(len(intervals))
    view.axes.set_ylim(heights[-1] - (high - low) * 0.06, high)
    label = view.sketch.symbol("[a_k, b_k]")
    view.axes.hlines(heights, *intervals.T, color=BLUE, lw=2.5, label=label)


def _trial_frame(solution: Solution, points: Array, tried: list[dict[str, Any]]) -> list[Array]:
    """Trial points and the first region, unless they would dwarf the path."""
    reach, frame = 2 * np.ptp(points, axis=0).max() or LARGEST, []
    for k, facts in enumerate(tried if points.shape[1] <= 2 else []):
        steps = floats([facts["direction"]])
        if k == 0 and "radius" in facts:
            ball = np.eye(points.shape[1]), float(facts["radius"]), solution._run.settings.scaling
            steps = np.vstack([steps, outline(*ball)])
        frame.append(points[k] + steps[np.abs(steps).max(axis=1) <= reach])
    return frame


def draw_path(solution: Solution, sketch: Sketch) -> None:
    points, targets, run = points_of(solution), _targets(solution), solution._run
    facts = [iteration.facts for iteration in run.record.iterations[: len(points)]]
    tried = [each for each in facts[:_MOST_TRIALS] if "accepted" in each]
    intervals = floats(run.column("interval")[:_MOST_INTERVALS])
    frame = [intervals.reshape(-1, 1)] if len(intervals) else _trial_frame(solution, points, tried)
    view = View(sketch, np.vstack([*frame, points, targets]))
    if view.is_line:
        view.problem(solution.problem, np.vstack([*frame, points, targets]))
    else:
        view.problem(solution.problem, points[: 0 if tried else _MOST_CONTOURS])
    _route(view, points, sketch.words("plot.accepted" if tried else "plot.iterates"))
    _regions(view, solution, tried)
    if len(intervals):
        _intervals(view, intervals)
    if len(targets):
        view.mark(targets, "*", sketch.symbol("x^*"), ms=12, mfc="white", zorder=3.5)
    for k, point in enumerate(points[:_MOST_LABELS]):
        view.label(point, sketch.symbol("x^{(k)}", k), points[max(0, k - 1) : k + 2])
    _title(view, "path")


def draw_paths(contest: Contest, sketch: Sketch) -> None:
    routes = [points_of(solution) for solution in contest.solutions]
    # A run that fails may leave the picture.
    pairs = zip(routes, contest.solutions, strict=True)
    frame = [route if s.status in ("converged", "step-limit") else route[:2] for route, s in pairs]
    view = View(sketch, np.vstack(frame[::-1]))
    view.problem(contest.problem, routes[0][:1])
    for index, (route, name) in enumerate(zip(routes, names_of(contest, sketch), strict=True)):
        _route(view, route, name, index)
    if all(np.array_equal(route[:1], routes[0][:1]) for route in routes):
        view.label(routes[0][0], sketch.symbol("x^{(k)}", 0), routes[0][:2])
    _title(view, "paths")


def names_of(contest: Contest, sketch: Sketch) -> list[str]:
    names = map(plain_line, labels(contest, sketch.story))
    return [" " * name.startswith("_") + name for name in names]  # matplotlib hides a _label


def draw_weight_path(found: Any, curve: Array, limit: Array, sketch: Sketch) -> None:
    """The minimisers of a penalty function as its weight grows."""
    view = View(sketch, np.vstack([curve, limit]))
    view.problem(found.problem, limit)
    label = sketch.words("plot.weight-path", weight=found._weight)
    view.axes.plot(*view.placed(curve).T, color=RED, lw=2.2, label=label, zorder=4)
    view.mark(limit, "*", sketch.words("plot.limit"), ms=12, mfc="white")
    _title(view, "contours")


def draw_points(
    problem: Problem, groups: dict[str, Array], curves: Sequence[Any], sketch: Sketch
) -> None:
    """The problem round some points, grouped by kind, and where the `curves` are 0."""
    size = len(problem.variables)
    points = np.vstack([np.zeros((0, size)), *groups.values()])
    last = points[-1] if len(points) else np.zeros(size)
    if len(points) > 1:  # with room for the curves that they lie on
        centre = points.mean(axis=0)
        reach = 0.1 if size > 2 else 0.9
        around = centre + reach * np.abs(points - centre).max() * _compass(size)
    else:
        around = last + (1.5 + np.abs(last).max() / 2) * _compass(size)
    view = View(sketch, np.vstack([around, points, last]))
    view.problem(problem, points)
    for curve in curves if size == 2 else []:
        values = sampled(Function(curve, problem.variables), view.points)
        if view.level_lines(values, [0], colors=INK, linestyles="--"):
            view.axes.plot([], [], "--", c=INK, label=sketch.words("plot.stationary-curve"))
    for kind, group in groups.items():
        mark, colour = _POINT_MARKS.get(kind, ("D", GREY))
        view.mark(group, mark, sketch.words(f"plot.point.{kind}"), color=colour, mec="white", ms=10)
    _title(view, "contours")


def _compass(size: int) -> Array:
    axes = np.eye(size)[:2]
    return np.vstack([axes, -axes])
