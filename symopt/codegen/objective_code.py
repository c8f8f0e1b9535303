"""An objective as source text: what the assembler needs to know of a problem."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from symopt.codegen.runtime import scalars


@dataclass(frozen=True, eq=False)
class ObjectiveCode:
    """`source` defines `class Objective`, the minimised function as the methods see it.

    It may use `np`, the names in `data` (NumPy arrays and SciPy sparse matrices), and those in
    `needs`: functions, classes, modules and (name, module) pairs, shipped with all that they reach.
    """

    source: str
    needs: Sequence[Any] = ()
    data: Mapping[str, Any] = field(default_factory=dict)
    quadratic: bool = False
    unrolled: bool = False  # vectors are tuples and matrices tuples of rows, not NumPy arrays


def needs_of(calls: Iterable[str]) -> list[tuple[str, str]]:
    """The functions that a Writer's source calls, each with its module."""
    names = sorted(c for c in calls if not c.startswith("np.") and c not in ("abs", "max", "min"))
    return [(name, "math" if hasattr(math, name) else scalars.__name__) for name in names]
