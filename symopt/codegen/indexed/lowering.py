"""Index notation as array operations: linear maps, with entry-by-entry formulas between them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

import sympy

from symopt.codegen.indexed.entries import Entries, sliced
from symopt.codegen.indexed.exponentials import weighted_exponentials
from symopt.codegen.indexed.names import Names
from symopt.codegen.indexed.notation import (
    Datum,
    Opaque,
    Peak,
    Reduction,
    Same,
    Unknown,
    free_indices,
    varies,
)
from symopt.codegen.indexed.products import by_factors, stored_rows
from symopt.codegen.indexed.program import Program, is_array
from symopt.codegen.indexed.spaces import Space, Spaces
from symopt.codegen.terms import Term, Value, added
from symopt.codegen.translation import Translation

FIXED_POWER = "np.power"  # its exponent is an index or data, so a negative base may be allowed


@dataclass(frozen=True)
class Layer:
    """matrix @ inner, or without a matrix the sum of inner, which has `rows` rows."""

    inner: Value
    rows: int
    matrix: Term | None = None


class _InSpace(Translation):
    def __init__(self, lowering: Lowering, space: Space) -> None:
        super().__init__(lowering.program.graph, space.values)
        self.lowering, self.space = lowering, space

    def translate(self, node: Any) -> Value:
        if isinstance(node, Opaque):
            return self.lowering.opaque(node, self.space)
        if isinstance(node, sympy.log):
            terms = weighted_exponentials(node.args[0])
            # `Translation` itself shifts the sums whose weights are plain numbers.
            if any(t != 0 for _, t in terms) and any(w.free_symbols for w, _ in terms):
                if len(terms) == 1:
                    return self(terms[0][1]) + self.logarithm(terms[0][0])
                return self._shifted_logarithm([(self(w), self(t)) for w, t in terms])
        if node.is_Pow and node.exp.free_symbols and not varies(node.exp):
            return self.graph.term(FIXED_POWER, self(node.base), self(node.exp))
        return super().translate(node)

    def _shifted_logarithm(self, terms: list[tuple[Value, Value]]) -> Value:
        """log Σweᵗ, shifted by the largest t."""
        term = self.graph.term
        shift = term("held", reduce(partial(term, "max"), (t for _, t in terms)))
        return shift + term("log", added([w * term("exp", t - shift) for w, t in terms]))

    def power(self, base: sympy.Expr, exponent: sympy.Expr) -> Value:
        if base.free_symbols and not isinstance(self(base), Term) and not varies(exponent):
            return self.graph.term(FIXED_POWER, self(base), self(exponent))  # one entry of data
        return super().power(base, exponent)


class Lowering:
    """`leaves` holds, in order, each value that depends on x and is no entry-by-entry formula.

    It is a `Layer`, or else entries of x: a range of them or one.
    """

    def __init__(self, names: Names) -> None:
        self.names = names
        self.program = Program(names.data)
        self.spaces = Spaces(self.program)
        self.entries = Entries(self.program, self.lower)
        self.leaves: dict[Term, Layer | range | int] = {self.program.x: range(names.size)}
        self._translations: dict[Space, _InSpace] = {}

    def lower(self, expression: sympy.Expr, space: Space) -> Value:
        if space not in self._translations:
            self._translations[space] = _InSpace(self, space)
        return self._translations[space](expression)

    def opaque(self, node: Opaque, space: Space) -> Value:
        if isinstance(node, Unknown):
            return self._unknown(node, space)
        if isinstance(node, Datum):
            return self.entries.datum(node, space)
        if isinstance(node, Same):
            return self.lower(sympy.Piecewise((1, sympy.Eq(*node.args)), (0, True)), space)
        return self._reduction(node, space)

    def _unknown(self, node: Unknown, space: Space) -> Value:
        offset, length = self.names.blocks[node.args[0].name]
        places, program = self.entries.places(node.args[1], space, length), self.program
        if isinstance(places, int):
            leaf = program.define("u", f"float({{}}[{offset + places}])", program.x, is_array=False)
            self.leaves[leaf] = offset + places
            return leaf
        if isinstance(places, range):
            return self._part(range(offset + places.start, offset + places.stop, places.step))
        return self._picked(self._part(range(offset, offset + length)), length, places)

    def _part(self, places: range) -> Term:
        if places == range(self.names.size):
            return self.program.x
        leaf = self.program.define("u", f"{{}}[{sliced(places)}]", self.program.x)
        self.leaves[leaf] = places
        return leaf

    def _picked(self, value: Value, size: int, places: Term) -> Value:
        if not is_array(value):
            return value
        return self.product(
            self.program.define("pick", f"picker({{}}, {size})", places), value, size
        )

    def product(self, matrix: Term, inner: Value, rows: int) -> Term:
        leaf = self.program.define("u", "{} @ {}", matrix, self.program.spread(inner, rows))
        self.leaves[leaf] = Layer(inner, rows, matrix)
        return leaf

    def _reduction(self, node: Reduction, space: Space) -> Value:
        """It is computed only as often as the indices that it depends on change."""
        free = free_indices(node)
        if space.parent is not None and not free:
            return self.lower(node, self.spaces.root)
        if space.owners is not None and space.parent is not None and not space.has_gaps:
            if space.index not in free:
                return self._picked(self.lower(node, space.parent), space.parent.size, space.owners)
            if len(free) == 1:
                return self._for_each_value(node, space)
        return self._peak(node, space) if isinstance(node, Peak) else self._total(node, space)

    def _for_each_value(self, node: Reduction, space: Space) -> Value:
        values = self.program.evaluate(space.values[space.index])
        first, last = (int(values.min()), int(values.max())) if len(values) else (1, 0)
        own = self.spaces.within(self.spaces.root, float(first), float(last))
        places: Any = self.entries.places(space.index - first + 1, space, own.size, listed=True)
        return self._picked(
            self.lower(node.xreplace({space.index: own.index}), own), own.size, places
        )

    def inside(self, node: Reduction, space: Space, stored: Any = None) -> tuple[Value, Space]:
        term, inner = self.enter(node, space, stored)
        return self.lower(term, inner), inner

    def enter(self, node: Reduction, space: Space, stored: Any = None) -> tuple[sympy.Expr, Space]:
        """The term of a sum, and the space that it lives in."""
        term, index, *limits = node.args
        first, last = (self.lower(limit, space) for limit in limits)
        inner = self.spaces.within(space, first, last, stored)
        return term.xreplace({index: inner.index}), inner

    def _peak(self, node: Reduction, space: Space) -> Value:
        value, inner = self.inside(node, space)
        values = self.program.spread(value, inner.size)
        if inner.owners is None:
            return self.program.define("peak", "float({}.max())", values, is_array=False)
        return self.program.define("peak", f"peaks({{}}, {{}}, {space.size})", values, inner.owners)

    def _total(self, node: Reduction, space: Space) -> Value:
        stored = None
        if space.parent is not None:
            if (simpler := by_factors(self, node, space)) is not None:
                return simpler
            stored = stored_rows(self, node, space)
        value, inner = self.inside(node, space, stored)
        if inner.owners is not None:
            adder = self.program.define(
                "adder", f"picker({{}}, {space.size}).T.tocsr()", inner.owners
            )
            return self.product(adder, value, inner.size)
        total = self.program.graph.total(value, inner.size)
        if not is_array(value) or self.program.is_fixed(total):
            return total
        leaf = self.program.define("u", "{}", total, is_array=False)
        self.leaves[leaf] = Layer(value, inner.size)
        return leaf
