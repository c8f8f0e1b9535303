"""One example of one theorem: its arithmetic, its tolerances, and the relations that it checks."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from typing import Any, NamedTuple

import sympy

from symopt.arithmetic.arrays import Matrix, Vector
from symopt.arithmetic.budget import Budget
from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.number import RELATIONS, Number
from symopt.arithmetic.system import Arithmetic
from symopt.theory.entry import DIGITS, Example
from symopt.theory.foreign import Finding
from symopt.theory.objective import KnownObjective, size
from symopt.theory.smooth import SmoothFunction, spectrum_of

_LIFTED = Budget(digits=10**5, degree=24, nesting=4, atoms=2000)
# Some hundreds of roundoffs, of a float and of DIGITS digits.
_FLOAT_UNIT, _DIGITS_UNIT = 1e-13, 10.0 ** (4 - DIGITS)
_DIGITS_TOLERANCE = 1e-30
_SIGN = re.compile(" ([=≤≥<>]) ")


class Unmet(Exception):
    """The example does not meet the hypotheses."""


class Checked(NamedTuple):
    """`margin` is the relative room that an inequality left, or the relative error of an =."""

    relation: str
    margin: float
    aside: bool


def sides(relation: str) -> list[str]:
    """The left side, the sign and the right side."""
    return _SIGN.split(relation, maxsplit=1)


class Trial:
    """Exact unless the example says "digits" or a user's function is tested.

    A user's floats are judged at DIGITS digits, so all the rounding to allow for is theirs.
    `unit` is the relative size of that rounding, and `tolerance` is allowed on top.
    """

    def __init__(
        self,
        example: Example,
        against: Callable[..., Any] | None,
        tolerance: float,
    ) -> None:
        self.given, self.against = example, against
        self.exact = against is None and "digits" not in example
        if self.exact:
            self.arithmetic = Arithmetic(budget=_LIFTED, hands_over=False)
            self.unit = self.tolerance = 0.0
        else:
            self.arithmetic = Arithmetic(DIGITS)
            self.unit = _DIGITS_UNIT if against is None else _FLOAT_UNIT
            self.tolerance = _DIGITS_TOLERANCE if against is None else max(tolerance, self.unit)
        self.number = Evaluation(self.arithmetic)
        self.checked: list[Checked] = []
        self.shown: dict[str, Any] = {}

    @property
    def step_tolerance(self) -> float:
        """A search that has the fall in f right to `tolerance` has the step right to this."""
        return float(self.tolerance**0.5)

    def inputs(self) -> dict[str, Any]:
        """The example in this trial's arithmetic. A name with a capital is a matrix."""
        return {n: self._bound(n, value) for n, value in self.given.items() if n != "digits"}

    def _bound(self, name: str, value: Any) -> Any:
        if isinstance(value, SmoothFunction):
            return KnownObjective(value, self.arithmetic)
        if isinstance(value, sympy.MatrixBase):
            return self.number.array(value, vector=name.islower())
        return self.number(value) if isinstance(value, sympy.Expr) else value

    def spectrum(self, name: str) -> list[Any]:
        """The rising eigenvalues of an input."""
        return [self.number(value) for value in spectrum_of(self.given[name])]

    def adopt(self, array: Any) -> Any:
        """NumPy floats as this trial's numbers, without rounding."""
        if array.ndim == 0:
            return self.arithmetic.number(float(array))
        return (Vector if array.ndim == 1 else Matrix)(map(self.adopt, array))

    def assume(self, hypothesis: Any) -> None:
        if not hypothesis:
            raise Unmet

    def show(self, **values: Any) -> None:
        """Results that a counterexample lists beside the inputs."""
        self.shown.update(values)

    def check(
        self,
        relation: str,
        left: Any,
        right: Any,
        *,
        noise: Any = 0,
        scale: Any = 0,
        aside: bool = False,
    ) -> None:
        """`relation` is the markup of "left sign right"; only = compares vectors and matrices.

        Rounded sides may miss by `noise`, and by the tolerance times the larger side or `scale`.
        Against 0 the margin is relative to `scale`, which a strict inequality uses for that alone.
        A relation that is `aside` does not count towards the theorem's closest approach.
        """
        sign = sides(relation)[1]
        left, right = (v if hasattr(v, "arithmetic") else self._like(v) for v in (left, right))
        if isinstance(right, Number) and not isinstance(left, Number):
            right = left * right  # an array against 0
        gap = right - left if sign in "≤<" else left - right
        larger = max(size(left), size(right))
        relative = self.tolerance * (larger if sign in "<>" else max(larger, scale))
        slack = 0 if self.exact else noise + relative
        if sign == "=":
            holds = _is_zero(gap) if self.exact else size(gap) <= slack
            margin = 0 if self.exact or not larger else size(gap) / max(larger, scale, slack)
        else:
            room = gap if self.exact else gap + self.arithmetic.number(slack)
            holds = RELATIONS[">" if sign in "<>" else "≥"](room, 0)
            margin = size(gap) / max(larger, scale * (right == 0).holds) if gap > 0 else 0
        if not holds:
            raise Finding("relation", relation=relation, left=left, right=right, slack=float(slack))
        # Sides that are both 0, or lost in the noise, say nothing of how close the bound is.
        telling = sign == "=" or larger > 1000 * noise
        self.checked.append(Checked(relation, float(margin) if telling else math.nan, aside))

    def _like(self, value: Any) -> Any:
        return value if isinstance(value, Vector | Matrix) else self.arithmetic.number(value)


def _is_zero(value: Any) -> bool:
    return all(map(_is_zero, value)) if isinstance(value, Vector | Matrix) else bool(value == 0)
