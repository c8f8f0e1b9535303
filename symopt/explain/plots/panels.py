"""Which pictures each kind of result has: `of_<its _answer>` gives them by kind."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from symopt.calculus.function import Function
from symopt.errors import InputError
from symopt.explain.plots.canvas import Panel
from symopt.explain.plots.convergence import draw_convergence, draw_race
from symopt.explain.plots.fitted import panels_of_fit
from symopt.explain.plots.line import draw_line_search
from symopt.explain.plots.path import (
    draw_path,
    draw_paths,
    draw_points,
    draw_weight_path,
    points_of,
)
from symopt.explain.plots.region import Model, draw_subproblem
from symopt.explain.plots.sampling import LARGEST, floats, sampled

Panels = dict[str, Panel]


def _need_numbers(parameters: Any) -> None:
    if parameters:
        raise InputError("a free parameter cannot be plotted; give it a value with --let")


def _can_be_drawn(*values: Any) -> bool:
    return all(np.abs(floats([value])).max() < LARGEST for value in values)


def _step(solution: Any, k: int) -> Panel | None:
    facts = solution._run.record.iterations[k].facts
    if "direction" not in facts or not _can_be_drawn(facts["direction"], facts["gradient"]):
        return None
    if "model_matrix" in facts and _can_be_drawn(facts["model_matrix"], facts["radius"]):
        parts = facts["gradient"], facts["model_matrix"], facts["radius"]
        return partial(
            draw_subproblem, Model(*parts, [facts["direction"]], solution._run.settings, k)
        )
    if "step" in facts and _can_be_drawn(facts["x"], facts["f"], facts["step"]):
        return partial(draw_line_search, solution, k)
    return None


def of_solution(solution: Any) -> Panels:
    _need_numbers(solution._run.arithmetic.parameters)
    found: dict[str, Panel | None] = {
        "path": partial(draw_path, solution) if len(points_of(solution)) else None,
        "convergence": partial(draw_convergence, solution)
        if len(solution._run.record.iterations) > 1
        else None,
        "step": _step(solution, 0),
    }
    return {kind: panel for kind, panel in found.items() if panel is not None}


def of_contest(contest: Any) -> Panels:
    for solution in contest.solutions:
        _need_numbers(solution._run.arithmetic.parameters)
    drawable = all(len(points_of(solution)) for solution in contest.solutions)
    paths: Panels = {"path": partial(draw_paths, contest)} if drawable else {}
    return paths | {"convergence": partial(draw_race, contest)}


def of_subproblem(found: Any) -> Panels:
    _need_numbers(found._arithmetic.parameters)
    steps = [d for d in (found._step.d, found._step.other) if d is not None]
    model = Model(found._g, found._B, found._radius, steps, found._settings)
    return {"step": partial(draw_subproblem, model)} if _can_be_drawn(*model[:3]) else {}


def _of_points(problem: Any, points: list[tuple[str, Any]], curves: Sequence[Any] = ()) -> Panels:
    _need_numbers(problem._statement.parameters)
    points = [(key, x) for key, x in points if _can_be_drawn(x)]
    groups = {key: floats([x for own, x in points if own == key]) for key, _ in points}
    return {"path": partial(draw_points, problem, groups, curves)}


def of_analysis(analysis: Any) -> Panels:
    samples = (sample for family in analysis.families for sample in family.samples)
    _need_numbers(analysis.problem._statement.parameters)
    points = [
        (each.point, each.x) for each in (*analysis.points, *samples, *analysis.irregular_points)
    ]
    curves = [family.equations[0] for family in analysis.families if len(family.equations) == 1]
    return _of_points(analysis.problem, points, curves)


def of_weight_path(found: Any) -> Panels:
    best = found._best
    if best is None:
        return {}
    _need_numbers(
        (best.x.free_symbols | found.problem.function.expression.free_symbols)
        - {found._weight, *found.problem.function.variables}
    )
    weights = float(best.valid[-1].low) * 1.25 + np.geomspace(1, 1000, 60)
    curve = np.column_stack(
        [sampled(Function(x, (found._weight,)), weights[:, None]) for x in best.x]
    )
    if not np.isfinite(curve).all():
        return {}
    return {"path": partial(draw_weight_path, found, curve, floats([best.limit]))}


def of_problem(problem: Any) -> Panels:
    return _of_points(problem, [])


def of_derivation(found: Any) -> Panels:
    return _of_points(found.problem, [("given", found._at["x"])] if found._at else [])


of_fit = panels_of_fit


def step_of(solution: Any, iteration: Any, first: int) -> Panel:
    """The step picture of an iteration, which the answer counts from `first`."""
    count = len(solution._run.record.iterations)
    numbers = [str(k + first) for k in range(count)]
    panel = _step(solution, numbers.index(str(iteration))) if str(iteration) in numbers else None
    if panel is None:
        last = max(k for k in range(count) if _step(solution, k))
        raise InputError(
            "a whole number from {least} to {most} is needed", least=first, most=last + first
        ).about("--plot-iteration")
    return panel
