"""Real roots of polynomials and eigenvalues of symmetric matrices, exact where they can be."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy

from symopt.arithmetic.arrays import Matrix, Vector, all_exact
from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.linear import characteristic, identity
from symopt.arithmetic.number import Number
from symopt.arithmetic.rounded import Digits
from symopt.arithmetic.rows import null_space
from symopt.arithmetic.sign_changes import rounded_roots
from symopt.arithmetic.system import Arithmetic
from symopt.errors import TooLarge

_X = sympy.Symbol("x")
_UNKNOWN = sympy.Dummy("t")
_LARGEST_EXACT_EIGENPROBLEM = 6


def real_roots(coefficients: Sequence[Number]) -> list[Number]:
    """The distinct real roots in rising order; coefficients go from the constant term up."""
    terms = list(coefficients)
    while terms and terms[-1].vanishes:
        terms.pop()
    if len(terms) < 2:
        return []
    arithmetic = terms[0].arithmetic
    if arithmetic.is_exact and all_exact(*terms):
        try:
            return _rising([root for root, _ in _exact_roots(terms, arithmetic)])
        except TooLarge as excess:
            arithmetic.hand_over(excess.reason)
    values = [arithmetic.rounded.convert(term.value) for term in terms]
    return [Number(root, arithmetic) for root in rounded_roots(values, arithmetic.rounded.eps)]


def _rising(numbers: list[Number]) -> list[Number]:
    return sorted(numbers)


def _exact_roots(terms: list[Number], arithmetic: Arithmetic) -> list[tuple[Number, int]]:
    """Each real root with its multiplicity."""
    if len(terms) == 2:
        return [(-terms[0] / terms[1], 1)]
    values = [term.value for term in terms]
    if not all(value.is_Rational or _is_rational_function(value) for value in values):
        if len(terms) == 3:
            return _quadratic_roots(*terms)
        raise TooLarge("coefficients")
    found: list[tuple[Number, int]] = []
    for factor, multiplicity in sympy.Poly(values[::-1], _UNKNOWN).factor_list()[1]:
        lower = [Evaluation(arithmetic)(c) for c in factor.all_coeffs()[::-1]]
        if len(lower) == 2:
            roots = [-lower[0] / lower[1]]
        elif len(lower) == 3:
            roots = [root for root, _ in _quadratic_roots(*lower)]
        elif any(term.symbolic for term in lower):
            raise TooLarge("coefficients")
        else:
            roots = [arithmetic.number(root) for root in _indexed_roots(factor, arithmetic)]
        found += [(root, multiplicity) for root in roots]
    return found


def _is_rational_function(value: sympy.Expr) -> bool:
    return not value.atoms(sympy.Function, sympy.CRootOf, sympy.NumberSymbol) and all(
        power.exp.is_Integer for power in value.atoms(sympy.Pow)
    )


def _quadratic_roots(c: Number, b: Number, a: Number) -> list[tuple[Number, int]]:
    discriminant = b * b - 4 * a * c
    if discriminant.vanishes:
        return [(-b / (2 * a), 2)]
    if discriminant < 0:
        return []
    root = discriminant.apply("sqrt")
    return [((-b - root) / (2 * a), 1), ((root - b) / (2 * a), 1)]


def _indexed_roots(irreducible: sympy.Poly, arithmetic: Arithmetic) -> list[sympy.CRootOf]:
    whole = irreducible.clear_denoms(convert=True)[1].primitive()[1]
    polynomial = sympy.PurePoly(whole.all_coeffs(), _X)
    # The public constructor would factor again, and rescale the root by factoring integers.
    roots = [sympy.CRootOf._new(polynomial, k) for k in range(len(polynomial.intervals(fast=True)))]
    for root in roots:
        arithmetic.budget.check(root)
    return roots


def eigenvalues(matrix: Matrix) -> Vector:
    """Of a symmetric matrix, in rising order and with multiplicity."""
    arithmetic: Arithmetic = matrix[0][0].arithmetic
    size = len(matrix)
    if all(matrix[i][j].vanishes for i in range(size) for j in range(i)):
        return Vector(_rising([matrix[i][i] for i in range(size)]))
    if arithmetic.is_exact and all_exact(matrix):
        try:
            if size > _LARGEST_EXACT_EIGENPROBLEM:
                raise TooLarge("degree")
            terms = characteristic(matrix)
            if all_exact(*terms):
                roots = _exact_roots(terms, arithmetic)
                return Vector(_rising([root for root, count in roots for _ in range(count)]))
        except TooLarge as excess:
            arithmetic.hand_over(excess.reason)
    found = sorted(_rounded_eigenproblem(matrix, eigvals_only=True))
    return Vector(Number(arithmetic.rounded.convert(value), arithmetic) for value in found)


def least_eigenvector(matrix: Matrix) -> Vector:
    """An eigenvector, of any length, for the least eigenvalue of a symmetric matrix."""
    arithmetic: Arithmetic = matrix[0][0].arithmetic
    if arithmetic.is_exact and all_exact(matrix):
        shifted = matrix - identity(len(matrix), arithmetic) * eigenvalues(matrix)[0]
        basis = null_space(shifted, len(matrix), arithmetic)
        if basis and arithmetic.is_exact:
            return basis[0]
        arithmetic.hand_over("sign")
    _, vectors = _rounded_eigenproblem(matrix)
    return Vector(Number(arithmetic.rounded.convert(v), arithmetic) for v in vectors[:, 0])


def _rounded_eigenproblem(matrix: Matrix, **wanted: bool) -> Any:
    precise = Digits(matrix[0][0].arithmetic.rounded.digits + 5)
    square = precise.library.matrix([[precise.convert(e.value) for e in row] for row in matrix])
    return precise.library.eigsy(square, **wanted)
