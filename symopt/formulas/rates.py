"""The theorems' bounds on the rate of convergence, for mI ⪯ H ⪯ MI."""

from __future__ import annotations

from sympy import Abs, Max, Min

from symopt.formulas.derived import error_factor
from symopt.formulas.formula import Scalar, formula


@formula("c")
def kantorovich_bound(m: Scalar, M: Scalar) -> Scalar:
    return ((M - m) / (M + m)) ** 2


@formula("c", t="λ")
def fixed_step_bound(m: Scalar, M: Scalar, t: Scalar) -> Scalar:
    return Max(Abs(error_factor.of(t, m)), Abs(error_factor.of(t, M))) ** 2


@formula("c", shrink="β")
def backtracking_bound(m: Scalar, M: Scalar, c1: Scalar, shrink: Scalar) -> Scalar:
    return 1 - Min(2 * m * c1, 2 * c1 * shrink * m / M)
