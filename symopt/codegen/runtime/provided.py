"""Stand-ins for the names that the assembler defines in each generated file."""

from typing import Any

Objective: Any = None
LOOP: Any = None
SETTINGS: dict[str, Any] = {}
SIZE: int = 0
SIGN: float = 1.0  # −1 for a maximum
START: Any = None  # where the method, not the caller, sets the first point

# These are folded into the source, so that the branches which they rule out are not shipped.
SEARCHES_LINES: bool = False
IS_CONSTRAINED: bool = False
IS_QUADRATIC: bool = False
IS_LARGE: bool = False  # too large for all the eigenvalues of its Hessian
