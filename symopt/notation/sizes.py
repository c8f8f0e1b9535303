"""Finds the vector variables of a formula and their length, without writing any sum out."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace

from symopt.notation.grammar import Node

Shape = tuple[int | None, ...]  # None stands for the length of a vector variable
_TAKE_VECTORS = ("dot", "norm", "sum")


def free_names(node: Node, bound: frozenset[str] = frozenset()) -> list[str]:
    """The names that no enclosing sum binds, in order of appearance."""
    if node.kind == "name":
        return [] if node.text in bound or node.text == "True" else [node.text]
    scopes = [bound] * len(node.children)
    if node.kind == "sum":
        scopes[0] = bound | {node.text}
    pairs = zip(node.children, scopes, strict=True)
    return list(dict.fromkeys(name for child, scope in pairs for name in free_names(child, scope)))


def join_subscripts(node: Node, indices: frozenset[str]) -> Node:
    """Read x_a as one name unless a is an index, that is, bound by a sum or by --let."""
    if node.kind == "index" and node.text == "_":
        base, script = node.children
        letters = script.children if script.kind == "multiply" else (script,)
        if base.kind == "name" and all(n.kind == "name" and n.text not in indices for n in letters):
            return replace(base, text=base.text + "_" + "".join(n.text for n in letters))
    inner = indices | {node.text} if node.kind == "sum" else indices
    return replace(node, children=tuple(join_subscripts(child, inner) for child in node.children))


def vector_names(trees: list[Node], unknown: Collection[str], arrays: Collection[str]) -> list[str]:
    """Indexed names are vectors; so is x (or the only unknown) in a formula in matrix form."""
    nodes = [node for tree in trees for node in tree.walk()]
    indexed = {node.children[0].text for node in nodes if node.kind == "index"}
    cases = {id(case) for node in nodes if node.text == "Piecewise" for case in node.children}
    lists = [node for node in nodes if node.kind == "list" and id(node) not in cases]
    listed = {name for node in lists for name in free_names(node)}
    entry_reads = {id(node.children[0]) for node in nodes if node.kind == "index"}
    matrix_form = bool(lists) or any(
        node.kind == "transpose"
        or (node.kind == "call" and node.text in (*_TAKE_VECTORS, "diag"))
        or (node.kind == "name" and node.text in arrays and id(node) not in entry_reads)
        for node in nodes
    )
    operands = {
        child.text
        for node in nodes
        if node.kind == "transpose" or (node.kind == "call" and node.text in _TAKE_VECTORS)
        for child in node.children
        if child.kind == "name"
    }
    return [
        name
        for name in unknown
        if name in indexed
        or (name not in listed and name in operands)
        or (name not in listed and matrix_form and (name == "x" or len(unknown) == 1))
    ]


class Lengths:
    """Collects what the shapes and indices in a formula say of a vector variable's length."""

    def __init__(
        self,
        vector: str,
        shapes: Mapping[str, Shape],
        integer: Callable[[Node, Mapping[str, int]], int | None],
    ) -> None:
        self.vector = vector
        self.shapes = {**shapes, vector: (None,)}
        self.integer = integer
        self.fitted: int | None = None
        self.highest_index = 0
        self.only_indexed = True  # it is never used whole, nor at an index that is not known

    def _meet(self, a: int | None, b: int | None) -> int | None:
        if (a is None) != (b is None):
            self.fitted = self.fitted or a or b
        return a or b

    def _common(self, shapes: Iterable[Shape]) -> Shape:
        result: Shape = ()
        for shape in shapes:
            same_rank = len(shape) == len(result)
            result = tuple(map(self._meet, shape, result)) if same_rank else shape or result
        return result

    def shape(self, node: Node, corners: list[dict[str, int]]) -> Shape:
        """`corners` holds the enclosing sums' indices at the ends of their ranges."""
        if node.kind == "name":
            self.only_indexed &= node.text != self.vector
            return () if node.text in corners[0] else self.shapes.get(node.text, ())
        if node.kind == "sum":
            term, *limits = node.children
            inner = []
            for corner in corners:
                ends = [end for limit in limits if (end := self.integer(limit, corner)) is not None]
                if ends == sorted(ends):  # an empty range reaches no entry
                    inner += [{**corner, node.text: end} for end in ends]
            return self.shape(term, inner[:64] or corners)
        if node.kind == "index" and node.children[0].text == self.vector:
            reached = [self.integer(node.children[1], corner) for corner in corners]
            self.highest_index = max(self.highest_index, *(index or 0 for index in reached))
            self.only_indexed &= None not in reached
            return ()
        parts = [self.shape(child, corners) for child in node.children]
        match node.kind:
            case "index":
                return parts[0][len(parts) - 1 :]
            case "transpose":
                return parts[0][::-1]
            case "list":
                rows = parts[0] if parts[0] != (1,) else ()
                return (len(parts), *rows)
            case "multiply":
                return self._product(parts)
            case "call" if node.text == "diag":
                return (parts[0][0] if parts[0] else len(parts),) * 2
        common = self._common(parts)
        return () if node.kind == "call" and node.text in (*_TAKE_VECTORS, "max", "min") else common

    def _product(self, factors: list[Shape]) -> Shape:
        result: Shape = ()
        for shape in factors:
            if result and shape:
                self._meet(result[-1], shape[0])
                result = result[:-1] + shape[1:]
            else:
                result = result or shape
        return result
