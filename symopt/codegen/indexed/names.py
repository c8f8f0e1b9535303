"""What the names of a problem stand for when nothing is written out."""

from __future__ import annotations

from typing import Any

import numpy as np
import scipy.sparse
import sympy

from symopt.codegen.indexed.notation import Array, Datum, Unknown
from symopt.codegen.translation import to_float
from symopt.errors import InputError
from symopt.notation.meaning import is_array
from symopt.notation.statement import Statement
from symopt.notation.values import about, shape_of


def as_floats(given: Any, *, keep_row: bool = False) -> Any:
    """A private copy of data: a vector or a matrix of NumPy, or a CSR matrix of SciPy."""
    if is_array(given):
        given = np.array([to_float(entry) for entry in given]).reshape(given.shape)
    if len(given.shape) > 2:
        raise InputError(
            "data is a vector or a matrix, but this has {count} axes", count=given.ndim
        )
    if 0 in given.shape:
        raise InputError("nothing was given")
    if scipy.sparse.issparse(given) and (given.ndim == 1 or 1 in given.shape):
        given = given.toarray()
    if scipy.sparse.issparse(given):
        matrix = scipy.sparse.csr_array(given, copy=True)
        matrix.sum_duplicates()
        # Products are bound by memory, so narrow indices make them faster.
        kind = np.int32 if max(matrix.nnz, *matrix.shape) < 2**31 else np.int64
        parts = _finite(matrix.data), matrix.indices.astype(kind), matrix.indptr.astype(kind)
        return scipy.sparse.csr_array(parts, shape=matrix.shape)
    array = _finite(np.ma.filled(given, np.nan) if np.ma.is_masked(given) else np.asarray(given))
    if array.ndim == 1 or array.shape[1] == 1 or (len(array) == 1 and not keep_row):
        return array.ravel()
    mostly_zero = array.size > 10_000 and np.count_nonzero(array) < array.size / 20
    return scipy.sparse.csr_array(array) if mostly_zero else array


def _finite(values: Any) -> Any:
    try:
        if values.dtype.kind not in "biufO":
            raise TypeError
        floats = np.array(values, dtype=float, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError("the entries must be real numbers") from None
    if not np.isfinite(floats).all():
        raise InputError("{name} is not a finite number", name=floats[~np.isfinite(floats)][0])
    return floats


class Names:
    """`blocks` gives each variable's offset and length in x, and `data` each array in use."""

    def __init__(self, statement: Statement) -> None:
        self.statement = statement
        self.size = statement.size
        self.data: dict[str, Any] = {}
        self.blocks: dict[str, tuple[int, int]] = {}
        offset = 0
        for name in statement.blocks:
            self.blocks[name] = offset, statement.vectors.get(name, 1)
            offset += self.blocks[name][1]
        for name in statement.vectors:
            self.blocks.setdefault(name, (0, self.size))  # it stands for all declared variables

    def __call__(self, name: str) -> Any:
        if name in self.blocks:
            length = self.blocks[name][1]
            return Array.column(length, lambda i: Unknown(sympy.Symbol(name), i))
        if shape_of(self.statement.bound.get(name)):
            if name not in self.data:
                with about(f"--let {name}"):
                    self.data[name] = as_floats(self.statement.bound[name], keep_row=True)
            return self._array(name)
        value = self.statement.lookup(name)
        entry = self.statement._entry_of(name, self.statement.vectors)
        if entry is not None and value.is_Symbol:
            return Unknown(sympy.Symbol(entry[0]), entry[1] + 1)
        return value

    def literal(self, values: Any) -> Array:
        """Data that was typed into the formula. No user's name starts with a digit."""
        name = str(len(self.data) + 1)
        self.data[name] = as_floats(values)
        return self._array(name).T if values.shape[0] == 1 else self._array(name)

    def _array(self, name: str) -> Array:
        shape, symbol = self.data[name].shape, sympy.Symbol(name)
        if len(shape) == 1:
            return Array.column(shape[0], lambda i: Datum(symbol, i))
        return Array(shape[0], shape[1], lambda i, j: Datum(symbol, i, j))
