"""Fits a table's columns to a line, in any unit of width."""

from __future__ import annotations

from collections.abc import Iterator, Sequence


def fitted_columns(
    least: Sequence[float], most: Sequence[float], gap: float, room: float
) -> Iterator[dict[int, float]]:
    """The width of each column, for each part of the table.

    Cells wrap first. If that is not enough, later columns go below, with the first one again.
    """
    groups = [[0]]
    for column in range(1, len(least)):
        if sum(least[i] + gap for i in (*groups[-1], column)) > room and len(groups[-1]) > 1:
            groups.append([0])
        groups[-1].append(column)
    for group in groups:
        spare = max(0, room - sum(least[i] + gap for i in group))
        widths = {i: least[i] for i in group}
        for rank, i in enumerate(sorted(group, key=lambda i: most[i] - least[i])):
            extra = min(most[i] - least[i], spare / (len(group) - rank))
            widths[i], spare = least[i] + extra, spare - extra
        yield widths
