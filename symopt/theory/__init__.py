"""Theorems as property tests, for symopt's methods and yours, and their strategies."""

from symopt.theory.entry import Theorem
from symopt.theory.report import Counterexample, Report, Summary
from symopt.theory.smooth import SmoothFunction
from symopt.theory.strategies.functions import (
    nonconvex_functions,
    points,
    quadratics,
    self_concordant_functions,
    strongly_convex_functions,
)
from symopt.theory.strategies.matrices import spd_matrices, symmetric_matrices
from symopt.theory.strategies.subproblems import subproblems
from symopt.theory.theorems import THEOREMS
from symopt.theory.verification import replay, verify

__all__ = [
    "THEOREMS",
    "Counterexample",
    "Report",
    "SmoothFunction",
    "Summary",
    "Theorem",
    "nonconvex_functions",
    "points",
    "quadratics",
    "replay",
    "self_concordant_functions",
    "spd_matrices",
    "strongly_convex_functions",
    "subproblems",
    "symmetric_matrices",
    "verify",
]
