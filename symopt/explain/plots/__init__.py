"""Pictures of results. matplotlib is imported only when one is drawn."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from symopt.errors import InputError, choose
from symopt.explain.document import Block, Picture
from symopt.explain.style import Style
from symopt.files import check_writable, write_safely

KINDS = ("path", "convergence", "step")
_SUFFIXES = (".png", ".svg", ".pdf")


def check_request(file: Any, kind: Any, iteration: Any) -> None:
    """Whatever can be checked before there is a result."""
    if file is not None:
        if Path(file).suffix.lower() not in _SUFFIXES:
            raise InputError("the file name must end in .png, .svg or .pdf").about("--plot")
        check_writable(Path(file))
    try:
        if kind is not None:
            choose(kind, KINDS)
    except InputError as error:
        raise error.about("--plot-kind") from None
    if iteration is not None and kind not in (None, "step"):
        raise InputError(
            "{option} is not an option of {method}",
            option="--plot-iteration",
            method=f"--plot-kind {kind}",
        )


def plot(result: Any, file: Any, kind: Any, iteration: Any, choices: dict[str, Any]) -> Any:
    style = Style.of(choices)
    check_request(file, kind, iteration)
    from symopt.explain.plots.canvas import figure_of
    from symopt.explain.plots.panels import panels_of

    panels = panels_of(result, style, iteration)
    if not panels:
        raise InputError("this result has no plot").about("--plot")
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
    from symopt.explain.plots.canvas import figure_of
    from symopt.explain.plots.panels import panels_of

    try:
        panels = panels_of(result, style)
    except InputError:
        return []
    figures = (figure_of([panel], style) for panel in panels.values())
    return [Picture(figure.inline_svg(), figure.axes[0].get_title()) for figure in figures]
