"""Indexed sums of exponentials, scaled so that their logarithm does not overflow."""

from __future__ import annotations

import sympy

from symopt.codegen.indexed.notation import Peak, Total, new_index


def weighted_exponentials(node: sympy.Expr) -> list[tuple[sympy.Expr, sympy.Expr]]:
    """Each term as w·eᵗ, where a sum of exponentials gives its largest exponent to t."""
    found = []
    for term in sympy.Add.make_args(node):
        weight, exponent = sympy.S.One, sympy.S.Zero
        for factor in sympy.Mul.make_args(term):
            if isinstance(factor, sympy.exp):
                exponent += factor.args[0]
            elif isinstance(factor, Total):
                rest, peak = _shifted(factor)
                weight, exponent = weight * rest, exponent + peak
            else:
                weight *= factor
        found.append((weight, exponent))
    return found


def _shifted(total: Total) -> tuple[sympy.Expr, sympy.Expr]:
    """Σweᵗ = (Σweᵗ⁻ᴹ)·eᴹ holds for every M, and the largest t is a safe one."""
    term, index, first, last = total.args
    terms, other = weighted_exponentials(term), new_index(first, last)
    if all(t == 0 for _, t in terms):
        return total, sympy.S.Zero
    highest = sympy.Max(*(t.xreplace({index: other}) for _, t in terms), evaluate=False)
    peak = Peak(highest, other, first, last)
    rest = sympy.Add(*(weight * sympy.exp(t - peak) for weight, t in terms))
    return Total(rest, index, first, last), peak
