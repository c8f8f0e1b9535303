"""Real derivatives by the chain rule, with each shared subexpression differentiated once.

SymPy supplies each function's rule. Its own `diff` would bring DiracDelta into the second
derivative of abs and max, and complex parts into abs of anything not known to be real.
"""

from __future__ import annotations

import sympy

Partials = dict[sympy.Symbol, sympy.Expr]


class Differentiator:
    def __init__(self, variables: tuple[sympy.Symbol, ...]) -> None:
        self._known: dict[sympy.Expr, Partials] = {v: {v: sympy.S.One} for v in variables}

    def partials(self, node: sympy.Expr) -> Partials:
        """The partial derivatives that are not plainly 0."""
        if node not in self._known:
            self._known[node] = self._derive(node) if node.args else {}
        return self._known[node]

    def _derive(self, node: sympy.Expr) -> Partials:
        if isinstance(node, sympy.Piecewise):
            return self._by_cases(node.args)
        if isinstance(node, sympy.Max | sympy.Min):
            first, rest = node.args[0], node.func(*node.args[1:], evaluate=False)
            wins = (sympy.Gt if isinstance(node, sympy.Max) else sympy.Lt)(first, rest)
            return self._by_cases([(first, wins), (rest, sympy.true)])
        terms: dict[sympy.Symbol, list[sympy.Expr]] = {}
        for index, argument in enumerate(node.args):
            if inner := self.partials(argument):
                outer = _outer_derivative(node, index)
                for variable, partial in inner.items():
                    terms.setdefault(variable, []).append(outer * partial)
        return {variable: sympy.Add(*parts) for variable, parts in terms.items()}

    def _by_cases(self, cases: list[tuple[sympy.Expr, sympy.Basic]]) -> Partials:
        partials = [(self.partials(value), condition) for value, condition in cases]
        variables = dict.fromkeys(variable for each, _ in partials for variable in each)
        return {
            variable: sympy.Piecewise(*((each.get(variable, 0), when) for each, when in partials))
            for variable in variables
        }


def _outer_derivative(node: sympy.Expr, index: int) -> sympy.Expr:
    if node.is_Add:
        return sympy.S.One
    if node.is_Mul:
        return sympy.Mul(*node.args[:index], *node.args[index + 1 :])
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
