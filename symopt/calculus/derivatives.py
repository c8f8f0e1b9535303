"""Real derivatives by the chain rule, with each shared subexpression differentiated once.

SymPy supplies each function's rule. Its own `diff` would bring DiracDelta into the second
derivative of abs and max, and complex parts into abs of anything not known to be real.
"""

from __future__ import annotations

from collections.abc import Container

import sympy

Partials = dict[sympy.Symbol, sympy.Expr]
# A number and the rest are kept apart, or SymPy would multiply the number into a bracket.
Scaled = tuple[sympy.Expr, sympy.Expr]
_Found = dict[sympy.Symbol, Scaled]


class Differentiator:
    def __init__(self, variables: tuple[sympy.Symbol, ...]) -> None:
        self._variables = frozenset(variables)
        self._known: dict[sympy.Expr, _Found] = {v: {v: (sympy.S.One,) * 2} for v in variables}

    def partials(self, node: sympy.Expr, wanted: Container[sympy.Symbol] | None = None) -> Partials:
        """The partial derivatives that are not plainly 0: all, or those in the wanted variables."""
        if wanted is None:
            return {variable: c * rest for variable, (c, rest) in self._all(node).items()}
        terms: dict[sympy.Symbol, list[sympy.Expr]] = {}
        for term in sympy.Add.make_args(node):
            found = self._derive(term, wanted) if term.args else self._all(term)
            for variable, (c, rest) in found.items():
                if variable in wanted:
                    terms.setdefault(variable, []).append(c * rest)
        return {variable: sympy.Add(*parts) for variable, parts in terms.items()}

    def _all(self, node: sympy.Expr) -> _Found:
        if node not in self._known:
            self._known[node] = self._derive(node, self._variables) if node.args else {}
        return self._known[node]

    def _derive(self, node: sympy.Expr, wanted: Container[sympy.Symbol]) -> _Found:
        if isinstance(node, sympy.Piecewise):
            return self._by_cases(node.args)
        if isinstance(node, sympy.Max | sympy.Min):
            first, rest = node.args[0], node.func(*node.args[1:], evaluate=False)
            wins = (sympy.Gt if isinstance(node, sympy.Max) else sympy.Lt)(first, rest)
            return self._by_cases([(first, wins), (rest, sympy.true)])
        terms: dict[sympy.Symbol, list[Scaled]] = {}
        for index, argument in enumerate(node.args):
            inner = {v: partial for v, partial in self._all(argument).items() if v in wanted}
            if inner:
                scale, outer = _outer_derivative(node, index)
                for variable, (c, rest) in inner.items():
                    more, product = _times(outer, rest)
                    terms.setdefault(variable, []).append((scale * c * more, product))
        return {variable: _total(parts) for variable, parts in terms.items()}

    def _by_cases(self, cases: list[tuple[sympy.Expr, sympy.Basic]]) -> _Found:
        partials = [(self.partials(value), condition) for value, condition in cases]
        found = {}
        for variable in dict.fromkeys(variable for each, _ in partials for variable in each):
            pieces = ((each.get(variable, 0), when) for each, when in partials)
            found[variable] = sympy.S.One, sympy.Piecewise(*pieces)
        return found


def _times(a: sympy.Expr, b: sympy.Expr) -> Scaled:
    product = a if b is sympy.S.One else b if a is sympy.S.One else a * b
    c, rest = product.as_coeff_Mul()
    return c, rest


def _total(parts: list[Scaled]) -> Scaled:
    if len(parts) == 1:
        return parts[0]
    return _times(sympy.S.One, sympy.Add(*(c * rest for c, rest in parts)))


def _outer_derivative(node: sympy.Expr, index: int) -> Scaled:
    one = sympy.S.One
    if node.is_Add:
        return one, one
    if node.is_Mul:
        others = [*node.args[:index], *node.args[index + 1 :]]
        scale = others.pop(0) if others[0].is_Number else one
        return scale, sympy.Mul(*others)
    if node.is_Pow and index == 0 and node.exp.is_Number:
        return node.exp, node.base ** (node.exp - 1)
    return _times(one, _rule(node, index))


def _rule(node: sympy.Expr, index: int) -> sympy.Expr:
    if node.is_Pow:
        base, exponent = node.args
        return node * sympy.log(base) if index else exponent * base ** (exponent - 1)
    if isinstance(node, sympy.Abs):
        return sympy.sign(node.args[0], evaluate=False)
    if isinstance(node, sympy.sign):
        return sympy.S.Zero
    if isinstance(node, sympy.acosh):
        return 1 / sympy.sqrt(node.args[0] ** 2 - 1)
    return node.fdiff(index + 1)
