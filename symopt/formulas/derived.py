"""Step sizes that SymPy derives from the quadratic model. Nobody types these results in."""

from __future__ import annotations

from dataclasses import dataclass

import sympy

from symopt.formulas.algebra import Dot, MatrixSymbol, Norm, VectorSymbol, scalar_symbol
from symopt.formulas.expansion import expand
from symopt.formulas.formula import Formula, Matrix, Scalar, Vector, formula

g, d, H = VectorSymbol("g"), VectorSymbol("d"), MatrixSymbol("H")
t = scalar_symbol("t")


@formula("m(d) − m(0)", d="d")
def model_change(g: Vector, H: Matrix, d: Vector) -> Scalar:
    return Dot(g, d) + Dot(d, H * d) / 2


@dataclass(frozen=True)
class LineDerivation:
    """The model along a direction, its derivative in t, and the t where that is 0."""

    direction: sympy.Expr
    change: sympy.Expr
    derivative: sympy.Expr
    step: sympy.Expr


def minimise_along(direction: sympy.Expr) -> LineDerivation:
    change = expand(model_change.of(g, H, t * direction))
    if direction.has(Norm):
        length = sympy.Dummy(positive=True)
        change = change.xreplace({Dot(g, g): length**2}).xreplace({length: Norm(g)})
    polynomial = sympy.Poly(change, t, domain="EX")
    derivative = polynomial.diff(t)
    curvature, slope = derivative.all_coeffs()
    return LineDerivation(direction, change, slope + curvature * t, -slope / curvature)


along_any = minimise_along(d)
along_gradient = minimise_along(-g)
along_unit_gradient = minimise_along(-g / Norm(g))

model_step = Formula("model_step", "λ_k", (g, H, d), along_any.step)
gradient_step = Formula("gradient_step", "λ_k", (g, H), along_gradient.step)
unit_gradient_step = Formula("unit_gradient_step", "λ_k", (g, H), along_unit_gradient.step)

# A fixed step multiplies the error along an eigenvector of H by this, for its eigenvalue M.
M = scalar_symbol("M")
error_factor = Formula("error_factor", "r", (t, M), 1 - t * M, {"t": "λ"})
_rise, _rest = sympy.Poly(error_factor.expression + 1, t).all_coeffs()
largest_stable_step = Formula("largest_stable_step", "λ_{max}", (M,), -_rest / _rise)


def _parabola_minimiser() -> Formula:
    """The minimiser of the parabola with value fa and slope sa at a, and value fb at b."""
    a, fa, sa, b, fb, bend, width = map(scalar_symbol, ("a", "fa", "sa", "b", "fb", "c", "w"))
    parabola = fa + sa * t + bend * t**2
    weight, rest = sympy.Poly(parabola.subs(t, width) - fb, bend).all_coeffs()
    curvature, slope = sympy.Poly(parabola, t).diff(t).all_coeffs()
    offset = (-slope / curvature).subs(bend, -rest / weight).subs(width, b - a)
    return Formula("parabola_minimiser", "λ", (a, fa, sa, b, fb), a + offset)


parabola_minimiser = _parabola_minimiser()
