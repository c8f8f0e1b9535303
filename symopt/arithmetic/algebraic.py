"""Products and inverses of polynomials in one root, reduced by the root's own polynomial."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import sympy

_RING, _ROOT = sympy.ring("root", sympy.QQ)


@lru_cache(maxsize=256)
def _modulus(root: sympy.CRootOf) -> Any:
    return _RING.from_list(root.poly.all_coeffs())


@lru_cache(maxsize=4096)
def as_polynomial(value: sympy.Expr) -> tuple[sympy.CRootOf, Any] | None:
    """The root and the polynomial, if the value is one with rational coefficients."""
    roots, terms = set(), {}
    for term in sympy.Add.make_args(value):
        coefficient, rest = term.as_coeff_Mul()
        base, exponent = rest.as_base_exp()
        if isinstance(base, sympy.CRootOf) and exponent.is_Integer and exponent > 0:
            roots.add(base)
        elif rest != 1:
            return None
        terms[(0 if rest == 1 else int(exponent),)] = sympy.QQ(coefficient.p, coefficient.q)
    return (roots.pop(), _RING.from_dict(terms)) if len(roots) == 1 else None


def reduced(root: sympy.CRootOf, polynomial: Any) -> sympy.Expr:
    terms = (polynomial % _modulus(root)).terms()
    return sympy.Add(*(sympy.QQ.to_sympy(c) * root**power for (power,), c in terms))


def root_power(root: sympy.CRootOf, exponent: int) -> sympy.Expr:
    return reduced(root, _ROOT**exponent)


def inverse(root: sympy.CRootOf, polynomial: Any) -> sympy.Expr:
    return reduced(root, polynomial.half_gcdex(_modulus(root))[0])
