"""Where an answer goes, and progress while it is worked out."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any

from symopt.errors import InputError, choose
from symopt.explain.plots import check_request
from symopt.explain.style import FORMATS, Style
from symopt.files import check_writable, write_safely

_SUFFIXES = {".json": "json", ".md": "markdown", ".tex": "latex", ".html": "html", ".htm": "html"}
_QUIET_SECONDS = 0.5


class Output:
    """Takes the output options out of `options`, and checks them before any work is done."""

    def __init__(self, options: dict[str, Any]) -> None:
        self.path = Path(options.pop("output")) if "output" in options else None
        usual = _SUFFIXES.get(self.path.suffix.lower(), "text") if self.path else "text"
        try:
            self.format = choose(options.pop("format", usual), FORMATS)
        except InputError as error:
            raise error.about("--format") from None
        self.style = {f.name: options.pop(f.name) for f in fields(Style) if f.name in options}
        Style.of(self.style).check_suits(self.format)
        if self.path:
            check_writable(self.path)
        self._plot = options.pop("plot", None)
        self._choices = {name: options.pop(f"plot_{name}", None) for name in ("kind", "iteration")}
        self._check_plot()

    def _check_plot(self) -> None:
        for name, value in self._choices.items():
            if value is not None and self._plot is None:
                raise InputError("{option} needs {other}", option=f"--plot-{name}", other="--plot")
        check_request(self._plot, **self._choices)
        if self._plot and self.path and Path(self._plot).resolve() == self.path.resolve():
            raise InputError("the answer and the plot need different files")

    def deliver(self, result: Any) -> None:
        bold = self.path is None and sys.stdout.isatty() and not os.environ.get("NO_COLOR")
        text = result.render(self.format, bold=bold, **self.style)
        if self.path:
            write_safely(self.path, text)
        else:
            sys.stdout.write(text)
        if self._plot is not None:
            result.plot(self._plot, **self._choices, **self.style)


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int], None] | None]:
    """A callback (done, total) that draws a bar on a terminal once the work proves slow."""
    if not sys.stderr.isatty():
        yield None
        return
    started = time.monotonic()
    bars: list[Any] = []

    def advance(done: int, total: int) -> None:
        if not bars and time.monotonic() - started > _QUIET_SECONDS:
            from rich.console import Console
            from rich.progress import BarColumn, MofNCompleteColumn, Progress

            columns = (label, BarColumn(), MofNCompleteColumn())
            bars.append(
                stack.enter_context(
                    Progress(*columns, console=Console(stderr=True), transient=True)
                )
            )
            bars[0].add_task(label)
        for bar in bars:
            bar.update(bar.task_ids[0], completed=done, total=total)

    with ExitStack() as stack:
        yield advance
