"""Pieces of examples and of claims that several topics share."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from symopt.arithmetic import linear
from symopt.errors import InputError
from symopt.theory.entry import Example, Promises
from symopt.theory.objective import size
from symopt.theory.strategies import functions
from symopt.theory.strategies.draws import Draw, pick
from symopt.theory.strategies.matrices import DEFINITE
from symopt.theory.trial import Trial

HALF = Fraction(1, 2)


def start(draw: Draw, case: str, most: int = 3, digits: int = 6) -> Example:
    """A function of 2 to `most` variables, and a point."""
    f = functions.function(draw, pick(draw, *range(2, most + 1)), case, digits)
    return {"f": f, "x0": functions.point(draw, f)}


def quadratic_cases(user: Promises | None) -> list[tuple[str, int]]:
    """Each case with its reach in digits. A user's gradient method has to finish its run."""
    return [
        (case, 6 if user is None else 1 if case == "ill-conditioned" else 2) for case in DEFINITE
    ]


def constants(draw: Draw, rule: str, user: Promises | None = None) -> Example:
    """The constants of a line search: the user's, or drawn with c1 < 1/2."""
    if user is not None:
        wanted = {"backtracking": ("c1", "shrink"), "wolfe": ("c1", "c2")}.get(rule, user.constants)
        return {name: user.constants[name] for name in wanted}
    if rule == "exact":
        return {}
    c1 = Fraction(pick(draw, "1/10", "1/10000", "1/4", "49/100"))
    if rule == "backtracking":
        return {"c1": c1, "shrink": Fraction(pick(draw, "1/2", "4/5", "1/10"))}
    return {"c1": c1, "c2": c1 + (1 - c1) * Fraction(pick(draw, "1/2", "9/10", "1/10"))}


def need_backtracking(user: Promises | None) -> None:
    if user is not None and (user.shrink is None or user.constants["c1"] >= HALF):
        raise InputError("this theorem is about backtracking: give --shrink, and --c1 below 1/2")


def square(vector: Any) -> Any:
    return vector.dot(vector)


def root(number: Any) -> Any:
    return number.apply("sqrt")


def dual_square(g: Any, H: Any) -> Any:
    """gᵀH⁻¹g."""
    return g.dot(linear.solve(H, g))


def check_definite(trial: Trial, name: str, matrix: Any) -> None:
    """By Sylvester's criterion. The margin is a minor's share of its diagonal's product."""
    diagonal = 1
    for k, minor in enumerate(linear.leading_minors(matrix)):
        diagonal *= size(matrix[k][k])
        trial.show(k=k + 1)
        trial.check(f"det({name}[1…k]) > 0", minor, 0, scale=diagonal)


def is_definite(matrix: Any) -> bool:
    return linear.cholesky(matrix) is not None
