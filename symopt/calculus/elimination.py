"""Solves a small polynomial system with parameters, where square roots are enough."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

import sympy

from symopt.errors import InputError

_DIGITS = 60
_SAMPLES = (sympy.Rational(3, 37), sympy.Rational(47, 13), sympy.Rational(10007, 11))


def no_closed_form() -> InputError:
    return InputError(
        "no closed form in the weight was found for this problem; give --weight a number"
    )


def _values_of(
    variable: sympy.Symbol, equations: list[sympy.Expr], x: Sequence[sympy.Symbol]
) -> list[sympy.Expr]:
    """Every value that the variable takes in a solution, and perhaps more: by resultants."""
    for other in (each for each in x if each != variable):
        having = sorted(
            (e for e in equations if e.has(other)), key=lambda e: sympy.degree(e, other)
        )
        resultants = [sympy.resultant(having[0], e, other) for e in having[1:]]
        kept = [e for e in (*equations, *resultants) if not e.has(other) and e != 0]
        equations = [sympy.Mul(*(f for f, _ in sympy.factor_list(e)[1])) for e in kept]
    if not equations:
        raise no_closed_form()  # a curve of solutions
    common = sympy.gcd_list(equations)
    factors = sympy.factor_list(common)[1] if common.has(variable) else []
    polynomials = [sympy.Poly(factor, variable) for factor, _ in factors]
    if any(polynomial.degree() > 2 for polynomial in polynomials):
        raise no_closed_form()
    return [sympy.factor(root) for polynomial in polynomials for root in sympy.roots(polynomial)]


def solutions_in_radicals(
    equations: list[sympy.Expr], x: Sequence[sympy.Symbol]
) -> list[sympy.Matrix]:
    """Numbers sift the combinations of each variable's values; algebra confirms those that pass."""
    values = [_values_of(variable, equations, x) for variable in x]
    names = sorted({s for e in equations for s in e.free_symbols} - set(x), key=str)
    samples = [{name: sample + k for k, name in enumerate(names)} for sample in _SAMPLES]
    numbers = [{v: v.xreplace(s).evalf(_DIGITS) for each in values for v in each} for s in samples]

    def fits(point: tuple[sympy.Expr, ...], index: int) -> bool:
        at = samples[index] | {v: numbers[index][value] for v, value in zip(x, point, strict=True)}
        return all(abs(e.xreplace(at).expand()) < 10 ** (-_DIGITS // 2) for e in equations)

    found = []
    for point in product(*values):
        if any(fits(point, index) for index in range(len(samples))):
            at = dict(zip(x, point, strict=True))
            rests = (sympy.together(e.xreplace(at)).as_numer_denom()[0] for e in equations)
            if any(sympy.expand(rest) != 0 for rest in rests):
                raise no_closed_form()  # it holds for some weights only
            found.append(sympy.Matrix(point))
    return found
