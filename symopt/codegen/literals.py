"""Settings and data as Python source."""

from __future__ import annotations

import base64
import zlib
from typing import Any

import numpy as np
import sympy

from symopt.codegen.linker import RUNTIME, Linker
from symopt.codegen.translation import to_float
from symopt.codegen.writer import wrapped
from symopt.formulas.formula import Formula
from symopt.methods.options import Square

LONGEST_LISTED = 2000  # entries of an array that is written as numbers; a longer one is packed


def setting_source(value: Any, linker: Linker) -> str:
    if isinstance(value, Square | sympy.MatrixBase):
        rows = value.matrix.tolist() if isinstance(value, Square) else None
        floats: Any = (
            tuple(map(to_float, value))  # type: ignore[arg-type]
            if rows is None
            else tuple(tuple(map(to_float, row)) for row in rows)
        )
        return repr(floats) if linker.size else f"np.array({floats!r})"
    if isinstance(value, sympy.Expr):
        return repr(to_float(value))
    if isinstance(value, list):
        return f"[{', '.join(setting_source(item, linker) for item in value)}]"
    return linker.name_of(value) if isinstance(value, Formula) or callable(value) else repr(value)


def data_source(name: str, data: Any, linker: Linker) -> str:
    """The statements that define a NumPy array or a SciPy sparse matrix."""
    if isinstance(data, np.ndarray):
        return _array_source(name, data, linker)
    kind = f"{data.format}_{'matrix' if type(data).__name__.endswith('matrix') else 'array'}"
    if data.format not in ("csr", "csc"):
        data, kind = data.tocsr(), "csr" + kind[3:]
    linker.reserve([(kind, "scipy.sparse")])
    parts = {f"{name}_{part}": getattr(data, part) for part in ("data", "indices", "indptr")}
    shape = tuple(map(int, data.shape))
    lines = [_array_source(part, array, linker) for part, array in parts.items()]
    return "\n".join([*lines, f"{name} = {kind}(({', '.join(parts)}), shape={shape})"])


def _array_source(name: str, array: Any, linker: Linker) -> str:
    kind = array.dtype.newbyteorder("<")
    if array.size <= LONGEST_LISTED and np.isfinite(array).all():
        shape = "" if array.ndim == 1 else f".reshape({array.shape})"
        items = list(map(repr, array.ravel().tolist()))
        return "\n".join(wrapped(f"{name} = np.array([", items, f"], {kind.name!r}){shape}"))
    text = base64.b64encode(zlib.compress(array.astype(kind).tobytes(), 1)).decode()
    lines = [text[start : start + 96] for start in range(0, len(text), 96)]
    unpack = linker.named(f"{RUNTIME}.packing", "unpacked")
    return "\n".join([f'{name} = {unpack}({kind.str!r}, {array.shape}, """', *lines, '""")'])
