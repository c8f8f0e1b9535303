"""Terms of a sum that differ only in their constants, so that one of them can stand for all."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import sympy

from symopt.codegen.translation import is_constant, to_float

FEWEST_ROWS = 30  # below this, written-out scalars are faster than NumPy's calls


class Family(NamedTuple):
    """The sum of `template` over `count` rows; each symbol of `columns` takes a value per row."""

    template: sympy.Expr
    columns: dict[sympy.Symbol, tuple[float, ...]]
    rows: int


class _Shape(NamedTuple):
    key: str  # equal for expressions of one shape
    constants: tuple[float, ...]
    head: Any  # a symbol, a literal, a function, or None for a constant
    parts: tuple[Any, ...] = ()


def _slot(value: float) -> _Shape:
    return _Shape("#", (value,), None)


def _shape_of(node: sympy.Basic) -> _Shape:
    if isinstance(node, sympy.Piecewise) or node.is_Symbol:
        return _Shape(str(node), (), node)
    if is_constant(node):
        return _slot(to_float(node))
    if node.is_Add or node.is_Mul:
        parts = [_shape_of(each) for each in node.args if not is_constant(each)]
        parts.sort(key=lambda part: part[:2])
        if constants := [to_float(each) for each in node.args if is_constant(each)]:
            parts.append(_slot(math.fsum(constants) if node.is_Add else math.prod(constants)))
    elif node.is_Pow and node.exp.is_Rational:
        parts = [_shape_of(node.base), _Shape(str(node.exp), (), node.exp)]
    else:
        parts = [_shape_of(each) for each in node.args]
    key = f"{type(node).__name__}({','.join(part.key for part in parts)})"
    return _Shape(key, sum((part.constants for part in parts), ()), node.func, tuple(parts))


def _filled(shape: _Shape, slots: Iterator[sympy.Expr]) -> sympy.Expr:
    if not shape.parts:
        return next(slots) if shape.head is None else shape.head
    return shape.head(*(_filled(part, slots) for part in shape.parts), evaluate=False)


def _family(shapes: list[_Shape]) -> Family:
    symbols: dict[tuple[float, ...], sympy.Symbol] = {}
    slots = [
        sympy.Rational(column[0])
        if len(set(column)) == 1
        else symbols.setdefault(column, sympy.Dummy(real=True))
        for column in zip(*(shape.constants for shape in shapes), strict=True)
    ]
    columns = {symbol: column for column, symbol in symbols.items()}
    return Family(_filled(shapes[0], iter(slots)), columns, len(shapes))


def families_of(expression: sympy.Expr) -> tuple[list[Family], list[sympy.Expr]]:
    """The large families among the terms of a sum, and the terms that are left."""
    terms = sympy.Add.make_args(expression)
    if len(terms) < FEWEST_ROWS:
        return [], list(terms)
    alike: dict[str, list[tuple[sympy.Expr, _Shape]]] = defaultdict(list)
    for term in terms:
        shape = _shape_of(term)
        alike[shape.key].append((term, shape))
    families, rest = [], []
    for members in alike.values():
        if len(members) < FEWEST_ROWS:
            rest += [term for term, _ in members]
        else:
            families.append(_family([shape for _, shape in members]))
    return families, rest
