"""The figure, its look and its labels. Nothing here touches pyplot or the user's settings."""

from __future__ import annotations

import hashlib
import io
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from typing import Any

import matplotlib.style
from matplotlib import font_manager
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from symopt.errors import display_width
from symopt.explain.plain import plain, plain_line
from symopt.explain.story import Story
from symopt.explain.style import Style

# Told apart by readers with any common colour blindness; the marks differ too, for print.
COLOURS = ("#c8401e", "#1763a6", "#12805c", "#8a4a9e", "#b07d00", "#3aa0c8", "#555555")
MARKS = "os^DvPX"
RED, BLUE, GREEN, PURPLE, AMBER = COLOURS[:5]
INK, GREY = "#1b1f24", "#6b7785"
SHAPE = 0.86  # the height of a panel's axes over their width
_WIDTH, _LEFT, _RIGHT, _ABOVE, _BELOW, _LEGEND_ROW = 3.4, 0.8, 0.2, 0.42, 0.62, 0.2  # inches
_LONGEST_LABEL = 46  # columns
_CHINESE_FONTS = (
    *("Noto Sans CJK SC", "Source Han Sans SC", "Noto Sans SC", "Microsoft YaHei", "PingFang SC"),
    *("Hiragino Sans GB", "SimHei", "WenQuanYi Micro Hei", "WenQuanYi Zen Hei", "Heiti TC"),
    *("Noto Sans CJK JP", "Arial Unicode MS", "Droid Sans Fallback"),
)
_LOOK = {
    "font.size": 10.5,
    "text.parse_math": False,  # names and labels stay text
    "text.color": INK,
    "axes.edgecolor": GREY,
    "axes.titlesize": 11,
    "axes.titlepad": 10,
    "axes.formatter.limits": (-3, 4),
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "lines.linewidth": 1.6,
    "lines.markersize": 4.5,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "legend.columnspacing": 1.2,
    "contour.negative_linestyle": "solid",
    "savefig.dpi": 150,
    "svg.hashsalt": "symopt",  # the same input gives the same file
}
_NO_DATES: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


@cache
def _chinese_fonts() -> list[str]:
    installed = set(font_manager.get_font_names())
    return [name for name in _CHINESE_FONTS if name in installed][:1]


@contextmanager
def _own_look() -> Iterator[None]:
    look: Any = _LOOK | {"font.family": ["DejaVu Sans", *_chinese_fonts()]}
    with matplotlib.style.context(["default", look]):
        yield


class Plot(Figure):
    """A figure that keeps its look whenever it is drawn, and that Jupyter displays."""

    def draw(self, renderer: Any) -> None:
        with _own_look():
            super().draw(renderer)

    def encoded(self, format: str) -> bytes:
        buffer = io.BytesIO()
        with _own_look():
            self.savefig(buffer, format=format, metadata=_NO_DATES.get(format))
        return buffer.getvalue()

    def inline_svg(self) -> str:
        """An element for a page: no links, no style sheet, and ids that no other figure has."""
        svg = self.encoded("svg").decode()
        svg = svg[svg.index("<svg") :]
        svg = re.sub(r"<(metadata|style)\b.*?</\1>|<!--.*?-->", "", svg, flags=re.DOTALL)
        svg = re.sub(r'<svg[^>]*(viewBox="[^"]*")[^>]*>', r'<svg \1 stroke-linejoin="round">', svg)
        svg = re.sub(r"(?<=\d\.\d\d)\d+(?= \s*[-\dA-Za-z\"])(?![^\"]*\))", "", svg)
        prefix = "p" + hashlib.sha256(svg.encode()).hexdigest()[:6]
        svg = re.sub(r'( id="|href="#|url\(#)', rf"\1{prefix}", svg)
        return re.sub(r"\s+", " ", svg).replace("> <", "><").strip()

    def _repr_png_(self) -> bytes:
        return self.encoded("png")


class Sketch:
    """One panel's axes, with the words and symbols of the answer for its labels."""

    def __init__(self, axes: Any, style: Style) -> None:
        self.axes = axes
        self.story = Story(style)

    def words(self, key: str, /, **values: Any) -> str:
        return plain_line(self.story.line(key, **values))

    def symbol(self, markup: str, k: int | None = None) -> str:
        self.story.set_index("k", k)
        return plain(self.story.math(markup))

    def value(self, number: Any) -> Any:
        """Short enough for a legend."""
        return self.story.values.show(number, room=9, digits=3)

    def legend(self) -> int:
        """It goes below, where it hides nothing. Gives its number of rows."""
        handles, labels = self.axes.get_legend_handles_labels()
        entries = dict(zip(map(shortened, labels), handles, strict=True))
        if not entries:
            return 0
        widths = list(map(display_width, entries))
        half = -(-len(widths) // 2)
        columns = 2 if max(widths[:half]) + max([0, *widths[half:]]) <= _LONGEST_LABEL else 1
        place = {"loc": "upper center", "bbox_to_anchor": (0.46, 0), "borderaxespad": 4.3}
        self.axes.legend(entries.values(), entries.keys(), ncols=columns, borderpad=0, **place)
        return half if columns == 2 else len(entries)


def shortened(label: str) -> str:
    label = "".join(c if c.isprintable() else " " for c in label)
    if display_width(label) <= _LONGEST_LABEL:
        return label
    fits = (n for n in range(_LONGEST_LABEL) if display_width(label[:n]) < _LONGEST_LABEL)
    return label[: max(fits)] + "…"


Panel = Callable[[Sketch], None]


def figure_of(panels: Sequence[Panel], style: Style) -> Plot:
    if style.lang == "zh" and not _chinese_fonts():
        warnings.warn("未找到中文字体（如 Noto Sans CJK），图中文字改用英文", stacklevel=2)
        style = replace(style, lang="en")
    with _own_look():
        figure = Plot()
        FigureCanvasAgg(figure)
        sketches = [Sketch(figure.add_axes((0, 0, 1, 1)), style) for _ in panels]
        for panel, sketch in zip(panels, sketches, strict=True):
            panel(sketch)
        below = _BELOW + _LEGEND_ROW * max(sketch.legend() for sketch in sketches)
    pitch = _LEFT + _WIDTH + _RIGHT
    wide, high = pitch * len(panels), below + SHAPE * _WIDTH + _ABOVE
    figure.set_size_inches(wide, high)
    for index, sketch in enumerate(sketches):
        left = index * pitch + _LEFT
        sketch.axes.set_position((left / wide, below / high, _WIDTH / wide, SHAPE * _WIDTH / high))
    return figure
