"""An objective as source text: what the assembler needs to know of a problem."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, eq=False)
class ObjectiveCode:
    """`source` defines `class Objective`, the minimised function as the methods see it.

    It may use `np`, the names in `data` (NumPy arrays and SciPy sparse matrices), and the functions,
    classes and modules in `needs`, which are shipped with everything that they reach.
    """

    source: str
    needs: Sequence[Any] = ()
    data: Mapping[str, Any] = field(default_factory=dict)
    quadratic: bool = False
    unrolled: bool = False  # vectors are tuples and matrices tuples of rows, not NumPy arrays
