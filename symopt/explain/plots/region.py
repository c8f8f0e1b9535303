"""One trust-region subproblem: the model, the region, the Cauchy point and the dogleg path."""

from __future__ import annotations

from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from symopt.arithmetic.linear import cholesky
from symopt.arithmetic.system import HAND_OVER_DIGITS, Arithmetic
from symopt.explain.plots.canvas import BLUE, GREEN, GREY, RED, Sketch
from symopt.explain.plots.path import outline
from symopt.explain.plots.sampling import LARGEST, Array, floats
from symopt.explain.plots.view import View
from symopt.formulas import trust_region as formulas
from symopt.methods.regions import solve_subproblem
from symopt.methods.subproblems import Step, cauchy

_FARTHEST = 4  # radii; a Newton step beyond that is left outside the picture


class Model(NamedTuple):
    """A subproblem in a run's own numbers, with the step or steps that were found."""

    g: Any
    B: Any
    radius: Any
    steps: list[Any]
    settings: Any
    k: int | None = None


def _landmarks(model: Model) -> tuple[Array, Array | None]:
    """The Cauchy point and, where B ≻ 0, the dogleg path, by the methods' own formulas."""
    numbers, E = Arithmetic(HAND_OVER_DIGITS), model.settings.inverse_scaling
    g, B, radius = map(numbers.adopt, (model.g, model.B, model.radius))

    def found_by(solver: Any) -> Array:
        scaling = None if E is None else numbers.adopt(E)
        options = SimpleNamespace(subproblem=solver, inverse_scaling=scaling)
        return floats(solve_subproblem(g, B, radius, options).d)

    point, factors = found_by(cauchy), cholesky(B)
    if factors is None or not point.any():
        return point, None
    corner = found_by(lambda g, B, *_: Step(formulas.dogleg_corner(g, B), False))
    path = np.array([0 * point, corner, floats(formulas.full_step(g, factors))])
    return point, path if np.abs(path).max() < LARGEST else None


def _plane_of(vectors: Array) -> Array:
    """Orthonormal rows that span the first two independent vectors."""
    basis: list[Array] = []
    for vector in (*vectors, *np.eye(vectors.shape[1])):
        rest = vector - sum(vector @ unit * unit for unit in basis)
        if np.linalg.norm(rest) > 1e-8 * np.linalg.norm(vector):
            basis.append(rest / np.linalg.norm(rest))
    return np.array(basis[:2])


def _lies_in(basis: Array, points: Array) -> bool:
    return bool(np.abs(points @ basis.T @ basis - points).max() <= 1e-6 * np.abs(points).max())


def draw_subproblem(model: Model, sketch: Sketch) -> None:
    axes, words = sketch.axes, sketch.words
    g, B, steps = floats(model.g), floats(model.B), floats(model.steps)
    point, dogleg = _landmarks(model)
    legs = np.zeros((0, len(g))) if dogleg is None else dogleg
    basis = _plane_of(np.vstack([point, steps, legs])) if len(g) > 2 else np.eye(len(g))
    edge = outline(basis, float(model.radius), model.settings.scaling)
    near = legs[np.linalg.norm(legs, axis=1) <= _FARTHEST * np.linalg.norm(edge, axis=1).max()]
    origin = np.zeros((1, len(g)))
    view = View(sketch, np.vstack([edge, near, origin]), basis)
    view.name_axes(["d"] if view.is_line else ["d₁", "d₂"], "m(d)")
    through = np.vstack([steps[:1], origin]) if view.is_line else steps[:1]
    view.landscape(lambda d: d @ g + (d @ B * d).sum(axis=-1) / 2, through)
    look = {"fc": (1, 1, 1, 0.25), "ec": BLUE, "lw": 1.4, "label": words("plot.region")}
    if view.is_line:
        axes.axvspan(edge.min(), edge.max(), **look | {"fc": "#e6eef7", "zorder": 0})
    else:
        axes.fill(*view.flat(edge).T, zorder=2.5, **look)
    if dogleg is not None and _lies_in(basis, dogleg):
        if not view.is_line:
            axes.plot(
                *view.flat(dogleg).T, ".--", c=GREEN, lw=1.3, zorder=3, label=words("plot.dogleg")
            )
        view.mark(dogleg[2:], "*", words("plot.newton-step"), ms=11, mfc="white")
    view.mark(point[None], "s", words("plot.cauchy-point"), color=BLUE, mfc="white", ms=9, mew=1.4)
    for step in steps:
        ends = view.placed(np.vstack([origin, step]))
        look = {"marker": "o", "markevery": [1], "ms": 5.5, "zorder": 6}
        axes.plot(
            *ends.T, c=RED, lw=0 if view.is_line else 1.6, label=words("plot.solution"), **look
        )
    view.mark(origin, "+", None, color=GREY)
    sketch.story.set_index("k", model.k)
    title = words("plot.title.subproblem" if model.k is None else "plot.title.subproblem-of")
    axes.set_title(title + words("plot.title.in-a-plane") * view.is_section)
