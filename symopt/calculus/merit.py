"""The function that a penalty method minimises, as a SymPy expression."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import sympy

from symopt.calculus.problem import Problem


class Merit(NamedTuple):
    """`symbols` are the weight, then each constraint's multiplier."""

    expression: sympy.Expr
    symbols: list[sympy.Symbol]


def term_of(formula: Any, *arguments: Any) -> sympy.Expr:
    """A scalar formula on SymPy expressions, with SymPy's usual collecting of terms."""
    return formula.of(*arguments).replace(
        lambda node: node.is_Add or node.is_Mul or node.is_Pow, lambda node: node.func(*node.args)
    )


def merit_expression(problem: Problem, settings: Any, multipliers: Sequence[Any]) -> Merit:
    """f with a term for each constraint. A multiplier that vanishes is left out."""
    weight = sympy.Dummy("mu", positive=True)
    symbols = [sympy.Dummy("lambda", real=True) for _ in multipliers]
    terms = [problem.minimised.expression]
    for constraint, symbol, value in zip(problem.constraints, symbols, multipliers, strict=True):
        c, multiplier = constraint.function.expression, 0 if value.vanishes else symbol
        if constraint.is_equality or value.vanishes:
            # Without a multiplier, an inequality's term is that of its violation.
            violation = c if constraint.is_equality else sympy.Min(0, c, evaluate=False)
            terms.append(term_of(settings.equality_term, violation, multiplier, weight))
        else:
            terms.append(term_of(settings.inequality_term, c, multiplier, weight))
    return Merit(sympy.Add(*terms), [weight, *symbols])
