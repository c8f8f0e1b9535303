"""The gradient and the Hessian of a lowered formula, by one backward sweep through its layers."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from symopt.codegen.chain_rule import ChainRule
from symopt.codegen.indexed.entries import sliced
from symopt.codegen.indexed.lowering import FIXED_POWER, Layer, Lowering
from symopt.codegen.terms import Term, Value, added, reached


class Curvature(NamedTuple):
    """A second derivative in two leaves. A scalar leaf comes before an array."""

    weight: Value
    left: Term
    right: Term


class _Rules(ChainRule):
    def _partial(self, term: Term, index: int) -> Value:
        if term.op != FIXED_POWER:
            return super()._partial(term, index)
        base, exponent = term.args
        # The exponent 0 stays 0, so that the derivative of t⁰ at 0 is not 0/0.
        lowered = exponent - self.graph.term("sign", exponent) ** 2
        return exponent * self.graph.term(FIXED_POWER, base, lowered)


class Derivation:
    """`root` is a scalar term over the leaves of the lowering."""

    def __init__(self, lowering: Lowering, root: Value) -> None:
        self.lowering, self.program = lowering, lowering.program
        self.n = lowering.names.size
        self.leaves: dict[Term, Layer | range | int] = {}
        for leaf, origin in lowering.leaves.items():
            # Leave out those whose derivative is 0, such as a sum of signs.
            if not isinstance(origin, Layer) or self._so_far().gradient(origin.inner):
                self.leaves[leaf] = origin
        self._order = list(self.leaves)
        self._rules = self._so_far()
        self._root = root
        self._swept: list[tuple[Layer, Value]] = []  # each with f's derivative in its inner rows

    def _so_far(self) -> ChainRule:
        return _Rules(self.program.graph, list(self.leaves))

    def partials(self, inner: Value) -> list[tuple[Term, Value]]:
        found = sorted(self._rules.gradient(inner).items())
        return [(self._order[k], partial) for k, partial in found]

    def write_gradient(self) -> None:
        program = self.program
        parts: dict[Term, list[Value]] = defaultdict(list)

        def sweep(layer: Layer, weight: Value) -> None:
            self._swept.append((layer, weight))
            for leaf, partial in self.partials(layer.inner):
                parts[leaf].append(self._summed(weight * partial, layer, leaf))

        sweep(Layer(self._root, 1), 1.0)
        program.do(f"g = np.zeros({self.n})")
        for leaf, origin in reversed(self.leaves.items()):
            if leaf not in parts:
                continue
            weight = added(parts[leaf])
            if not isinstance(origin, Layer):
                where = sliced(origin) if isinstance(origin, range) else origin
                program.do("g += {}" if leaf is program.x else f"g[{where}] += {{}}", weight)
            elif origin.matrix is None:
                sweep(origin, weight)
            else:
                transposed = self.lowering.entries.transposed(origin.matrix)
                full = program.spread(weight, program.evaluate(origin.matrix).shape[0])
                sweep(origin, program.define("w", "{} @ {}", transposed, full))

    def _summed(self, value: Value, layer: Layer, *leaves: Term) -> Value:
        """Scalars serve every row, so derivatives in them add up over the rows."""
        if any(leaf.is_array for leaf in leaves):
            return value
        return self.program.graph.total(value, layer.rows)

    def curvatures(self) -> list[Curvature]:
        """The second derivatives that are not plainly 0. `write_gradient` comes first."""
        parts: dict[tuple[Term, Term], list[Value]] = defaultdict(list)
        for layer, weight in self._swept:
            for pair, value in sorted(self._rules.hessian(layer.inner).items()):
                left, right = sorted((self._order[k] for k in pair), key=lambda leaf: leaf.is_array)
                parts[left, right].append(self._summed(weight * value, layer, left, right))
        return [Curvature(added(values), *pair) for pair, values in parts.items()]

    def are_entries(self, term: Curvature) -> bool:
        return all(isinstance(self.leaves[leaf], int) for leaf in (term.left, term.right))

    def jacobian(self, leaf: Term, *, as_part: bool = False) -> Term:
        """The name of the leaf's Jacobian. With `as_part`, one entry of x is taken as a slice."""
        origin, define = self.leaves[leaf], self.program.define
        if isinstance(origin, int):
            part = define("jacobian", f"Part({origin}, {origin + 1})")
            return (
                part if as_part else define("jacobian", f"Gradient({self.n}, 1, (1, {{}}))", part)
            )
        if isinstance(origin, range):
            step = f", {origin.step}" if origin.step != 1 else ""
            return define("jacobian", f"Part({origin.start}, {origin.stop}{step})")
        parts, arguments = self.parts(origin.inner)
        if origin.matrix is None:
            return define("jacobian", f"Gradient({self.n}, {origin.rows}{parts})", *arguments)
        return define("jacobian", f"Chain({{}}{parts})", origin.matrix, *arguments)

    def parts(self, inner: Value) -> tuple[str, list[Value]]:
        """A template and its arguments, for the pairs (d, J) whose sum is a formula's Jacobian."""
        pairs = [(d, self.jacobian(leaf)) for leaf, d in self.partials(inner)]
        return ", ({}, {})" * len(pairs), [value for pair in pairs for value in pair]

    def write_hessian(self, terms: list[Curvature], empty: str) -> None:
        """`empty` is the source of a Hessian without terms."""
        self.program.do(f"H = {empty}")
        for term in terms:
            leaves = dict.fromkeys((term.left, term.right))
            jacobians = [self.jacobian(leaf, as_part=self.are_entries(term)) for leaf in leaves]
            self.program.do(f"H.add({{}}{', {}' * len(leaves)})", term.weight, *jacobians)

    def is_quadratic(self, terms: list[Curvature]) -> bool:
        """Whether f is built by arithmetic alone, without kinks, and its Hessian is fixed."""
        inners = [layer.inner for layer, _ in self._swept]
        moving = (term for term in reached(inners) if not self.program.is_fixed(term))
        if any(term.op not in ("input", "+", "-", "neg", "*", "/", "**") for term in moving):
            return False
        values = [
            (term.weight, self.jacobian(term.left), self.jacobian(term.right)) for term in terms
        ]
        return all(self.program.is_fixed(value) for each in values for value in each)
