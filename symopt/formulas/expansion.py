"""Multiplies vector notation out, for every dimension, until only simple inner products remain."""

from __future__ import annotations

import sympy

from symopt.formulas.algebra import Dot, Identity, Norm, Outer, Solve


def expand(expression: sympy.Expr) -> sympy.Expr:
    """A normal form: equal expressions come out the same, up to the algebra of their scalars."""
    if not expression.args:
        return expression
    parts = [expand(argument) for argument in expression.args]
    if isinstance(expression, Identity):
        return sympy.S.One
    if isinstance(expression, Solve):
        factors = reversed(sympy.Mul.make_args(parts[0]))
        return _distributed(sympy.Mul(*(factor**-1 for factor in factors)), parts[1])
    if isinstance(expression, Norm):
        return sympy.sqrt(expand(Dot(parts[0], parts[0])))
    if isinstance(expression, Dot | Outer):
        pair = _inner if isinstance(expression, Dot) else _outer
        products = (a * b * pair(u, v) for a, u in _terms(parts[0]) for b, v in _terms(parts[1]))
        return sympy.Add(*products)
    if expression.is_Mul and not expression.is_commutative:
        product = parts[-1]
        for factor in reversed(parts[:-1]):
            product = _distributed(factor, product)
        return product
    return expression.func(*parts)


def _terms(combination: sympy.Expr) -> list[tuple[sympy.Expr, list[sympy.Expr]]]:
    """Each term as its scalar and its word of matrices and vectors."""
    if combination.is_commutative:
        return [] if combination == 0 else [(combination, [])]
    splits = (term.args_cnc() for term in sympy.Add.make_args(combination))
    return [(sympy.Mul(*scalars), word) for scalars, word in splits]


def _distributed(left: sympy.Expr, right: sympy.Expr) -> sympy.Expr:
    products = (a * b * _joined([*u, *v]) for a, u in _terms(left) for b, v in _terms(right))
    return sympy.Add(*products)


def _joined(word: list[sympy.Expr]) -> sympy.Expr:
    """The product of a word, in which (uvᵀ)w becomes (vᵀw)u."""
    outers = [index for index, factor in enumerate(word[:-1]) if isinstance(factor, Outer)]
    if not outers or getattr(word[-1], "rank", None) != 1:
        return sympy.Mul(*word)
    index = outers[-1]
    u, v = word[index].args
    weight = expand(Dot(v, sympy.Mul(*word[index + 1 :])))
    return weight * _joined([*word[:index], *sympy.Mul.make_args(u)])


def _outer(u: list[sympy.Expr], v: list[sympy.Expr]) -> sympy.Expr:
    return Outer(sympy.Mul(*u), sympy.Mul(*v))


def _inner(u: list[sympy.Expr], v: list[sympy.Expr]) -> sympy.Expr:
    """uᵀv with every matrix between the two vectors, read in the one agreed direction."""
    between = sympy.Mul(*_transposed(u[:-1]), *v[:-1])  # this cancels a matrix and its inverse
    forwards = [u[-1], *between.args_cnc()[1], v[-1]]
    # The gradient goes first, as books write it.
    word = min(forwards, _transposed(forwards), key=lambda w: (str(w[0]) != "g", list(map(str, w))))
    return Dot(word[0], sympy.Mul(*word[1:]))


def _transposed(word: list[sympy.Expr]) -> list[sympy.Expr]:
    """A matrix is symmetric unless it names its `transpose_symbol`."""
    powers = (factor.as_base_exp() for factor in reversed(word))
    return [_transpose(base) ** power for base, power in powers]


def _transpose(matrix: sympy.Expr) -> sympy.Expr:
    if isinstance(matrix, Outer):
        return Outer(*matrix.args[::-1])
    if matrix.is_Add:  # inside an inverse, where it cannot be multiplied out
        return sympy.Add(*(a * sympy.Mul(*_transposed(word)) for a, word in _terms(matrix)))
    return getattr(matrix, "transpose_symbol", matrix)
