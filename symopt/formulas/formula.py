"""A named formula: the object that is printed, run, compiled and proved."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import sympy

from symopt.arithmetic.arrays import entries
from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.linear import Cholesky
from symopt.formulas.algebra import MatrixSymbol, OpaqueSymbol, VectorSymbol, scalar_symbol
from symopt.formulas.worksheet import is_quiet, write
from symopt.record import Call

# In a formula these annotations give each argument its kind; in a method they mark opaque values.
Scalar = Any
Vector = Any
Matrix = Any
Jacobian = Any
Residuals = Any

_SYMBOLS = {"Scalar": scalar_symbol, "Vector": VectorSymbol, "Matrix": MatrixSymbol}
_SYMBOLS |= {"Jacobian": OpaqueSymbol, "Residuals": OpaqueSymbol}
# How arguments are written unless a formula says otherwise. H is the Hessian, and W the
# quasi-Newton matrix; the answer picks the letters that the method's books use.
_USUAL_LABELS = {
    "x": "x^{(k)}",
    "fx": "f(x^{(k)})",
    "g": "g_k",
    "d": "d_k",
    "t": "λ_k",
    "H": "H_k",
    "B": "B_k",
    "radius": "Δ_k",
    "slope": "g_k^Td_k",
    "c1": "c_1",
    "c2": "c_2",
}


@dataclass(frozen=True, eq=False)
class Formula:
    name: str
    symbol: str
    arguments: tuple[sympy.Symbol, ...]
    expression: sympy.Expr
    labels: dict[str, str] = field(default_factory=dict)

    def label(self, argument: sympy.Symbol) -> str:
        return str(self.labels.get(argument.name, _USUAL_LABELS.get(argument.name, argument.name)))

    def renamed(self, name: str, symbol: str, **labels: str) -> Formula:
        """The same expression in another role."""
        return replace(self, name=name, symbol=symbol, labels={**self.labels, **labels})

    def of(self, *arguments: Any) -> sympy.Expr:
        """The expression with other vector notation put in for its arguments."""
        pairs = zip(self.arguments, map(sympy.S, arguments), strict=True)
        return self.expression.xreplace(dict(pairs))

    def __call__(self, *values: Any) -> Any:
        """Evaluate in the arithmetic of the arguments, and record the call."""
        first = next(value for value in values if not isinstance(value, int | Cholesky))
        arithmetic = entries(first)[0].arithmetic
        numbers = [arithmetic.number(v) if isinstance(v, int) else v for v in values]
        evaluation = Evaluation(arithmetic, dict(zip(self.arguments, numbers, strict=True)))
        value = evaluation(self.expression)
        # A scratch scalar is only compared, never kept, so its size must not end exactness.
        if not (is_quiet() and self.expression.is_commutative):
            value = arithmetic.admit(value)
        inputs = {argument.name: v for argument, v in zip(self.arguments, numbers, strict=True)}
        write(Call(self, inputs, evaluation.known, value))
        return value


def formula(symbol: str, /, **labels: str) -> Callable[[Callable[..., Any]], Formula]:
    """Make a Formula of a function, with its terms kept in the order in which they are written."""

    def define(function: Callable[..., Any]) -> Formula:
        kinds = {name: kind for name, kind in function.__annotations__.items() if name != "return"}
        arguments = tuple(_SYMBOLS[kind](name) for name, kind in kinds.items())
        with sympy.evaluate(False):
            expression = function(*arguments)
        return Formula(function.__name__, symbol, arguments, expression, labels)

    return define
