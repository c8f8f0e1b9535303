"""Chooses how to solve with a Hessian, from where its entries can be other than 0."""

from __future__ import annotations

from typing import Any

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from symopt.codegen.indexed.derivation import Curvature, Derivation
from symopt.codegen.indexed.lowering import Layer
from symopt.codegen.indexed.runtime.direct import BandedHessian, SparseHessian
from symopt.codegen.indexed.runtime.hessian import DenseHessian, Hessian
from symopt.codegen.indexed.runtime.iterative import IterativeHessian
from symopt.codegen.indexed.runtime.jacobians import Chain, Gradient, Part
from symopt.codegen.terms import Term

ALWAYS_DENSE = 100  # variables
MOST_DENSE = 3000
MOST_FORMED = 2 * 10**6  # multiplications in forming a sparse Hessian, and for each entry
_FORMED_PER_ENTRY = 30  # of the data this many more
MOST_ELIMINATED = 10**10  # multiplications in factorising one that is not like a planar graph
_BAND_PER_ENTRY = 8  # a band pays while it is no larger than this many times its entries

Choice = tuple[type[Hessian], tuple[Any, ...]]  # a class, and its arguments after n


class _TooFull(Exception):
    pass


class _Pattern:
    """The solver's own Jacobians with 1 for every derivative, so that nothing cancels."""

    def __init__(self, derivation: Derivation) -> None:
        self.derivation, self.n = derivation, derivation.n
        self.budget = MOST_FORMED + _FORMED_PER_ENTRY * self.n
        self._known: dict[Term, tuple[Any, Any]] = {}

    def jacobian(self, leaf: Term) -> tuple[Any, Any]:
        """The Jacobian, and a bound on the number of entries in each of its rows."""
        if leaf not in self._known:
            self._known[leaf] = self._derive(self.derivation.leaves[leaf])
        return self._known[leaf]

    def _derive(self, origin: Layer | range | int) -> tuple[Any, Any]:
        if isinstance(origin, int):
            return Gradient(self.n, 1, (1, Part(origin, origin + 1))), 1
        if isinstance(origin, range):
            return Part(origin.start, origin.stop, origin.step), np.ones(len(origin))
        children = [self.jacobian(leaf) for leaf, _ in self.derivation.partials(origin.inner)]
        parts = [(1.0, jacobian) for jacobian, _ in children]
        if origin.matrix is None:
            gradient = Gradient(self.n, origin.rows, *parts)
            return gradient, np.count_nonzero(gradient.vector)
        matrix = self.derivation.program.evaluate(origin.matrix)
        if isinstance(matrix, np.ndarray) and matrix.shape[1] > ALWAYS_DENSE:
            raise _TooFull
        ones = scipy.sparse.csr_array(matrix != 0, dtype=float)
        self.budget += _FORMED_PER_ENTRY * ones.nnz
        counts = ones @ sum((count for _, count in children), np.zeros(origin.rows))
        return Chain(ones, *parts), counts

    def matrix(self, terms: list[Curvature]) -> Any:
        pattern, work = Hessian(self.n), 0.0
        for term in terms:
            (J, left), (K, right) = self.jacobian(term.left), self.jacobian(term.right)
            pattern.add(1.0, J, None if J is K else K)
            if not isinstance(J, Gradient):
                work += left @ right
        work += sum(np.count_nonzero(u) * np.count_nonzero(v) for u, v in pattern.crosses)
        if work > self.budget:
            raise _TooFull
        return scipy.sparse.csr_array(pattern.tosparse() + scipy.sparse.eye_array(self.n))


def _widths(pattern: Any) -> Any:
    """How far each row reaches to the left of the diagonal."""
    firsts = np.minimum.reduceat(pattern.indices, pattern.indptr[:-1])
    return np.arange(pattern.shape[0]) - firsts


def empty_hessian(derivation: Derivation, terms: list[Curvature]) -> str:
    """The source of a Hessian of the kind that suits these terms."""
    kind, arguments = _choose(derivation, terms)
    return f"{kind.__name__}({', '.join(map(repr, (derivation.n, *arguments)))})"


def _choose(derivation: Derivation, terms: list[Curvature]) -> Choice:
    n = derivation.n
    full: Choice = (DenseHessian, ()) if n <= MOST_DENSE else (IterativeHessian, ())
    if n <= ALWAYS_DENSE:
        return full
    try:
        pattern = _Pattern(derivation).matrix(terms)
    except _TooFull:
        return full
    if pattern.nnz > n * n / 4:
        return full
    width = int(_widths(pattern).max())
    if width * n <= min(_BAND_PER_ENTRY * pattern.nnz, n * n / 4):
        return BandedHessian, (width,)
    # A few full rows, such as an intercept's, are eliminated last and cause no fill.
    thin = np.flatnonzero(np.diff(pattern.indptr) <= 10 * np.sqrt(n))
    if len(thin) < n - np.sqrt(n):
        return full
    rest = pattern[thin][:, thin]
    order = reverse_cuthill_mckee(rest, symmetric_mode=True)
    work = float(np.sum(_widths(rest[order][:, order]) ** 2.0))
    if work > 4 * n * n and (n <= MOST_DENSE or work > MOST_ELIMINATED):
        return full
    # Minimum degree fills in least, but takes quadratic time where a row is full.
    return SparseHessian, ("MMD_AT_PLUS_A" if len(thin) == n else "COLAMD",)
