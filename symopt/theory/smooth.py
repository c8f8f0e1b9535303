"""Test functions whose minimiser and constants m, M and L are known exactly."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy
from sympy import Rational

from symopt.errors import InputError, choose
from symopt.notation.values import read_symmetric, read_vector

U = sympy.Symbol("u", real=True)


class Shape(NamedTuple):
    """ψ ≥ 0 with ψ(0) = 0, least ≤ ψ″ ≤ most and |ψ‴| ≤ third, defined where domain > 0."""

    psi: sympy.Expr
    least: Any
    most: Any = None
    third: Any = None
    domain: Any = None


# The first two are lopsided about 0, or Newton's method would converge faster than its bounds.
SHAPES = {
    "rational": Shape(U**2 * (Rational(3, 4) + U / (1 + U**2)), 0, 3, 6),
    "square-root": Shape(sympy.sqrt(1 + (U + Rational(3, 4)) ** 2) - (25 + 12 * U) / 20, 0, 1, 1),
    "well": Shape(U**2 / (1 + U**2), Rational(-1, 2), 2, 5),
    "quartic": Shape(U**4, 0),
    "log-barrier": Shape(-sympy.log(1 - U) - U, 0, domain=1 - U),
    "entropy": Shape(U * sympy.log(1 + U), 0, domain=1 + U),
}
# ψ in floats. As written above, a search near the minimum would see only noise in f.
_WITHOUT_CANCELLATION = {
    "square-root": lambda u: 0.64 * u * u / (np.hypot(1, u + 0.75) + 1.25 + 0.6 * u),
    "log-barrier": lambda u: -np.log1p(-u) - u,
    "entropy": lambda u: u * np.log1p(u),
}


@cache
def derivative(shape: str, order: int) -> sympy.Expr:
    return SHAPES[shape].psi if order == 0 else derivative(shape, order - 1).diff(U)


@cache
def _in_floats(shape: str, order: int) -> Any:
    if order == 0 and shape in _WITHOUT_CANCELLATION:
        return _WITHOUT_CANCELLATION[shape]
    return sympy.lambdify(U, derivative(shape, order), [{"sqrt": np.sqrt, "log": np.log}, "math"])


@lru_cache(maxsize=256)
def spectrum_of(matrix: sympy.ImmutableMatrix) -> list[sympy.Expr]:
    """The eigenvalues of a rational symmetric matrix, rising. SymPy finds them, not symopt."""
    found = []
    for factor, count in matrix.to_DM(sympy.QQ).charpoly_factor_list():
        if len(factor) == 2:
            found += [sympy.QQ.to_sympy(-factor[1] / factor[0])] * count
        else:
            found += sympy.Poly(factor, U, domain=sympy.QQ).real_roots() * count
    return sorted(found)


class FloatFunction:
    """`fun`, `jac` and `hess` on NumPy floats. Outside the domain, `fun` is infinite."""

    def __init__(self, shape: str | None, Q: Any, centre: Any, rows: Any, weights: Any) -> None:
        self._shape = shape
        self._Q, self._centre = np.array(Q, dtype=float), np.array(centre, dtype=float)
        self._rows = np.array(rows, dtype=float).reshape(-1, len(self._centre))
        self._weights = np.array(weights, dtype=float)

    def _terms(self, x: Any, order: int) -> Any:
        if self._shape is None:
            return self._weights
        with np.errstate(all="ignore"):
            return self._weights * _in_floats(self._shape, order)(self._rows @ (x - self._centre))

    def fun(self, x: Any) -> float:
        error = x - self._centre
        value = float(error @ self._Q @ error / 2 + self._terms(x, 0).sum())
        return np.inf if np.isnan(value) and np.isfinite(x).all() else value

    def jac(self, x: Any) -> Any:
        return self._Q @ (x - self._centre) + self._terms(x, 1) @ self._rows

    def hess(self, x: Any) -> Any:
        matrix = self._Q + (self._rows.T * self._terms(x, 2)) @ self._rows
        return (matrix + matrix.T) / 2


@dataclass(frozen=True, init=False)
class SmoothFunction:
    """f(x) = ½eᵀQe + Σ wᵢψ(aᵢᵀe) with e = x − centre, for the rows aᵢ and the weights wᵢ > 0.

    Where Q ⪰ 0 the centre is a global minimiser and the minimum is 0. Everywhere mI ⪯ ∇²f ⪯ MI,
    and L is a Lipschitz constant of ∇²f; M and L are None where the shape ψ has no such bound.
    """

    Q: sympy.ImmutableMatrix
    centre: sympy.ImmutableMatrix
    shape: str | None
    rows: tuple[sympy.ImmutableMatrix, ...]
    weights: tuple[sympy.Expr, ...]

    def __init__(
        self, Q: Any, centre: Any, shape: str | None = None, rows: Any = (), weights: Any = ()
    ) -> None:
        def read(value: Any, reader: Any, size: int | None) -> sympy.ImmutableMatrix:
            ready = isinstance(value, sympy.ImmutableMatrix)
            return value if ready else sympy.ImmutableMatrix(reader(value, size=size))

        Q = read(Q, read_symmetric, None)
        weights = tuple(read_vector(weights, size=len(rows))) if len(rows) else ()
        if (shape is None) != (not weights) or any(weight <= 0 for weight in weights):
            raise InputError("a shape needs rows, and each row a positive weight")
        vars(self).update(
            Q=Q,
            centre=read(centre, read_vector, Q.rows),
            shape=shape and choose(shape, SHAPES),
            rows=tuple(read(row, read_vector, Q.rows) for row in rows),
            weights=weights,
        )

    @property
    def size(self) -> int:
        return len(self.centre)

    @cached_property
    def variables(self) -> tuple[sympy.Symbol, ...]:
        return tuple(sympy.symbols(f"x1:{self.size + 1}", real=True))

    @cached_property
    def expression(self) -> sympy.Expr:
        e = sympy.Matrix(self.variables) - self.centre
        terms = zip(self.weights, self.rows, strict=True)
        ridges = (w * derivative(self.shape, 0).xreplace({U: a.dot(e)}) for w, a in terms)
        return sympy.Add(sympy.expand(e.dot(self.Q * e) / 2), *ridges)

    def _ridge_bound(self, name: str, power: int) -> Any:
        bound = getattr(SHAPES[self.shape], name) if self.shape else 0
        lengths = (sympy.sqrt(sum(entry**2 for entry in row.flat())) for row in self.rows)
        terms = (w * length**power for w, length in zip(self.weights, lengths, strict=True))
        return None if bound is None else bound * sympy.Add(*terms)

    @property
    def spectrum(self) -> list[sympy.Expr]:
        """The eigenvalues of Q, rising."""
        return list(spectrum_of(self.Q))

    @cached_property
    def m(self) -> sympy.Expr:
        return self.spectrum[0] + self._ridge_bound("least", 2)

    @cached_property
    def M(self) -> sympy.Expr | None:
        ridges = self._ridge_bound("most", 2)
        return None if ridges is None else self.spectrum[-1] + ridges

    @cached_property
    def L(self) -> sympy.Expr | None:
        return self._ridge_bound("third", 3)

    @cached_property
    def _floats(self) -> FloatFunction:
        rows = [row.flat() for row in self.rows]
        return FloatFunction(self.shape, self.Q.tolist(), self.centre.flat(), rows, self.weights)

    def fun(self, x: Any) -> float:
        return self._floats.fun(x)

    def jac(self, x: Any) -> Any:
        return self._floats.jac(x)

    def hess(self, x: Any) -> Any:
        return self._floats.hess(x)
