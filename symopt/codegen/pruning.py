"""A definition from symopt's own source, without what only a worked answer needs."""

from __future__ import annotations

import ast
import operator
from collections.abc import Callable, Mapping
from typing import Any

_RECORDING = ("note", "report", "show")
_TESTS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Is: operator.is_,
    ast.IsNot: operator.is_not,
}


def _calls(node: ast.AST, *names: str) -> bool:
    return isinstance(node, ast.Call) and getattr(node.func, "id", None) in names


def is_setting(node: ast.Attribute) -> bool:
    return "options" in (getattr(node.value, "id", None), getattr(node.value, "attr", None))


class Pruner(ast.NodeTransformer):
    """Drops annotations and the worksheet's calls, and the branches that `settings` rule out.

    A setting is read as `options.name`, or is a global whose name is in capitals.
    """

    def __init__(self, settings: Mapping[str, Any], records: bool) -> None:
        self.settings = settings
        self.records = records  # whether the module uses the worksheet at all

    def generic_visit(self, node: ast.AST) -> ast.AST:
        super().generic_visit(node)
        body = getattr(node, "body", None)
        if isinstance(body, list):
            ends = [k for k, each in enumerate(body) if isinstance(each, ast.Return | ast.Raise)]
            body[:] = (body[: ends[0] + 1] if ends else body) or [ast.Pass()]
        return node

    def visit_arg(self, node: ast.arg) -> ast.AST:
        node.annotation = None
        return node

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.returns = None
        return self.generic_visit(node)

    def visit_ClassDef(self, node: ast.ClassDef) -> ast.AST:
        """The annotations of a dataclass or a named tuple are its fields."""
        is_tuple = any(getattr(base, "id", None) == "NamedTuple" for base in node.bases)
        for index, field in enumerate(node.body if node.decorator_list or is_tuple else ()):
            if isinstance(field, ast.AnnAssign):
                node.body[index] = _Field(field.target, ast.Name("object"), field.value, 1)
        return self.generic_visit(node)

    def visit__Field(self, node: ast.AnnAssign) -> ast.AST:
        return ast.AnnAssign(node.target, node.annotation, node.value, 1)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST | None:
        if node.value is None:
            return None
        return ast.copy_location(ast.Assign([node.target], self.visit(node.value)), node)

    def visit_Expr(self, node: ast.Expr) -> ast.AST | None:
        dropped = self.records and _calls(node.value, *_RECORDING)
        return None if dropped else self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> Any:
        if self.records and _calls(node, "decide"):
            return self.visit(node.args[1])
        return self.generic_visit(node)

    def visit_With(self, node: ast.With) -> Any:
        self.generic_visit(node)
        if not _calls(node.items[0].context_expr, "quietly"):
            return node
        return _statements(node.body)

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        if node.attr in self.settings and is_setting(node) and isinstance(node.ctx, ast.Load):
            return ast.Constant(self.settings[node.attr])
        return self.generic_visit(node)

    def visit_Name(self, node: ast.Name) -> ast.AST:
        is_fixed = node.id.isupper() and node.id in self.settings
        return ast.Constant(self.settings[node.id]) if is_fixed else node

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        self.generic_visit(node)
        left, right, test = node.left, node.comparators[0], _TESTS.get(type(node.ops[0]))
        if isinstance(left, ast.Constant) and isinstance(right, ast.Constant) and test:
            return ast.Constant(test(left.value, right.value))
        return node

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.AST:
        self.generic_visit(node)
        if isinstance(node.op, ast.Not) and isinstance(node.operand, ast.Constant):
            return ast.Constant(not node.operand.value)
        return node

    def visit_If(self, node: ast.If) -> Any:
        self.generic_visit(node)
        node.test = _as_test(node.test)
        if isinstance(node.test, ast.Constant):
            return _statements(node.body if node.test.value else node.orelse)
        if _statements(node.body):
            return node
        if node.orelse:
            return ast.If(_negated(node.test), node.orelse, [])
        acts = any(isinstance(n, ast.Call) and not _calls(n, "len") for n in ast.walk(node.test))
        return node if acts else None

    def visit_IfExp(self, node: ast.IfExp) -> ast.AST:
        self.generic_visit(node)
        node.test = _as_test(node.test)
        if isinstance(node.test, ast.Constant):
            return node.body if node.test.value else node.orelse
        return node


class _Field(ast.AnnAssign):
    pass


def _statements(body: list[ast.stmt]) -> list[ast.stmt]:
    return [statement for statement in body if not isinstance(statement, ast.Pass)]


def _negated(test: ast.expr) -> ast.expr:
    if isinstance(test, ast.UnaryOp) and isinstance(test.op, ast.Not):
        return test.operand
    return ast.UnaryOp(ast.Not(), test)


def _as_test(node: ast.expr) -> ast.expr:
    """`and` and `or` without their constant operands. A method's tests have no side effects."""
    if not isinstance(node, ast.BoolOp):
        return node
    deciding = isinstance(node.op, ast.Or)
    values = [_as_test(value) for value in node.values]
    if any(isinstance(each, ast.Constant) and bool(each.value) == deciding for each in values):
        return ast.Constant(deciding)
    node.values = [each for each in values if not isinstance(each, ast.Constant)]
    return node if len(node.values) > 1 else (node.values or [ast.Constant(not deciding)])[0]
