"""The public description of a problem."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import Any, NamedTuple

import sympy

from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.linear import cholesky
from symopt.arithmetic.system import Arithmetic
from symopt.calculus.function import Function
from symopt.calculus.squares import residuals_of
from symopt.errors import InputError
from symopt.notation.grammar import Node
from symopt.notation.meaning import Meaning, is_array
from symopt.notation.scalars import Scalars
from symopt.notation.statement import Statement, Typed
from symopt.notation.values import about, from_sympy
from symopt.result import Explained

MOST_VARIABLES = 200  # of a problem that is written out


class Constraint(NamedTuple):
    """function = 0, or function ≥ 0; `left relation right` is how it was given."""

    function: Function
    is_equality: bool
    left: sympy.Expr
    relation: str
    right: sympy.Expr


def _as_list(given: Any) -> list[Any]:
    if given is None:
        return []
    return [given] if isinstance(given, str | sympy.Expr | sympy.Rel) else list(given)


def _with_shared_bounds(constraints: Node) -> list[Node]:
    """Reads "x1, x2 >= 0" as a constraint on each name."""
    found: list[Node] = []
    for item in reversed(constraints.children):
        if (
            item.kind == "name"
            and found
            and found[-1].kind == "relation"
            and len(found[-1].children) == 2
            and found[-1].children[0].kind == "name"
        ):
            item = replace(found[-1], children=(item, found[-1].children[1]))
        found.append(item)
    return found[::-1]


class Problem(Explained):
    """An objective, as text or a SymPy expression, with its variables and constraints.

    `vars` orders the variables, `let` binds names to numbers, vectors and matrices, and `param`
    names free positive parameters. With `residuals`, f is the sum of their squares.
    """

    _answer = "problem"

    def __init__(
        self,
        objective: Any = None,
        *,
        residuals: Sequence[Any] | None = None,
        vars: Any = None,
        let: Mapping[str, Any] | None = None,
        param: Any = None,
        subject_to: Any = None,
        _size: int | None = None,
    ) -> None:
        if (objective is None) == (not _as_list(residuals)):
            raise InputError("give either an objective or residuals")
        statement = self._statement = Statement(vars, let, param)
        self._own_symbols: dict[str, sympy.Symbol] = {}
        constraints = _as_list(subject_to)
        if isinstance(objective, str):
            objective, inline = statement.parse_objective(objective)
            constraints = [*inline, *constraints]
        self._objective = None if objective is None else self._source(objective)
        self._residuals = [self._source(each) for each in _as_list(residuals)]
        with about("--subject-to"):
            self._constraints = [self._source(each) for each in constraints]
        statement.settle(list(self._own_symbols), _size)
        if not statement.is_indexed:
            # Large indexed problems stay unexpanded; all others report their errors at once.
            _ = self.function, self.constraints

    def _source(self, given: Any) -> Any:
        if isinstance(given, str):
            return self._statement.parse(given)
        if isinstance(given, Typed):
            return given
        if isinstance(given, int | float):
            return self._statement.parse(repr(given))
        if not isinstance(given, sympy.Expr | sympy.Rel):
            raise InputError("{value!r} is not a number or a formula", value=given)
        for symbol in given.atoms(sympy.Symbol):
            self._own_symbols[symbol.name] = symbol
        return given

    def _read(self, source: Any, scalars: Scalars) -> Any:
        """The SymPy value of a source; the conditions of its domain go into `scalars`."""
        if isinstance(source, Typed):
            meaning = Meaning(source.text, self._statement.lookup)
            meaning.scalars = scalars
            return meaning(source.tree)
        values = {name: self._statement.lookup(name) for name in self._own_symbols}
        expression = from_sympy(source, values)
        scalars.require_domain_of(expression)
        return expression

    def _sides(self, source: Any) -> tuple[list[Any], list[str]]:
        if isinstance(source, sympy.Rel):
            return [source.lhs, source.rhs], [source.rel_op.replace("==", "=")]
        if not isinstance(source, Typed) or source.tree.kind != "relation":
            return [source], []
        return [Typed(source.text, side) for side in source.tree.children], source.tree.text.split()

    @cached_property
    def _symbols(self) -> tuple[sympy.Symbol, ...]:
        if self._statement.size > MOST_VARIABLES:
            raise InputError(
                "a worked answer has at most {limit} variables; use symopt generate for more",
                limit=MOST_VARIABLES,
            )
        return tuple(sympy.Symbol(name, real=True) for name in self._statement.variable_names)

    @cached_property
    def function(self) -> Function:
        """The objective with the user's own sign, on symopt's real symbols."""
        scalars, variables = Scalars(), self._symbols
        if self._objective is None:
            expression = sympy.Add(*(r**2 for r in self._residual_values(scalars)))
        elif self.linear_system is not None:
            (A, b), x = self.linear_system, sympy.Matrix(variables)
            expression = sympy.expand((x.T * A * x / 2 - b.T * x)[0])
        else:
            expression = self._read(self._objective, scalars)
        if is_array(expression):
            raise InputError(
                "the objective must be one value, but it has {count}", count=len(expression)
            )
        return Function(expression, variables, scalars.conditions)

    def _residual_values(self, scalars: Scalars) -> list[sympy.Expr]:
        values = [self._read(source, scalars) for source in self._residuals]
        return [entry for value in values for entry in (value if is_array(value) else [value])]

    @cached_property
    def residual_vector(self) -> sympy.ImmutableMatrix:
        """As given, or else read off an objective that is written as a sum of squares."""
        if self._residuals:
            return sympy.ImmutableMatrix(self._residual_values(Scalars()))
        return sympy.ImmutableMatrix(residuals_of(self.minimised.expression, self._symbols))

    @cached_property
    def linear_system(self) -> tuple[sympy.Matrix, sympy.Matrix] | None:
        """A and b, where the problem was posed as Ax = b."""
        sides, signs = self._sides(self._objective)
        if not signs:
            return None
        left, right = (self._read(side, Scalars()) for side in sides[:2])
        size = len(self._symbols)
        if signs != ["="] or not all(is_array(s) and len(s) == size for s in (left, right)):
            raise InputError(
                "an objective is a formula or a system Ax = b; constraints go in --subject-to"
            )
        residual = left.reshape(size, 1) - right.reshape(size, 1)
        A = residual.jacobian(self._symbols)
        if A.has(*self._symbols) or A != A.T or not self._is_definite(A):
            raise InputError("in Ax = b, A must be a constant symmetric positive definite matrix")
        return A, -residual.xreplace(dict.fromkeys(self._symbols, sympy.S.Zero))

    def _is_definite(self, matrix: sympy.Matrix) -> bool:
        evaluation = Evaluation(Arithmetic(parameters=self._statement.parameters))
        return cholesky(evaluation.array(matrix, vector=False)) is not None

    @cached_property
    def constraints(self) -> list[Constraint]:
        with about("--subject-to"):
            return [each for source in self._constraints for each in self._constraints_of(source)]

    def _constraints_of(self, source: Any) -> list[Constraint]:
        if isinstance(source, Typed) and source.tree.kind == "list":
            parts = (Typed(source.text, child) for child in _with_shared_bounds(source.tree))
            return [each for part in parts for each in self._constraints_of(part)]
        sides, signs = self._sides(source)
        if not signs or not set(signs) <= {"=", "<=", ">="}:
            raise InputError("a constraint needs =, <= or >= (a strict inequality is not one)")
        scalars = Scalars()
        values = [self._read(side, scalars) for side in sides]
        lists = [list(value) if is_array(value) else [value] for value in values]
        count = max(map(len, lists))
        for entries in lists:
            if len(entries) not in (1, count):
                raise InputError(
                    "the sizes {left} and {right} do not fit", left=len(entries), right=count
                )
        found = []
        for sign, lefts, rights in zip(signs, lists, lists[1:], strict=False):
            for index in range(count):
                left, right = lefts[index % len(lefts)], rights[index % len(rights)]
                value = right - left if sign == "<=" else left - right
                function = Function(value, self._symbols, scalars.conditions)
                found.append(Constraint(function, sign == "=", left, sign, right))
        return found

    @cached_property
    def minimised(self) -> Function:
        """What the methods work on: f, or −f for a maximum."""
        return -self.function if self.maximise else self.function

    def public(self, value: Any) -> Any:
        """An expression or matrix in the user's own symbols, or else in plain ones."""

        @cache  # derivatives share most of their subexpressions
        def renamed(node: sympy.Basic) -> sympy.Basic:
            if node.is_Symbol:
                return self._own_symbols.get(node.name, sympy.Symbol(node.name))
            arguments = tuple(map(renamed, node.args))
            return node if arguments == node.args else node.func(*arguments)

        return value.applyfunc(renamed) if is_array(value) else renamed(value)

    @property
    def maximise(self) -> bool:
        return self._statement.maximise

    @property
    def variables(self) -> tuple[sympy.Symbol, ...]:
        names = self._statement.variable_names
        return tuple(self._own_symbols.get(name, sympy.Symbol(name)) for name in names)

    @property
    def objective(self) -> sympy.Expr:
        return self.public(self.function.expression)

    @property
    def gradient(self) -> sympy.ImmutableMatrix:
        return self.public(self.function.gradient)

    @property
    def hessian(self) -> sympy.ImmutableMatrix:
        return self.public(self.function.hessian)

    def __repr__(self) -> str:
        sources = [self._objective] if self._objective is not None else self._residuals
        texts = (source.text if isinstance(source, Typed) else str(source) for source in sources)
        return f"Problem({', '.join(map(repr, texts))})"


PROBLEM_OPTIONS = ("vars", "let", "param", "subject_to", "residuals")


def as_problem(given: Any, options: dict[str, Any], size: int | None = None) -> Problem:
    """The Problem itself, or one made of a formula and the options that describe a problem."""
    described = {name: options.pop(name) for name in PROBLEM_OPTIONS if name in options}
    described = {name: value for name, value in described.items() if value is not None}
    if not isinstance(given, Problem):
        return Problem(given, _size=size, **described)
    for name in described:
        raise InputError("{name} belongs to the Problem: give it there", name=name)
    return given
