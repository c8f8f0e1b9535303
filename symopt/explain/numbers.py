"""Numbers and formulas in JSON: strings that `sympy.sympify` reads back."""

from __future__ import annotations

import builtins
import keyword
import math
from typing import Any

import sympy

_FLOAT_BITS = 53


class _Printer(sympy.printing.StrPrinter):
    def _print_Symbol(self, symbol: sympy.Symbol) -> str:
        name: str = symbol.name
        reserved = hasattr(sympy, name) or hasattr(builtins, name) or keyword.iskeyword(name)
        return f"Symbol({name!r})" if reserved or not name.isidentifier() else name

    def _print_Float(self, value: sympy.Float) -> str:
        if value.is_zero or (value._prec == _FLOAT_BITS and 0 < abs(float(value)) < math.inf):
            return repr(float(value))
        return str(super()._print_Float(value))

    def _print_ComplexRootOf(self, root: sympy.CRootOf) -> str:
        return f"CRootOf({self._print_Add(root.expr, order='lex')}, {root.index})"


def json_value(value: Any, *, matrix: bool = False) -> Any:
    """A scalar as a string, a vector as a list, and a `matrix` as a list of rows."""
    if not isinstance(value, sympy.MatrixBase):
        return _Printer().doprint(value) if isinstance(value, sympy.Basic) else value
    if matrix:
        return [[json_value(entry) for entry in row] for row in value.tolist()]
    return [json_value(entry) for entry in value]
