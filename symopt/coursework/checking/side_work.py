"""Side work: what people write on the way to a quantity, such as gᵀg, φ(λ) or ∇f(x).

A state holds such a value only where it was written, and at the writer's length of the direction.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import reduce
from operator import mul
from typing import Any

import sympy

from symopt.arithmetic.arrays import Vector
from symopt.calculus.function import Function
from symopt.calculus.line import Line
from symopt.calculus.ratio import HIGHEST_DEGREE, Ratio, differentiated

# The factors of each product. A name with T is a number, and one without it a vector.
PRODUCTS = {
    "gTg": ("gradient", "gradient"),
    "gTd": ("gradient", "direction"),
    "gTHg": ("gradient", "hessian", "gradient"),
    "dTHd": ("direction", "hessian", "direction"),
    "Hd": ("hessian", "direction"),
    "sTy": ("s", "y"),
    "yTHy": ("y", "H", "y"),
    "Hy": ("H", "y"),
}
OF_THE_UPDATE = ("sTy", "yTHy", "Hy")
# Polynomials in the step, as their coefficients from the constant term up.
IN_THE_STEP = ("trial_point", "phi", "phi_derivative")
# Formulas in the variables, as their values at a few points.
FORMULAS = {"f_formula": "f", "gradient_formula": "gradient", "hessian_formula": "hessian"}
SIDE_WORK = (*PRODUCTS, *IN_THE_STEP, *FORMULAS)
_PROBES = 3


def product(name: str, factor: Callable[[str], Any]) -> Any:
    first, *rest = map(factor, PRODUCTS[name])
    right = reduce(mul, rest)
    return first.dot(right) if "T" in name else first * right


def powers_in(name: str, function: Function) -> int | None:
    """How many coefficients the polynomial has; None where φ is no polynomial of modest degree."""
    if name == "trial_point":
        return 2
    if function.degree is None or not 0 < function.degree <= HIGHEST_DEGREE:
        return None
    return function.degree + (name == "phi")


def padded(coefficients: list[Any], length: int) -> Vector:
    return Vector([*coefficients, *[0 * coefficients[0]] * (length - len(coefficients))])


def derivative_of(phi: Vector) -> Vector:
    return Vector(differentiated(list(phi)))


def lowest_step(derivative: Vector) -> Any:
    """Where a φ with this derivative is least among its level points, forwards if it can be."""
    phi = [0 * derivative[0], *(c / (k + 1) for k, c in enumerate(derivative))]
    while len(phi) > 1 and phi[-1].vanishes:
        phi.pop()
    if len(phi) <= 2:
        raise ArithmeticError
    line = Line(Ratio(phi), [], whole=True)
    return min([t for t in line.level if t > 0] or line.level, key=line.change_at)


def formula_of(name: str, function: Function) -> Any:
    return getattr(function, "expression" if name == "f_formula" else FORMULAS[name])


def probes(start: Mapping[Any, sympy.Expr]) -> list[dict[Any, sympy.Expr]]:
    """Points near the start, so in the domain, at which two formulas do not agree by chance."""
    return [
        {
            variable: value + sympy.Rational((-1) ** (i * j) * (7 + 4 * j + i * i), 211 + 12 * i)
            for i, (variable, value) in enumerate(start.items(), start=1)
        }
        for j in range(_PROBES)
    ]
