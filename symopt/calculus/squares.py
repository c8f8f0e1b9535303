"""Reads the residuals off an objective that is written as a sum of squares."""

from __future__ import annotations

import sympy

from symopt.errors import InputError


def _square_root(term: sympy.Expr) -> sympy.Expr | None:
    roots = []
    for factor in sympy.Mul.make_args(term):
        if isinstance(factor, sympy.exp):
            roots.append(sympy.exp(factor.args[0] / 2))
        elif factor.is_Pow and factor.exp.is_even:
            roots.append(factor.base ** (factor.exp / 2))
        elif factor.is_positive and all(symbol.is_positive for symbol in factor.free_symbols):
            roots.append(sympy.sqrt(factor))
        else:
            return None
    return sympy.Mul(*roots)


def residuals_of(expression: sympy.Expr, variables: tuple[sympy.Symbol, ...]) -> list[sympy.Expr]:
    """r with expression = rᵀr + a constant."""
    weight, body = expression.as_independent(*variables, as_Add=False)
    residuals = []
    for term in body.as_ordered_terms():
        if term.has(*variables):
            root = _square_root(weight * term)
            if root is None:
                raise InputError(
                    "the term {term} is not a square; write a sum of squares, or give --residuals",
                    term=weight * term,
                )
            residuals.append(root)
    return residuals or [sympy.S.Zero]
