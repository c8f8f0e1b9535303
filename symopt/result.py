"""What all results share. This is the one place from which lower parts reach `explain`."""

from os import PathLike
from typing import Any, ClassVar


class Explained:
    """A result that `symopt.explain.answers.<_answer>` can tell."""

    _answer: ClassVar[str]

    def render(self, format: str = "text", **style: Any) -> str:
        """The answer in one of the output formats. The keywords are those of the command line."""
        from symopt.explain import render

        return render(self, format, **style)

    def plot(
        self,
        file: str | PathLike[str] | None = None,
        *,
        kind: str | None = None,
        iteration: int | str | None = None,
        **style: Any,
    ) -> Any:
        """A matplotlib figure, also written to `file` (.png, .svg or .pdf) if one is given.

        `kind` picks one picture of "path", "convergence" and "step"; the last shows `iteration`.
        """
        from symopt.explain.plots import plot

        return plot(self, file, kind, iteration, style)

    def __str__(self) -> str:
        return self.render()

    def _repr_markdown_(self) -> str:
        """How Jupyter displays it."""
        return self.render("markdown")
