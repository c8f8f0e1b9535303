"""Pictures of results. matplotlib is imported only when one is drawn."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from symopt.errors import InputError, choose
from symopt.explain.document import Block, Picture
from symopt.explain.style import Style
from symopt.files import check_writable, write_safely

KINDS = ("path", "convergence", "step")
_KINDS_OF_A_FIT = ("fit", "residuals")
_DRAWN = (
    "solution",
    "contest",
    "subproblem",
    "analysis",
    "weight_path",
    "problem",
    "derivation",
    "fit",
)
_SUFFIXES = (".png", ".svg", ".pdf")


def check_request(file: Any, kind: Any, iteration: Any) -> None:
    """Whatever can be checked before there is a result."""
    if file is not None:
        if Path(file).suffix.lower() not in _SUFFIXES:
            raise InputError("the file name must end in .png, .svg or .pdf").about("--plot")
        check_writable(Path(file))
    try:
        if kind is not None:
            choose(kind, KINDS + _KINDS_OF_A_FIT)
    except InputError as error:
        raise error.about("--plot-kind") from None
    if iteration is not None and kind not in (None, "step"):
        raise InputError(
            "{option} is not an option of {method}",
            option="--plot-iteration",
            method=f"--plot-kind {kind}",
        )


def _panels_of(result: Any) -> dict[str, Any]:
    if result._answer not in _DRAWN:
        return {}
    from symopt.explain.plots import panels

    return dict(getattr(panels, f"of_{result._answer}")(result))


def plot(result: Any, file: Any, kind: Any, iteration: Any, choices: dict[str, Any]) -> Any:
    style = Style.of(choices)
    check_request(file, kind, iteration)
    from symopt.explain.plots.canvas import figure_of
    from symopt.explain.plots.panels import step_of

    panels = _panels_of(result)
    if not panels:
        raise InputError("this result has no plot").about("--plot")
    if iteration is not None:
        if result._answer != "solution" or "step" not in panels:
            raise InputError("this result has no iteration to plot").about("--plot-iteration")
        panels["step"] = step_of(result, iteration, style.first_index)
    if kind is not None and kind not in panels:
        raise InputError(
            "this result has no {kind} plot (choose from {choices})",
            kind=kind,
            choices=", ".join(panels),
        ).about("--plot-kind")
    figure = figure_of(list(panels.values()) if kind is None else [panels[kind]], style)
    if file is not None:
        write_safely(Path(file), figure.encoded(Path(file).suffix.lower()[1:]))
    return figure


def pictures_of(result: Any, style: Style) -> list[Block]:
    """The result's pictures as blocks of a document; none where it cannot be drawn."""
    try:
        panels = _panels_of(result)
    except InputError:
        return []
    if not panels:
        return []
    from symopt.explain.plots.canvas import figure_of

    figures = (figure_of([panel], style) for panel in panels.values())
    return [Picture(figure.inline_svg(), figure.axes[0].get_title()) for figure in figures]
