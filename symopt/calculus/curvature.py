"""Proofs that a function is convex: by rules of composition, or by its Hessian's minors."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations

import sympy

from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.system import Arithmetic
from symopt.calculus.classify import certain_inertia
from symopt.calculus.function import Function, degree_bound
from symopt.calculus.positivity import never_negative
from symopt.calculus.systems.effort import Effort
from symopt.calculus.systems.solve import System, has_no_solution
from symopt.errors import TooLarge
from symopt.notation.scalars import Condition

_MOST_VARIABLES_FOR_MINORS = 4
_MOST_OPERATIONS = 400
_MOST_TERMS_BY_MINORS = 60
_EFFORT = 100_000
_PIECES = (sympy.Abs, sympy.sign, sympy.Max, sympy.Min, sympy.Piecewise)


def determinant(matrix: sympy.MatrixBase) -> sympy.Expr:
    """Letters stand in for the entries meanwhile, which keeps SymPy from simplifying them."""
    names = {entry: sympy.Dummy() for entry in matrix if entry != 0}
    value = matrix.applyfunc(lambda entry: names.get(entry, 0)).det("laplace")
    return value.xreplace({name: entry for entry, name in names.items()})


def principal_minors(hessian: sympy.ImmutableMatrix) -> Iterator[sympy.Expr]:
    for size in range(1, hessian.rows + 1):
        for chosen in combinations(range(hessian.rows), size):
            yield determinant(hessian.extract(list(chosen), list(chosen)))


class Curvature:
    """Decides for the parts of one function, on that function's domain and for all parameters."""

    def __init__(self, function: Function, parameters: tuple[sympy.Symbol, ...]) -> None:
        self.function, self.parameters = function, parameters
        self.variables = frozenset(function.variables)
        self._tries = _MOST_TERMS_BY_MINORS

    def _never_zero(self, condition: Condition) -> bool:
        others = [other for other in self.function.domain if other != condition]
        variables, arithmetic = self.function.variables, Arithmetic(parameters=self.parameters)
        system = System([condition.expression], variables, len(variables), others)
        empty = has_no_solution(system, arithmetic, Effort(_EFFORT))
        return empty and not arithmetic.signs.assumptions

    @cached_property
    def _edges(self) -> list[Condition]:
        """The conditions that are neither concave nor always met strictly."""
        return [
            condition
            for condition in self.function.domain
            if not condition.expression.is_positive
            and not (condition.relation != "≠" and self.by_rules(-condition.expression, False))
            and not (
                (condition.relation == "≠" or never_negative(condition.expression))
                and self._never_zero(condition)
            )
        ]

    @property
    def domain_is_convex(self) -> bool:
        return all(sign == "≥" and never_negative(value) for value, sign in self._edges)

    @property
    def is_smooth(self) -> bool:
        """Inside the domain, which must be convex."""
        return not self._edges and not self.function.expression.has(*_PIECES)

    def _is_affine(self, node: sympy.Expr) -> bool:
        return degree_bound(node, self.variables) in (0, 1)

    def _part(self, node: sympy.Expr) -> Function:
        return Function(node, tuple(x for x in self.function.variables if node.has(x)))

    def _quadratic(self, node: sympy.Expr) -> bool:
        arithmetic = Arithmetic(parameters=self.parameters)
        try:
            hessian = Evaluation(arithmetic).array(self._part(node).hessian, vector=False)
            inertia = certain_inertia(hessian)
        except TooLarge:
            return False
        certain = arithmetic.is_exact or not inertia.zero
        return certain and not inertia.negative and not arithmetic.signs.assumptions

    def by_minors(self, node: sympy.Expr) -> bool:
        """A symmetric matrix is positive semidefinite if all its principal minors are ≥ 0."""
        part, self._tries = self._part(node), self._tries - 1
        if self._tries < 0 or len(part.variables) > _MOST_VARIABLES_FOR_MINORS:
            return False
        if node.has(*_PIECES) or self._edges or sympy.count_ops(part.hessian) > _MOST_OPERATIONS:
            return False
        own = {*part.variables, *self.parameters}
        region = [c for c in self.function.domain if c.expression.free_symbols <= own]
        return all(never_negative(minor, region) for minor in principal_minors(part.hessian))

    def by_rules(self, node: sympy.Expr, minors: bool = True) -> bool:
        """With `minors`, a term that no rule covers is tested by its own Hessian."""
        degree = degree_bound(node, self.variables)
        if degree is not None and degree <= 2:
            return degree < 2 or self._quadratic(node)
        if node.is_Add:
            low = [t for t in node.args if degree_bound(t, self.variables) in (0, 1, 2)]
            terms = [sympy.Add(*low), *(term for term in node.args if term not in low)]
            return all(self.by_rules(term, minors) for term in terms)
        scale, body = node.as_independent(*self.variables, as_Add=False)
        sign = 1 if scale.is_positive else -1 if scale.is_negative else 0
        if sign and (
            self.by_rules(sign * body, minors) if body.is_Add else self._composed(body, sign)
        ):
            return True
        return minors and self.by_minors(node)

    def _composed(self, node: sympy.Expr, sign: int) -> bool:
        """Whether sign·node is convex, as a monotone function of a convex or concave one."""

        def bends(inner: sympy.Expr) -> bool:
            return self.by_rules(sign * inner, False)

        inner = node.args[0]
        if node.is_Pow:
            return self._power(node.base, node.exp, sign)
        if node.is_Mul:  # SymPy writes |u|³ as u²·|u|
            powers = [factor.as_base_exp() for factor in node.args]
            bases = {base.args[0] if isinstance(base, sympy.Abs) else base for base, _ in powers}
            sizes = all(k.is_positive and (k.is_even or b.is_nonnegative) for b, k in powers)
            steep = sizes and sympy.Add(*(power for _, power in powers)).is_Integer
            return sign > 0 and bool(steep) and len(bases) == 1 and self._is_affine(*bases)
        if isinstance(node, sympy.log) and sign > 0:  # of a sum of exponentials
            terms = (
                t.as_independent(*self.variables, as_Add=False) for t in sympy.Add.make_args(inner)
            )
            return all(
                c.is_positive and (t == 1 or (isinstance(t, sympy.exp) and bends(t.args[0])))
                for c, t in terms
            )
        if isinstance(node, sympy.Abs | sympy.cosh):
            return sign > 0 and self._is_affine(inner)
        rising = (sympy.exp, sympy.Max) if sign > 0 else (sympy.log, sympy.Min)
        return isinstance(node, rising) and all(map(bends, node.args))

    def _power(self, base: sympy.Expr, exponent: sympy.Expr, sign: int) -> bool:
        if not exponent.is_Rational:
            constant = not base.free_symbols & self.variables
            return sign > 0 and constant and self._is_affine(exponent)
        if sign < 0:
            return bool(0 < exponent < 1) and self.by_rules(-base, False)
        signed = not exponent.is_Integer or Condition(base, ">") in self.function.domain
        if exponent < 0:
            return signed and self.by_rules(-base, False)
        if exponent < 1:  # the root of a quadratic that is never negative is a norm
            quadratic = degree_bound(base, self.variables) == 2
            return bool(2 * exponent >= 1) and quadratic and never_negative(base)
        if self._is_affine(base):
            return signed or bool(exponent.is_even)
        return bool(base.is_nonnegative) and self.by_rules(base, False)
