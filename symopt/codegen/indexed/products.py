"""Finds the matrix products and the sparsity in nested sums, however they were written."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import sympy

from symopt.codegen.indexed.notation import Datum, Reduction, Same, Total, free_indices, varies
from symopt.codegen.indexed.spaces import Space
from symopt.codegen.terms import Term, Value

if TYPE_CHECKING:
    from symopt.codegen.indexed.lowering import Lowering


def by_factors(lowering: Lowering, node: Reduction, space: Space) -> Value | None:
    """A nested sum without laying out all its terms, where its factors allow that."""
    term, index, *limits = node.args
    lower, evaluate = lowering.lower, lowering.program.evaluate
    if any(map(free_indices, limits)):
        return None
    factors = {factor: free_indices(factor) for factor in sympy.Mul.make_args(term)}
    outer = sympy.Mul(*(f for f, free in factors.items() if index not in free))
    inner = sympy.Mul(*(f for f, free in factors.items() if free == {index}))
    mixed = sympy.Mul(*(f for f, free in factors.items() if free > {index}))

    def total(term: sympy.Expr) -> sympy.Expr:
        return Total(term, index, *limits)

    if outer != 1:
        return lower(outer, space) * lower(total(mixed * inner), space)
    if (axis := _outer_axis(mixed, index)) is not None:
        value, own = lowering.inside(total(inner), lowering.spaces.root)
        column = mixed.args[2 - axis].xreplace({index: own.index})
        matrix = lowering.entries.columns(lowering.entries.rows(mixed, axis, space), column, own)
        return lowering.product(matrix, value, own.size)
    if isinstance(mixed, Same) and index in mixed.args:
        (other,) = set(mixed.args) - {index}
        values = evaluate(lower(other, space))
        first, last = (evaluate(lower(limit, space)) for limit in limits)
        if index not in free_indices(other) and np.all((first <= values) & (values <= last)):
            return lower(inner.xreplace({index: other}), space)
    if mixed.is_Add and not varies(mixed):
        return sum(lower(total(part * inner), space) for part in mixed.args)
    if isinstance(mixed, Total) and not any(map(free_indices, mixed.args[2:])):
        left, right = mixed.args[0].as_independent(index, as_Add=False)
        if free_indices(right) == {index, mixed.args[1]}:  # (AB)x = A(Bx)
            return lower(Total(left * total(right * inner), *mixed.args[1:]), space)
    return None


def stored_rows(lowering: Lowering, node: Reduction, space: Space) -> Term | None:
    """The rows of a sparse factor, outside whose entries every term is 0."""
    term, index, *limits = node.args
    lower, evaluate = lowering.lower, lowering.program.evaluate
    for factor in sympy.Mul.make_args(term):
        axis = _outer_axis(factor, index)
        if axis is None or factor.args[2 - axis] != index:
            continue
        data = lowering.names.data[factor.args[0].name]
        if not isinstance(data, np.ndarray):
            ends = [evaluate(lower(limit, space)) for limit in limits]
            if np.min(ends[0]) >= 1 and np.max(ends[1]) <= data.shape[1 - axis]:
                return lowering.entries.rows(factor, axis, space)
    return None


def _outer_axis(factor: sympy.Expr, index: sympy.Expr) -> int | None:
    """For a matrix entry with one axis run by the index alone, the axis that other indices run."""
    if isinstance(factor, Datum) and len(factor.args) == 3:
        free = [free_indices(each) for each in factor.args[1:]]
        for axis in (0, 1):
            if free[1 - axis] == {index} and free[axis] and index not in free[axis]:
                return axis
    return None
