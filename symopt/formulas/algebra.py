"""Vector notation as SymPy objects. Vectors and matrices do not commute; matrices are symmetric."""

from __future__ import annotations

from typing import Any, ClassVar

import sympy

from symopt.arithmetic import linear, roots
from symopt.arithmetic.arrays import Vector
from symopt.arithmetic.system import Arithmetic

SCALAR, VECTOR, MATRIX = 0, 1, 2


class VectorSymbol(sympy.Symbol):
    rank = VECTOR

    def __new__(cls, name: str, **_: Any) -> Any:
        return super().__new__(cls, name, commutative=False)


class MatrixSymbol(VectorSymbol):
    rank = MATRIX


class OpaqueSymbol(VectorSymbol):
    """A Jacobian or a residual vector: not of the problem's size, and only passed to operations."""

    rank = MATRIX


def scalar_symbol(name: str) -> sympy.Symbol:
    return sympy.Symbol(name, real=True)


def rank_of(expression: sympy.Expr) -> int:
    """Whether the expression is a SCALAR, a VECTOR or a MATRIX."""
    if expression.is_commutative:
        return SCALAR
    if hasattr(expression, "rank"):
        return int(expression.rank)
    return min(rank for rank in map(rank_of, expression.args) if rank != SCALAR)


class Operation(sympy.Expr):
    """A node beyond + − × ÷. `written` shows it, with #1 and #2 for its arguments."""

    rank: ClassVar[int] = SCALAR
    written: ClassVar[str]
    is_commutative = True

    def __new__(cls, *arguments: Any) -> Any:
        return super().__new__(cls, *map(sympy.S, arguments))

    @staticmethod
    def compute(arithmetic: Arithmetic, *values: Any) -> Any:
        raise NotImplementedError


class Dot(Operation):
    written = "#1^T#2"

    @staticmethod
    def compute(arithmetic: Arithmetic, *values: Any) -> Any:
        return values[0].dot(values[1])


class Norm(Operation):
    written = "‖#1‖"

    @staticmethod
    def compute(arithmetic: Arithmetic, *values: Any) -> Any:
        return linear.norm(values[0])


class Largest(Operation):
    """The largest absolute entry of a vector or a matrix."""

    written = "‖#1‖_{max}"

    @staticmethod
    def compute(arithmetic: Arithmetic, *values: Any) -> Any:
        return linear.largest(values[0])


class Roundoff(Operation):
    """The relative rounding error of work with a scalar: 0 while that is exact."""

    written = "u"

    @staticmethod
    def compute(arithmetic: Arithmetic, *values: Any) -> Any:
        # After a hand-over an exact value is rounded by the next operation on it.
        return (values[0] if arithmetic.is_exact else arithmetic.round(values[0])).roundoff


class Solve(Operation):
    """A⁻¹b, for a matrix A or its Cholesky factors. No inverse is formed."""

    rank, is_commutative = VECTOR, False
    written = "#1^{−1}#2"

    @staticmethod
    def compute(arithmetic: Arithmetic, *values: Any) -> Any:
        matrix, right = values
        if isinstance(matrix, linear.Cholesky):
            return matrix.solve(right)
        return linear.solve(matrix, right)


class LeastEigenvalue(Operation):
    written = '"eig"_{min}(#1)'

    @staticmethod
    def compute(arithmetic: Arithmetic, *values: Any) -> Any:
        return roots.eigenvalues(values[0])[0]


class LeastEigenvector(Operation):
    """An eigenvector, of any length, for the least eigenvalue."""

    rank, is_commutative = VECTOR, False
    written = '"eigvec"_{min}(#1)'

    @staticmethod
    def compute(arithmetic: Arithmetic, *values: Any) -> Any:
        return roots.least_eigenvector(values[0])


class Coordinate(Operation):
    """The vector with only its largest entry kept (the first, in a tie)."""

    rank, is_commutative = VECTOR, False
    written = "(#1)_i e_i"

    @staticmethod
    def compute(arithmetic: Arithmetic, *values: Any) -> Any:
        (vector,) = values
        kept = max(range(len(vector)), key=lambda i: abs(vector[i]))
        return Vector(e if i == kept else arithmetic.number(0) for i, e in enumerate(vector))


class Outer(Operation):
    rank, is_commutative = MATRIX, False
    written = "#1#2^T"

    @staticmethod
    def compute(arithmetic: Arithmetic, *values: Any) -> Any:
        return values[0].outer(values[1])


class Identity(Operation):
    """The identity matrix of the argument's size."""

    rank, is_commutative = MATRIX, False
    written = "I"

    @staticmethod
    def compute(arithmetic: Arithmetic, *values: Any) -> Any:
        return linear.identity(len(values[0]), arithmetic)
