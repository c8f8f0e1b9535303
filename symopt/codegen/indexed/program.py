"""Statements over a graph of terms. What does not depend on x is computed once, at the top."""

from __future__ import annotations

import ast
import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from symopt.codegen.indexed.runtime import (
    direct,
    hessian,
    indices,
    iterative,
    jacobians,
    residuals,
    stages,
)
from symopt.codegen.runtime import scalars
from symopt.codegen.terms import Graph, Term, Value, operands, reached
from symopt.codegen.writer import Writer
from symopt.errors import InputError

_MODULES = (math, scalars, indices, jacobians, stages, hessian, direct, iterative, residuals)
_LIBRARY = {name: value for module in _MODULES for name, value in vars(module).items()}
_OPENS = re.compile(r"(^|\(|, |= )$")


class Statement(NamedTuple):
    """Source with a {} for each argument. Without a target, it is run for its effect."""

    target: Term | None
    template: str
    arguments: tuple[Value, ...]

    def write(self, writer: Writer) -> None:
        texts = self.template.split("{}")
        code = texts[0]
        for argument, after in zip(self.arguments, texts[1:], strict=True):
            stands_alone = _OPENS.search(code) and after[:1] in ",)"
            code += (writer.show if stands_alone else writer.name)(argument) + after
        writer.lines.append(code if self.target is None else f"{self.target.args[0]} = {code}")


class Program:
    def __init__(self, data: Mapping[str, Any]) -> None:
        self.graph = Graph()
        self.x = self.graph.input("x", is_array=True)
        self.data: dict[str, Any] = {}
        self._given = data
        self._statements: list[Statement] = []
        self._defined: dict[tuple[Any, ...], Term] = {}
        self._counts: Counter[str] = Counter()
        self._fixed: dict[Term, bool] = {self.x: False}
        self._sources: dict[Term, Statement] = {}
        self._values: dict[str, Any] = dict(_LIBRARY)

    def datum(self, name: str) -> Term:
        label = f"data_{name}"
        if not (label.isascii() or label.isidentifier()):
            label = f"data_0{list(self._given).index(name)}"
        self._values[label] = self.data[label] = self._given[name]
        return self.graph.input(label, is_array=True)

    def define(self, stem: str, template: str, *arguments: Value, is_array: bool = True) -> Term:
        """A name for a value that is not computed entry by entry."""
        key = (template, *arguments)
        if key not in self._defined:
            self._counts[stem] += 1
            target = self.graph.input(f"{stem}{self._counts[stem]}", is_array=is_array)
            self._defined[key] = target
            self._fixed[target] = all(map(self.is_fixed, arguments))
            self._sources[target] = Statement(target, template, arguments)
            self._statements.append(self._sources[target])
        return self._defined[key]

    def do(self, template: str, *arguments: Value) -> None:
        self._statements.append(Statement(None, template, arguments))

    def spread(self, value: Value, size: int) -> Term:
        """The value as an array, where it may be the same in every row."""
        if is_array(value):
            return value  # type: ignore[no-any-return]
        return self.define("full", f"np.full({size}, {{}})", value)

    def is_fixed(self, value: Value) -> bool:
        if not isinstance(value, Term):
            return True
        if value not in self._fixed:
            self._fixed[value] = all(map(self.is_fixed, operands(value)))
        return self._fixed[value]

    def evaluate(self, value: Value) -> Any:
        """A fixed value, by running the statements that will compute it in the solver."""
        if not isinstance(value, Term):
            return value
        for term in reached([value]):
            if term in self._sources and term.args[0] not in self._values:
                statement = self._sources[term]
                found = [self.evaluate(argument) for argument in statement.arguments]
                code = statement.template.format(*(f"_[{k}]" for k in range(len(found))))
                self._values[term.args[0]] = self._run([], code, found)
        writer = Writer([value], prefix="_v")
        code = writer.show(value)
        return self._run(writer.lines, code, [])

    def _run(self, lines: list[str], code: str, arguments: list[Any]) -> Any:
        scope = {**self._values, "_": arguments}
        try:
            with scalars.strict_floats():
                exec("\n".join([*lines, f"result = {code}"]), scope)
        except OverflowError:
            raise InputError("a constant is too large for machine floats") from None
        except (ValueError, ZeroDivisionError):
            raise InputError("a part of the formula has no real value on this data") from None
        return scope["result"]

    def _live(self) -> list[Statement]:
        wanted: set[Term] = set()
        live = []
        for statement in reversed(self._statements):
            if statement.target is None or statement.target in wanted:
                wanted.update(reached(statement.arguments, wanted))
                live.append(statement)
        self.data = {k: v for k, v in self.data.items() if self.graph.input(k) in wanted}
        return live[::-1]

    def _fixed_parts(self, roots: list[Value]) -> list[Term]:
        """The largest fixed terms within the roots, apart from those that only a case needs."""
        moving = [t for t in reached(roots, into_cases=False) if not self.is_fixed(t)]
        always = set(reached(roots, into_cases=False))
        parts = {each for term in moving for each in operands(term)} | set(roots)
        fixed = (t for t in parts & always if self.is_fixed(t) and t.op != "input")
        return sorted(fixed, key=lambda term: term.order)

    def source(self) -> tuple[list[str], list[str]]:
        """The lines that run once, and those that run at each x."""
        once: list[Statement] = []
        each: list[Statement] = []
        for statement in self._live():
            is_fixed = statement.target is not None and self.is_fixed(statement.target)
            (once if is_fixed else each).append(statement)
        parts = self._fixed_parts(_arguments(each))
        for value in [*(statement.target for statement in once), *parts]:
            self.evaluate(value)  # so that bad data is reported now, as bad input
        top = Writer([*_arguments(once), *parts], prefix="fixed")
        for statement in once:
            statement.write(top)
        body = Writer(_arguments(each), {part: top.name(part) for part in parts})
        for statement in each:
            statement.write(body)
        return top.lines, body.lines


def is_array(value: Value) -> bool:
    return isinstance(value, Term) and value.is_array


def _arguments(statements: Iterable[Statement]) -> list[Value]:
    return [argument for statement in statements for argument in statement.arguments]


def library_names(source: str) -> list[Any]:
    """The library's functions and classes that the source names."""
    names = {node.id for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Name)}
    functions = [name for name in sorted(names) if callable(_LIBRARY.get(name))]
    return [(name, _LIBRARY[name].__module__) for name in functions]
