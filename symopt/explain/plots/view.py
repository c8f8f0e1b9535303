"""The line or plane that a picture shows, with contours, constraints and labelled points on it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.patheffects import withStroke

from symopt.calculus.problem import Problem
from symopt.explain import maths
from symopt.explain.expressions import name_of
from symopt.explain.plain import plain
from symopt.explain.plots.canvas import AMBER, GREEN, GREY, INK, PURPLE, SHAPE, Sketch, shortened
from symopt.explain.plots.sampling import Array, sampled

_SAMPLES_ON_A_LINE, _SAMPLES_ON_A_SIDE = 601, 161
_MARGIN = 0.16
_BANDS = 12
_SHADES = LinearSegmentedColormap.from_list("shades", ["#b4cde6", "#fbfcfe"])
_CONSTRAINT_COLOURS = (GREEN, PURPLE, AMBER)
_MOST_CONSTRAINTS_NAMED = 4
_LABELS_APART = 0.075  # of the picture's width
_HALO = [withStroke(linewidth=2.5, foreground="white", alpha=0.8)]


def principal_plane(points: Array) -> Array:
    """Two orthonormal rows that span the directions in which the points spread most."""
    spread = np.vstack([points - points[-1], np.zeros_like(points[:1])])
    basis: Array = np.linalg.svd(spread / (np.abs(spread).max() or 1), full_matrices=False)[2][:2]
    leading = basis[range(2), np.abs(basis).argmax(axis=1)]
    return basis * np.sign(leading)[:, None]


class View:
    """A window on the points given. Beyond two variables, it lies in a plane through the last."""

    def __init__(self, sketch: Sketch, points: Array, basis: Array | None = None) -> None:
        self.sketch, self.axes = sketch, sketch.axes
        size = points.shape[1]
        self.is_line, self.is_section = size == 1, size > 2
        self.origin = points[-1] if self.is_section else np.zeros(size)
        self.basis = np.eye(size)
        if self.is_section:
            self.basis = principal_plane(points) if basis is None else basis
        flat = self.flat(points)
        centre, spans = (flat.max(axis=0) + flat.min(axis=0)) / 2, np.ptp(flat, axis=0)
        shape = np.array([1, SHAPE])[: len(centre)]
        self.width = float((spans / shape).max()) * (1 + 2 * _MARGIN)
        scale = max(1e-90, float(np.abs(centre).max()))
        if self.width < 1e-11 * scale:  # a single point
            self.width = max(4, scale)
        low, high = centre - self.width * shape / 2, centre + self.width * shape / 2
        count = _SAMPLES_ON_A_LINE if self.is_line else _SAMPLES_ON_A_SIDE
        self.grid = np.meshgrid(*(np.linspace(a, b, count) for a, b in zip(low, high, strict=True)))
        self.points = self.origin + np.stack(self.grid, axis=-1) @ self.basis
        self.axes.set_xlim(low[0], high[0])
        self.axes.locator_params(nbins=6)
        if not self.is_line:
            self.axes.set_ylim(low[1], high[1])
            self.axes.set_aspect("equal")  # so that right angles look right
        self.height: Callable[[Array], Array] | None = None
        self._labelled: list[Array] = []

    def flat(self, points: Array) -> Array:
        return (points - self.origin) @ self.basis.T

    def placed(self, points: Array) -> Array:
        """Where points are drawn: in the plane, or for one variable on the graph."""
        if self.is_line and self.height is not None:
            return np.column_stack([points[:, 0], self.height(points)])
        return self.flat(points)

    def name_axes(self, names: Sequence[str], height: str) -> None:
        if self.is_section:
            names = [self.sketch.words(f"plot.{which}-direction") for which in ("first", "second")]
        self.axes.set_xlabel(shortened(names[0]))
        self.axes.set_ylabel(height if self.is_line else shortened(names[1]))

    def landscape(self, height: Callable[[Array], Array], through: Array, sign: int = 1) -> None:
        """The graph, or contours that darken towards the best values and pass `through` points."""
        self.height, values = height, height(self.points)
        finite = np.sort(sign * values[np.isfinite(values)])
        if self.is_line:
            self._graph(values, height(through))
        elif len(finite) and finite[0] < finite[-1]:
            # On a quadratic these quantiles give evenly spaced ellipses.
            levels = np.unique(np.quantile(finite, np.linspace(0, 1, _BANDS + 1) ** 2))
            shades = _SHADES(np.linspace(0, 1, len(levels) - 1))
            self.axes.contourf(*self.grid, sign * values, levels, colors=shades)
            lines = {"colors": "white", "linewidths": 0.6}
            self.level_lines(sign * values, levels[1:-1], **lines)
            if not self.is_section:
                own = _spread_out(sign * height(through), finite)
                self.level_lines(sign * values, own, colors=GREY, linewidths=0.6)

    def level_lines(self, values: Array, levels: Any, **look: Any) -> bool:
        """Draws those of the levels that the window holds; False if there is none."""
        finite = values[np.isfinite(values)]
        low, high = finite.min(initial=np.inf), finite.max(initial=-np.inf)
        inside = [level for level in np.unique(levels) if low < level < high]
        if inside:
            self.axes.contour(*self.grid, values, inside, **look)
        return bool(inside)

    def _graph(self, values: Array, marked: Array) -> None:
        low, high = value_range(values, marked)
        self.axes.set_ylim(low, high)
        self.axes.plot(self.grid[0], without_jumps(values, high - low), color=GREY)

    def problem(self, problem: Problem, through: Array) -> None:
        """The objective and the constraints. What they forbid is greyed out."""
        self.name_axes([plain(name_of(v.name)) for v in problem.variables], "f")
        sign = -1 if problem.maximise else 1
        self.landscape(lambda points: sampled(problem.function, points), through, sign)
        slack = np.full(self.grid[0].shape, np.inf)
        for index, constraint in enumerate(problem.constraints):
            values = sampled(constraint.function, self.points)
            colour = _CONSTRAINT_COLOURS[index % len(_CONSTRAINT_COLOURS)]
            if not constraint.is_equality:
                slack = np.minimum(slack, values)
            if self._boundary(values, colour) and index < _MOST_CONSTRAINTS_NAMED:
                left, right = map(self.sketch.story.expression, (constraint.left, constraint.right))
                relation = {"<=": "≤", ">=": "≥"}.get(constraint.relation, "=")
                label = plain(maths.row(left, maths.operator(relation), right))
                self.axes.plot([], [], color=colour, label=label)
        if (slack < 0).any():
            look = {"alpha": 0.28, "zorder": 1.5}
            if self.is_line:
                low, high = self.axes.get_ylim()
                self.axes.fill_between(self.grid[0], low, high, slack < 0, fc=GREY, **look)
            else:
                self.axes.contourf(*self.grid, slack, [np.nanmin(slack), 0], colors=GREY, **look)
            self.axes.fill([], [], fc=GREY, label=self.sketch.words("plot.infeasible"), **look)

    def _boundary(self, values: Array, colour: str) -> bool:
        if not self.is_line:
            return self.level_lines(values, [0], colors=colour, linewidths=1.8)
        signs = np.sign(values)
        crossings = self.grid[0][:-1][(signs[:-1] * signs[1:] < 0) | (signs[:-1] == 0)]
        for place in crossings:
            self.axes.axvline(place, color=colour)
        return len(crossings) > 0

    def mark(self, points: Array, mark: str, label: str | None, **look: Any) -> None:
        look = {"color": INK, "ms": 7, "zorder": 5, **look}
        self.axes.plot(*self.placed(points).T, ls="", marker=mark, label=label, **look)

    def label(self, point: Array, text: str, neighbours: Array) -> None:
        """Beside the point, on the side away from its neighbours; not where labels would crowd."""
        limits = np.array([self.axes.get_xlim(), self.axes.get_ylim()])
        spots = self.placed(np.vstack([point, neighbours]))
        here, *others = (spots - limits[:, 0]) / np.ptp(limits, axis=1) * [1, SHAPE]
        crowded = any(np.hypot(*(here - other)) < _LABELS_APART for other in self._labelled)
        if crowded or not np.isfinite(here).all():
            return
        self._labelled.append(here)
        away = sum((_unit(here - other) for other in others), np.array([0.01, 0.02]))
        offset = 13 * _unit(away)
        look = {"ha": "center", "va": "center", "path_effects": _HALO, "zorder": 6}
        self.axes.annotate(text, spots[0], offset, textcoords="offset points", **look)


def _spread_out(levels: Array, ordered: Array) -> list[float]:
    """The levels, without those whose contours would run close beside an earlier one's."""
    kept: dict[float, float] = {}
    for level, size in zip(
        levels, np.sqrt(ordered.searchsorted(levels) / len(ordered)), strict=True
    ):
        if all(abs(size - other) > 0.6 / _BANDS for other in kept):
            kept[size] = level
    return list(kept.values())


def _unit(vector: Array) -> Array:
    length = np.hypot(*vector)
    return vector / length if length > 0 else np.zeros(2)


def value_range(values: Array, marked: Array) -> tuple[float, float]:
    """Limits that show the marked values, and the rest of a graph short of its steep ends."""
    values, marked = values[np.isfinite(values)], marked[np.isfinite(marked)]
    if not len(values) and not len(marked):
        return -1, 1
    known = np.concatenate([values, marked])
    core = marked if len(marked) and np.ptp(marked) > 0 else np.quantile(known, [0.1, 0.9])
    core = np.concatenate([core, marked])
    reach = np.ptp(core)
    low, high = max(known.min(), core.min() - reach), min(known.max(), core.max() + reach / 2)
    margin = max(0.12 * (high - low), 1e-12 * abs(high)) or 1
    return float(low - margin), float(high + margin)


def without_jumps(values: Array, height: float) -> Array:
    """The graph is not joined up across a pole."""
    steps = np.diff(values, prepend=values[0], append=values[-1])
    turns = np.sign(steps)
    leaps = (
        (np.abs(steps[1:-1]) > height) & (turns[1:-1] != turns[:-2]) & (turns[1:-1] != turns[2:])
    )
    return np.where(np.append(leaps, False), np.nan, values)
