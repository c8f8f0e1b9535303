"""SymPy expressions as mathematics to show. What this writes, the notation reads back."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import Any

import sympy

from symopt.explain import maths
from symopt.explain.maths import Atom, Fenced, Fraction, Math, Radical, Script
from symopt.notation.names import GREEK

_FUNCTION_NAMES = {"Max": "max", "Min": "min"}
_RELATIONS = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}


def name_of(name: str) -> Math:
    """x1 as x₁, and gamma as γ."""
    match = re.fullmatch(r"(.+?)(?:_(\w+)|([0-9]+))?", name, re.DOTALL)
    stem, letters, digits = match.groups() if match else (name, None, None)
    base = Atom(GREEK.get(stem, stem), "name")
    if letters or digits:
        return Script(base, sub=Atom(letters, "name") if letters else maths.number(str(digits)))
    return base


class Printer:
    """`given` replaces subexpressions. A formula stays `as_written`; others get sorted."""

    def __init__(
        self,
        given: Mapping[Any, Math] | None = None,
        *,
        as_written: bool = False,
        tight: bool = False,
        operation: Callable[[Any, list[Math]], Math] | None = None,
        e_is_taken: bool = False,
    ) -> None:
        self.given = given or {}
        self.as_written, self.tight = as_written, tight
        self.operation = operation
        self.e_is_taken = e_is_taken

    def __call__(self, node: Any) -> Math:
        if node in self.given:
            return self.given[node]
        if node.is_Symbol:
            return name_of(node.name)
        if node.is_Integer or node.is_Float:
            return maths.number(str(node))
        if node.is_Add:
            return maths.summed([self._signed(term) for term in self._terms(node)])
        if node.is_Rational or node.is_Mul or _is_reciprocal(node):
            sign, body = self._signed(node)
            return body if sign == "+" else maths.negated(body)
        if node.is_Pow:
            return self._power(node.base, node.exp)
        if self.operation and hasattr(node, "written"):
            return self.operation(node, [self(argument) for argument in node.args])
        return self._function(node)

    def _terms(self, node: Any) -> list[Any]:
        if self.as_written:
            first, *rest = node.args
            return [
                *(self._terms(first) if first.is_Add and first not in self.given else [first]),
                *rest,
            ]
        terms = list(node.as_ordered_terms(order="grlex"))
        # 1 − x reads better than −x + 1.
        if _has_minus(terms[0]) and (len(terms) == 2 or all(map(_is_linear, terms))):
            first = next((i for i, term in enumerate(terms) if not _has_minus(term)), 0)
            terms.insert(0, terms.pop(first))
        return terms

    def _factors(self, node: Any) -> list[Any]:
        if not node.is_Mul or node in self.given:
            return [node]
        if not self.as_written:
            return list(node.as_ordered_factors())
        first, *rest = node.args
        # A quotient that was written as one factor stays one.
        whole = first.is_Mul and any(map(_is_reciprocal, first.args))
        return [*([first] if whole else self._factors(first)), *rest]

    def _signed(self, node: Any) -> tuple[str, Math]:
        negative, above, below = False, [], []
        for factor in self._factors(node):
            if factor in self.given:
                above.append(self(factor))
            elif factor.is_Rational:
                negative ^= factor.p < 0
                above += [maths.number(abs(factor.p))] if abs(factor.p) != 1 else []
                below += [maths.number(factor.q)] if factor.q != 1 else []
            elif _is_reciprocal(factor):
                below.append(self._power(factor.base, -factor.exp))
            else:
                above.append(self(factor))
        body = maths.product(above, tight=self.tight) if above else maths.number(1)
        if below:
            body = Fraction(body, maths.product(below, tight=self.tight))
        return "−" if negative else "+", body

    def _power(self, base: Any, exponent: Any) -> Math:
        if exponent == 1:
            return self(base)
        if exponent == sympy.S.Half:
            return Radical(self(base))
        return maths.raised(self(base), self(exponent))

    def _function(self, node: Any) -> Math:
        if node is sympy.pi:
            return Atom("π", "name")
        if node is sympy.E and not self.e_is_taken:
            return Atom("e", "word")
        if node is sympy.E:
            return maths.row(Atom("exp", "word"), Fenced(maths.number(1)))
        if node is sympy.true:
            return Atom("True", "word")
        if isinstance(node, sympy.CRootOf):
            return maths.row(
                Atom("CRootOf", "word"),
                Fenced(maths.listed([self(node.expr), maths.number(node.index)])),
            )
        parts = [self(argument) for argument in node.args]
        if isinstance(node, sympy.exp) and not self.e_is_taken:
            return Script(Atom("e", "word"), sup=parts[0])
        if isinstance(node, sympy.Abs) and not node.args[0].has(sympy.Abs):
            return Fenced(parts[0], "|", "|")
        if isinstance(node, sympy.Rel):
            return maths.row(
                parts[0], maths.operator(_RELATIONS.get(node.rel_op, node.rel_op)), parts[1]
            )
        if isinstance(node, sympy.Tuple):
            return Fenced(maths.listed(parts))
        name = "abs" if isinstance(node, sympy.Abs) else type(node).__name__
        return maths.row(Atom(_FUNCTION_NAMES.get(name, name), "word"), Fenced(maths.listed(parts)))


def _is_reciprocal(node: Any) -> bool:
    return bool(node.is_Pow and node.exp.is_Rational and node.exp < 0)


def _is_linear(term: Any) -> bool:
    return bool(term.as_coeff_Mul()[1].is_Atom)


def _has_minus(term: Any) -> bool:
    return bool(term.as_coeff_Mul()[0] < 0)
