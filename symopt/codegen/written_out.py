"""The source of an objective whose variables are written out one by one."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import sympy

from symopt.calculus.function import Function
from symopt.codegen.chain_rule import ChainRule
from symopt.codegen.objective_code import ObjectiveCode, needs_of
from symopt.codegen.runtime.rational import rational_line
from symopt.codegen.shapes import Family, families_of
from symopt.codegen.terms import Graph, Term, Value, added, reached
from symopt.codegen.translation import Translation
from symopt.codegen.writer import Writer, indented, unpacking, wrapped
from symopt.notation.scalars import Condition, Scalars

_TESTS = {">": ">", "≥": ">=", "≠": "!="}


class WrittenOut:
    """Writes the classes of one file, and collects the data and functions that they need."""

    def __init__(self, variables: Sequence[sympy.Symbol], unrolled: bool) -> None:
        self.unrolled = unrolled
        self.size = len(variables)
        self.graph = Graph()
        self.inputs = [self.graph.input(f"x{index + 1}") for index in range(self.size)]
        self.translate = Translation(self.graph, dict(zip(variables, self.inputs, strict=True)))
        self.rule = ChainRule(self.graph, self.inputs)
        self.data: dict[str, Any] = {}
        self._calls = {"isfinite"}
        self._needs: list[Any] = []

    def code(self, classes: Iterable[list[str]]) -> ObjectiveCode:
        source = "\n\n\n".join("\n".join(lines) for lines in classes)
        needs = [*needs_of(self._calls), *self._needs]
        return ObjectiveCode(source, needs, self.data, unrolled=self.unrolled)

    def column(self, symbol: sympy.Symbol, values: Any) -> None:
        """Let the symbol stand for a column of data."""
        name = f"COLUMN_{len(self.data) + 1}"
        self.data[name] = np.asarray(values, dtype=float)
        self.translate.known[symbol] = self.graph.input(name, is_array=True)

    def _total(self, family: Family) -> Value:
        for symbol, values in family.columns.items():
            self.column(symbol, values)
        return self.graph.total(self.translate(family.template), family.rows)

    def hidden_conditions(self, expression: sympy.Expr, domain: Iterable[Condition]) -> list[Term]:
        """The tests of the domain that evaluating the expression does not make by itself."""
        # A sum of exponentials always passes, and testing it could overflow.
        hidden = [
            c for c in domain if not (c.expression.has(sympy.exp) and c.expression.is_positive)
        ]
        if hidden:
            visible = Scalars()
            visible.require_domain_of(expression)
            hidden = [each for each in hidden if each not in visible.conditions]
        return [self.graph.term(_TESTS[sign], self.translate(e), 0.0) for e, sign in hidden]

    def function_class(self, name: str, function: Function, *, on_lines: bool) -> list[str]:
        """With `on_lines` it also gives f along a line, which needs each term as a scalar."""
        families, rest = ([], None) if on_lines else families_of(function.expression)
        if families:
            value = added([*map(self._total, families), *map(self.translate, rest or ())])
        else:
            value = self.translate(function.expression)
        lines = self.value_class(
            name, value, self.hidden_conditions(function.expression, function.domain)
        )
        return [*lines, *(self._along(value, function.domain) if on_lines else ())]

    def with_constraints(
        self, objective: list[str], functions: Sequence[Function]
    ) -> ObjectiveCode:
        """The lines of the class `Objective`, followed by a class for each of its constraints."""
        named = {f"Constraint{number}": c for number, c in enumerate(functions, 1)}
        instances = ", ".join(f"{name}()" for name in named)
        listing = method_lines("__init__(self)", [f"self.constraints = [{instances}]"])
        classes = [self.function_class(name, c, on_lines=False) for name, c in named.items()]
        return self.code([objective + listing if named else objective, *classes])

    def value_class(self, name: str, value: Value, tests: list[Term]) -> list[str]:
        """`value` keeps what the derivatives at the same point can use."""
        size = range(self.size)
        found = self.rule.gradient(value)
        gradient = [found.get(index, 0.0) for index in size]
        hessian = self.rule.hessian(value)
        computed = {t for t in reached([value], into_cases=False) if t.op != "input"}
        used = reached([*gradient, *hessian.values()], computed)
        kept = [t for t in used if t in computed or t in self.inputs]
        writer = self._start([*tests, value, *kept, *kept], tests)
        result = writer.name(value)
        named = {term: writer.name(term) for term in kept}
        writer.lines += [*self._check(result), "self.x = x"]
        writer.lines += [*wrapped("self.kept = (", list(named.values()), ")"), f"return {result}"]
        self._calls |= writer.calls
        recall = ["if x is not self.x:", "    self.value(x)"]
        recall += unpacking(list(named.values()), "self.kept") if named else []
        return [
            f"class {name}:",
            "    x = None",
            *method_lines("value(self, x)", writer.lines),
            *method_lines("gradient(self, x)", [*recall, *self._gradient(gradient, named)]),
            *method_lines("hessian(self, x)", [*recall, *self._hessian(hessian, named)]),
            "",
            "    curvature = hessian",
        ]

    def _start(self, roots: list[Value], tests: Sequence[Term] = ()) -> Writer:
        writer = Writer(roots)
        names = [each.args[0] for each in self.inputs]
        writer.lines += unpacking(names, "x" if self.unrolled else "x.tolist()")
        for test in tests:
            text = writer.show(test)
            text = f"np.all({text})" if test.is_array else text
            writer.lines += [f"if not {text}:", '    raise ValueError("outside the domain")']
        return writer

    def _check(self, total: str) -> list[str]:
        return [f"if not isfinite({total}):", "    raise OverflowError"]

    def _listing(self, name: str, values: list[Value], writer: Writer) -> list[str]:
        items = [writer.show(value) for value in values]
        self._calls |= writer.calls
        return [*writer.lines, *wrapped(f"{name} = (", items, ")")]

    def _gradient(self, entries: list[Value], named: dict[Term, str]) -> list[str]:
        lines = self._listing("g", entries, Writer(entries, named, "w"))
        return [*lines, *self._check("sum(g)"), f"return {'g' if self.unrolled else 'np.array(g)'}"]

    def _hessian(self, upper: dict[Any, Value], named: dict[Term, str]) -> list[str]:
        size = range(self.size)
        if self.unrolled:
            rows = [[upper.get((min(i, j), max(i, j)), 0.0) for j in size] for i in size]
            tuples = [self.graph.term("tuple", *row) for row in rows]
            lines = self._listing("H", tuples, Writer(tuples, named, "w"))
            ending = [*self._check("sum(map(sum, H))"), "return H"]
        else:
            name, entries = f"PLACES_{len(self.data) + 1}", list(upper.values())
            self.data[name] = np.array(list(upper), dtype=int).reshape(-1, 2).T
            lines = self._listing("upper", entries, Writer(entries, named, "w"))
            ending = [*self._check("sum(upper)"), f"H = np.zeros(({self.size}, {self.size}))"]
            ending += [f"i, j = {name}", "H[i, j] = H[j, i] = upper", "return H"]
        pole = ["except ZeroDivisionError:", '    raise ValueError("no Hessian here") from None']
        return ["try:", *indented(lines), *pole, *ending]

    def _along(self, value: Value, domain: Sequence[Condition]) -> list[str]:
        sides = [self.translate(condition.expression) for condition in domain]
        writer = Writer([value, *sides])
        pairs = [f"({writer.show(s)}, {c.relation!r})" for s, c in zip(sides, domain, strict=True)]
        ending = wrapped(f"return {writer.show(value)}, [", pairs, "]")
        self._calls |= writer.calls
        self._needs.append(rational_line)
        poles = [s for s, c in zip(sides, domain, strict=True) if c.relation == "≠"]
        tests = [self.graph.term(">", pole, 0.0) for pole in poles]
        signs = self._listing("signs", tests, self._start(tests))
        start = unpacking([each.args[0] for each in self.inputs], "x")
        return [
            *method_lines("on_any_numbers(self, x)", [*start, *writer.lines, *ending]),
            *method_lines("sides(self, x)", [*signs, "return signs"]),
            *method_lines(
                "along(self, x, d, whole)",
                ["return rational_line(self.on_any_numbers, x, d, whole)"],
            ),
        ]

    def residual_methods(self, residuals: Sequence[Value], rows: int | None = None) -> list[str]:
        """For a list of residuals, or for one that takes a value in each of `rows` rows of data."""
        writer = self._start(list(residuals))
        values = self._listing("r", list(residuals), writer)
        entries = {
            (row, index): entry
            for row, residual in enumerate(residuals)
            for index, entry in sorted(self.rule.gradient(residual).items())
        }
        writer = self._start(list(entries.values()))
        writer.lines.append(f"J = np.zeros(({rows or len(residuals)}, {self.size}), order='F')")
        for (row, index), entry in entries.items():
            text = writer.show(entry)
            writer.lines.append(f"J[{':' if rows else row}, {index}] = {text}")
        self._calls |= writer.calls
        result = f"np.broadcast_to(r[0], {rows})" if rows else "np.array(r)"
        return [
            *method_lines("residuals(self, x)", [*values, f"return {result}"]),
            *method_lines(
                "jacobian(self, x)", [*writer.lines, *self._check("J.sum()"), "return J"]
            ),
        ]


def method_lines(head: str, body: Sequence[str]) -> list[str]:
    return ["", f"    def {head}:", *indented(body, 2)]
