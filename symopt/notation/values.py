"""Numbers, vectors and matrices given as text or as Python values, read exactly."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

import sympy

from symopt.errors import InputError
from symopt.notation.grammar import parse
from symopt.notation.meaning import MOST_TERMS, Meaning, Value, is_array, too_large_to_expand
from symopt.notation.names import ELEMENTARY
from symopt.notation.scalars import decimal

Names = Mapping[str, Any]
CONSTANT_VALUES = {"e": sympy.E, "pi": sympy.pi}
_STRUCTURE = ("Abs", "Max", "Min", "Piecewise", "Heaviside")


@contextmanager
def about(subject: str) -> Iterator[None]:
    """Name the option that any error inside is about."""
    try:
        yield
    except InputError as error:
        raise error.about(subject) from None


def shape_of(data: Any) -> tuple[int, ...]:
    """() for a number, (n,) for a vector and (m, n) for a matrix, of SymPy, NumPy or SciPy."""
    shape = tuple(getattr(data, "shape", ()))
    return (shape[0],) if is_array(data) and shape[1] == 1 else shape


def from_sympy(expression: Any, names: Names) -> sympy.Expr:
    """A user's own SymPy expression, with decimals made rational and symbols matched by name."""
    if not isinstance(expression, sympy.Expr):
        raise InputError("{value!r} is not a number or a formula", value=expression)
    if expression.has(sympy.oo, -sympy.oo, sympy.zoo, sympy.nan):
        raise InputError("{name} is not a finite number", name=expression)
    if expression.has(sympy.I):
        raise InputError("this has no real value")
    for part in expression.atoms(
        sympy.Function, sympy.Derivative, sympy.Integral, sympy.Sum, sympy.Indexed
    ):
        name = type(part).__name__
        if name not in (*ELEMENTARY, *_STRUCTURE) or name in ("sec", "csc", "Heaviside"):
            raise InputError("the function {name} is not supported", name=name)
    exact = {number: decimal(_shortest(number)) for number in expression.atoms(sympy.Float)}
    symbols = {symbol: _known(symbol.name, names) for symbol in expression.free_symbols}
    return expression.xreplace(exact | symbols)


def _shortest(number: sympy.Float) -> str:
    return repr(float(number)) if number._prec <= 53 else str(number)


def _known(name: str, names: Names) -> Value:
    if name in names:
        return exact_value(names[name])
    if name in CONSTANT_VALUES:
        return CONSTANT_VALUES[name]
    raise InputError(
        "{name} has no value here (bind it with --let, or free it with --param)", name=name
    )


def exact_value(bound: Any) -> Value:
    """A bound name's value. Data arrays are kept as given until a worked answer needs them."""
    return bound if isinstance(bound, sympy.Basic | sympy.MatrixBase) else read_bound(bound, {})


def read_bound(given: Any, names: Names) -> Value:
    """As `read_value`, but [[1, 2]] stays a matrix of one row."""
    value = read_value(given, names)
    if isinstance(given, str):
        is_one_row = re.fullmatch(r"\s*\[\s*\[[^\[\]]*\]\s*\]\s*", given) is not None
    elif isinstance(given, list | tuple):
        is_one_row = len(given) == 1
    else:
        is_one_row = not is_array(given) and getattr(given, "shape", ())[:-1] == (1,)
    return value.T if is_one_row and is_array(value) else value


def read_value(given: Any, names: Names | None = None, *, spaces_separate: bool = True) -> Value:
    """A SymPy scalar or matrix; a vector is one column."""
    names = names or {}
    if isinstance(given, str):
        tree = parse(given, names, spaces_separate=spaces_separate)
        value = Meaning(given, lambda name: _known(name, names))(tree)
    elif hasattr(given, "tolist") and getattr(given, "shape", ()) == ():
        value = read_value(str(given) if isinstance(given, numbers.Real) else given.tolist())
    elif hasattr(given, "shape") or isinstance(given, list | tuple | range):
        value = _array(given, names)
    else:
        value = _scalar(given, names)
    return value.T if is_array(value) and value.rows == 1 else value


def _scalar(given: Any, names: Names) -> sympy.Expr:
    if isinstance(given, sympy.Basic):
        return from_sympy(given, names)
    if isinstance(given, numbers.Rational) and not isinstance(given, bool):
        return sympy.Rational(int(given.numerator), int(given.denominator))
    if isinstance(given, float | Decimal) or hasattr(given, "_mpf_"):
        if not math.isfinite(given):
            raise InputError("{name} is not a finite number", name=given)
        return decimal(str(given))
    raise InputError("{value!r} is not a number or a formula", value=given)


def _array(given: Any, names: Names) -> Value:
    if math.prod(getattr(given, "shape", ())) > MOST_TERMS:
        raise too_large_to_expand()
    if hasattr(given, "shape"):
        given = (given.toarray() if hasattr(given, "toarray") else given).tolist()
    items = [read_value(item, names, spaces_separate=False) for item in given]
    rows = [list(item) if is_array(item) else [item] for item in items]
    if not rows:
        raise InputError("nothing was given")
    if len({len(row) for row in rows}) > 1 or any(is_array(i) and i.cols > 1 for i in items):
        raise InputError("the rows of a matrix must have one length")
    return sympy.Matrix(rows)


def read_number(given: Any, names: Names | None = None) -> sympy.Expr:
    value = read_value(given, names, spaces_separate=False)
    if is_array(value):
        raise InputError("one number is needed, but {count} were given", count=len(value))
    return value


def read_vector(given: Any, names: Names | None = None, size: int | None = None) -> Value:
    value = read_value(given, names)
    vector = value if is_array(value) else sympy.Matrix([value])
    if vector.cols != 1:
        raise InputError("a vector is needed, not a matrix")
    if size is not None and len(vector) != size:
        raise InputError(
            "{size} number(s) are needed, but {count} were given", size=size, count=len(vector)
        )
    return vector


def read_symmetric(given: Any, names: Names | None = None, size: int | None = None) -> Value:
    value = read_value(given, names)
    matrix = value if is_array(value) else sympy.Matrix([value])
    wanted = size or matrix.rows
    if matrix.shape != (wanted, wanted):
        raise InputError(
            "a {size}×{size} matrix is needed, but this is {rows}×{columns}",
            size=wanted,
            rows=matrix.rows,
            columns=matrix.cols,
        )
    if (matrix - matrix.T).expand() != sympy.zeros(wanted):
        raise InputError("the matrix must be symmetric")
    return matrix
