"""Shows a formula call: the formula, then the numbers put in, then the value."""

from __future__ import annotations

from typing import Any

import sympy

from symopt.explain import maths
from symopt.explain.expressions import Printer
from symopt.explain.maths import Fenced, Math, Radical, Script
from symopt.explain.plain import plain
from symopt.explain.story import Step, Story
from symopt.formulas.algebra import Coordinate, Dot, Norm, Operation, Outer
from symopt.formulas.formula import Formula
from symopt.record import Call

_MOST_ENTRIES_PUT_IN = 6
_LONGEST_WITH_MATRICES = 200  # characters


def vector_notation(
    story: Story, expression: Any, given: dict[Any, Math], *, numbers: bool = False
) -> Math:
    def operation(node: Any, arguments: list[Math]) -> Math:
        values = {}
        for index, argument in enumerate(arguments, start=1):
            scripted = f"#{index}^" in node.written
            enclosed = f"‖#{index}‖" in node.written or f"(#{index})" in node.written
            compound = maths.is_sum(argument) or maths.is_negative(argument)
            raised = isinstance(argument, Script) and argument.sup is not None
            fenced = (compound and not enclosed) or (
                scripted and (raised or isinstance(argument, maths.Row | maths.Fraction))
            )
            values[str(index)] = Fenced(argument) if fenced else argument
        return story.math(node.written, **values)

    return Printer(given, as_written=True, tight=not numbers, operation=operation)(expression)


def written(story: Story, formula: Formula) -> Math:
    labels = {argument: story.math(formula.label(argument)) for argument in formula.arguments}
    return vector_notation(story, formula.expression, labels)


def state_formula(story: Story, formula: Formula) -> None:
    story.equation(formula.symbol, ("=", written(story, formula)))


def _entrywise(story: Story, call: Call) -> Step | None:
    """A lone norm or inner product, spelled out entry by entry."""
    node = call.formula.expression
    if not isinstance(node, Norm | Dot):
        return None
    vectors = [[story.shown(entry) for entry in call.parts[part]] for part in node.args]
    if len(vectors[0]) > _MOST_ENTRIES_PUT_IN:
        return None
    relation = "=" if all(entry.exact for vector in vectors for entry in vector) else "≈"
    if isinstance(node, Dot):
        terms = [
            maths.product([Fenced(a.math) if maths.is_negative(a.math) else a.math, b.math])
            for a, b in zip(*vectors, strict=True)
        ]
        return relation, maths.summed([("+", term) for term in terms])
    if len(vectors[0]) == 1:
        return relation, Fenced(vectors[0][0].math, "|", "|")
    squares = [("+", maths.raised(entry.math, maths.number(2))) for entry in vectors[0]]
    return relation, Radical(maths.summed(squares))


def _put_in(story: Story, call: Call) -> Step | None:
    """Inner and outer products appear as their values, so that the line stays short."""
    given: dict[Any, Math] = {}
    exact = True
    walk = sympy.preorder_traversal(call.formula.expression)
    for node in walk:
        whole = isinstance(node, Outer | Coordinate) or (
            isinstance(node, Operation) and node.is_commutative
        )
        if node.is_Symbol or whole:
            shown = story.shown(call.parts[node])
            given[node], exact = shown.math, exact and shown.exact
            walk.skip()
    math = vector_notation(story, call.formula.expression, given, numbers=True)
    has_matrix = any(isinstance(part, maths.Grid) for part in given.values())
    if has_matrix and len(plain(math)) > _LONGEST_WITH_MATRICES:
        return None
    return "=" if exact else "≈", math


def tell_call(story: Story, call: Call, *, put_in: bool = True) -> None:
    steps = [("=", written(story, call.formula))]
    if put_in and (numbers := _entrywise(story, call) or _put_in(story, call)):
        steps.append(numbers)
    result = story.result(call.value)
    if steps[-1][0] == "≈" and result[0][0] == "=":
        steps.pop()  # an exact value must not seem to follow from rounded ones
    story.equation(call.formula.symbol, *steps, *result)
