"""A model as typed, `left = right`, with its names split into columns and parameters."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import sympy

from symopt.arithmetic.evaluate import Evaluation
from symopt.arithmetic.number import RELATIONS
from symopt.arithmetic.system import Arithmetic
from symopt.codegen.fitting.table import Table
from symopt.errors import InputError
from symopt.notation.grammar import Node, parse
from symopt.notation.meaning import Meaning
from symopt.notation.names import natural_order
from symopt.notation.sizes import free_names, join_subscripts
from symopt.notation.statement import Statement
from symopt.notation.values import CONSTANT_VALUES, exact_value

_WORDS = re.compile(r"(?<![^\W\d])[^\W\d_]+_[^\W\d_]{2,}\d*")  # such as v_max and k_on
_MOST_LISTED = 12
_MOST_ROWS_TRIED = 20_000


def listed(names: list[str]) -> str:
    return ", ".join(names if len(names) <= _MOST_LISTED else [*names[:_MOST_LISTED], "…"])


class ModelText:
    """The text of a model, which can be read only once the columns' names are known."""

    def __init__(self, text: Any, order: Any, let: Mapping[str, Any] | None) -> None:
        if not isinstance(text, str):
            raise InputError("write the model as an equation, as in y = a*x + b")
        self.text = text
        statement = Statement(order, let, None)
        self.order, self.bound = statement.declared, statement.bound
        self._used: dict[tuple[str, ...], list[str]] = {}
        self._errors: list[InputError] = []

    def tree(self, columns: list[str]) -> Node:
        tree = parse(self.text, [*columns, *self.order, *self.bound, *_WORDS.findall(self.text)])
        if tree.kind != "relation" or tree.text.split() != ["="]:
            raise InputError("write the model as an equation, as in y = a*x + b")
        return join_subscripts(tree, frozenset())

    def used_among(self, columns: list[str]) -> list[str]:
        """A model that cannot be read with these columns uses none of them."""
        key = tuple(columns)
        if key not in self._used:
            try:
                names = free_names(self.tree(columns))
            except InputError as error:
                names = []
                self._errors.append(error)
            taken = {*self.order, *self.bound}
            self._used[key] = [name for name in names if name in columns and name not in taken]
        return self._used[key]

    @property
    def error(self) -> InputError | None:
        """Why the model cannot be read, if no names that were tried made it readable."""
        return self._errors[0] if self._errors and len(self._errors) == len(self._used) else None


class Model:
    def __init__(self, typed: ModelText, table: Table) -> None:
        tree = typed.tree(table.names)
        self.table = table
        known = {*table.columns, *typed.bound, *(CONSTANT_VALUES.keys() - typed.order)}
        free = [name for name in free_names(tree) if name not in known]
        self._check_left(tree.children[0], free)
        self.names = typed.order or sorted(free, key=natural_order)
        for name in {*free} ^ {*self.names}:
            if name in free:
                raise self._no_column(name)
            raise InputError("{name} does not occur in the model", name=name).about("--vars")
        if not self.names:
            raise InputError("the model has no parameter to fit")
        self.parameters = tuple(sympy.Symbol(name, real=True) for name in self.names)
        self.columns = {sympy.Symbol(n, real=True): values for n, values in table.columns.items()}
        values = {**CONSTANT_VALUES, **{s.name: s for s in (*self.parameters, *self.columns)}}
        meaning = Meaning(
            typed.text,
            lambda n: exact_value(typed.bound[n]) if n in typed.bound else values[n],
        )
        self.left, self.right = map(meaning.scalar, tree.children)
        self.domain = list(meaning.scalars.conditions)
        last = tree.children[1].children[-1] if tree.children[1].kind == "add" else tree
        if (last.kind, last.text) == ("name", "e") and values["e"] is sympy.E:
            raise InputError(
                "a last term e would be Euler's number: leave out an error term, "
                "name a parameter e in --vars, or write exp(1)"
            )

    def _no_column(self, name: str) -> InputError:
        error = InputError(
            "{name} is not a column of the table, whose columns are {names}",
            name=name,
            names=listed(self.table.names),
        )
        alike = [other for other in self.table.names if other.lower() == name.lower()]
        error.suggestion = alike[0] if alike else None
        return error if alike else error.suggesting(name, self.table.names)

    def _check_left(self, left: Node, free: list[str]) -> None:
        names = free_names(left)
        if not any(name in self.table.columns for name in names):
            for name in names:
                if name in free:
                    raise self._no_column(name)
            if not self.table.columns:
                raise InputError("the model uses no column of the table")

    def split_powers(self, expression: sympy.Expr) -> sympy.Expr:
        """(x/b)^c as x^c·(1/b)^c where x reaches 0, so that its derivative exists in that row."""
        touching = {
            symbol: sympy.Dummy(nonnegative=True)
            for symbol, values in self.columns.items()
            if values.min() == 0
        }
        if not touching:
            return expression
        split = sympy.expand_power_base(expression.xreplace(touching))
        return split.xreplace({dummy: symbol for symbol, dummy in touching.items()})

    def _at(self, parameters: list[float], index: int) -> Evaluation:
        arithmetic = Arithmetic("float")
        values = dict(zip(self.parameters, parameters, strict=True))
        values |= {symbol: float(column[index]) for symbol, column in self.columns.items()}
        return Evaluation(arithmetic, {s: arithmetic.number(v) for s, v in values.items()})

    def observed(self, parameters: list[float], indices: Iterable[int]) -> Any:
        """The left side in these rows."""
        return np.array([float(self._at(parameters, index)(self.left)) for index in indices])

    def undefined_row(self, start: list[float]) -> int | None:
        """The first row in which the model has no finite value."""
        for index, row in enumerate(self.table.rows[:_MOST_ROWS_TRIED]):
            at = self._at(start, index)
            try:
                at(self.left - self.right)
                if not all(RELATIONS[sign](at(side), 0) for side, sign in self.domain):
                    return row
            except (ArithmeticError, ValueError):
                return row
        return None
