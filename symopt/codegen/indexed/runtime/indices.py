"""Nested sums, laid out flat: each term has an index value and an owner in the enclosing sum."""

from __future__ import annotations

from typing import Any

import numpy as np


def run_lengths(first: Any, last: Any, owners: int) -> Any:
    return np.broadcast_to(np.maximum(last - first + 1, 0), owners)


def runs(first: Any, last: Any, count: int) -> tuple[Any, Any]:
    """Owners and index values, where each of `count` owners has its own first..last."""
    lengths = run_lengths(first, last, count).astype(int)
    owners = np.repeat(np.arange(count), lengths)
    starts = np.cumsum(lengths) - lengths
    return owners, np.arange(len(owners), dtype=float) + (first - starts)[owners]


def stored_runs(first: Any, last: Any, matrix: Any) -> tuple[Any, Any]:
    """Like `runs`, but with only those columns at which an owner's row stores an entry."""
    stored = matrix.tocoo()
    owners, values = stored.row, stored.col + 1.0
    first, last = (np.broadcast_to(limit, matrix.shape[0])[owners] for limit in (first, last))
    kept = (first <= values) & (values <= last)
    return owners[kept], values[kept]


def entries_at(matrix: Any, rows: Any, columns: Any) -> Any:
    rows, columns = map(np.array, np.broadcast_arrays(rows, columns))
    return np.asarray(matrix[rows, columns]).ravel() if len(rows) else np.zeros(0)


def peaks(values: Any, owners: Any, count: int) -> Any:
    """The largest value of each owner."""
    largest = np.full(count, -1e300)
    np.maximum.at(largest, owners, values)
    return largest
