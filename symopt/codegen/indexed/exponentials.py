"""Logarithms of indexed sums of exponentials, in a form that does not overflow."""

from __future__ import annotations

from collections.abc import Callable

import sympy

from symopt.codegen.indexed.notation import Datum, Logarithm, Peak, Total, new_index


class Exponentials:
    """`least` gives the least entry of the array that a datum is from."""

    def __init__(self, least: Callable[[Datum], float]) -> None:
        self.least = least

    def gathered(self, argument: sympy.Expr) -> sympy.Expr:
        """The same value as a sum of c·eᵗ, where it can be: `Translation` shifts such sums."""
        if not argument.has(sympy.exp):
            return argument
        return sympy.Add(*(weight * sympy.exp(t) for weight, t in self._terms(argument)))

    def _terms(self, node: sympy.Expr) -> list[tuple[sympy.Expr, sympy.Expr]]:
        """Each term as w·eᵗ. Positive data and sums of exponentials go into t."""
        found = []
        for term in sympy.Add.make_args(node):
            weight, exponent = sympy.S.One, sympy.S.Zero
            for factor in sympy.Mul.make_args(term):
                base, power = factor.as_base_exp()
                if base is sympy.E:
                    exponent += power
                elif self._has_logarithm(base):
                    exponent += power * Logarithm(base)
                else:
                    weight *= factor
            found.append((weight, exponent))
        return found

    def _has_logarithm(self, node: sympy.Expr) -> bool:
        if isinstance(node, Datum):
            return self.least(node) > 0
        if not (isinstance(node, Total) and node.has(sympy.exp)):
            return False
        factors = (
            f for weight, _ in self._terms(node.args[0]) for f in sympy.Mul.make_args(weight)
        )
        return all(self.least(f) >= 0 if isinstance(f, Datum) else f.is_positive for f in factors)

    def shifted(self, total: Total) -> tuple[sympy.Expr, Total]:
        """M and the rest in Σweᵗ = eᴹ·Σweᵗ⁻ᴹ. That holds for every M; the largest t is safe."""
        term, index, first, last = total.args
        terms, other = self._terms(term), new_index(first, last)
        highest = sympy.Max(*(t.xreplace({index: other}) for _, t in terms), evaluate=False)
        peak = Peak(highest, other, first, last)
        rest = sympy.Add(*(weight * sympy.exp(t - peak) for weight, t in terms))
        return peak, Total(rest, index, first, last)
