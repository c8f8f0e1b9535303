"""Reads the top-level definitions of symopt's modules, and the global names that each uses."""

from __future__ import annotations

import ast
import inspect
from functools import cache, lru_cache
from importlib import import_module
from typing import Any, NamedTuple

from symopt.codegen.pruning import Pruner, is_setting

Pairs = tuple[tuple[str, Any], ...]


class Contents(NamedTuple):
    """`imports` maps a name to its module, and to its name there (None for the module itself)."""

    sources: dict[str, str]
    imports: dict[str, tuple[str, str | None]]


class Definition(NamedTuple):
    text: str
    globals: tuple[str, ...]
    settings: frozenset[str]


@cache
def contents_of(module: str) -> Contents:
    text = inspect.getsource(import_module(module))
    lines, found = text.split("\n"), Contents({}, {})
    for statement in ast.parse(text).body:
        first = min(n.lineno for n in (statement, *getattr(statement, "decorator_list", ())))
        source = "\n".join(lines[first - 1 : statement.end_lineno])
        match statement:
            case ast.Import(names=names):
                found.imports.update({a.asname or a.name: (a.name, None) for a in names})
            case ast.ImportFrom(module=str(home), names=names):
                found.imports.update({a.asname or a.name: (home, a.name) for a in names})
            case (
                ast.FunctionDef(name=name)
                | ast.ClassDef(name=name)
                | ast.Assign(targets=[ast.Name(id=name)])
                | ast.AnnAssign(target=ast.Name(id=name), value=ast.expr())
            ):
                found.sources[name] = source
    return found


class _Globals(ast.NodeVisitor):
    """Finds the names that no enclosing function binds, and renames them."""

    def __init__(self, renames: dict[str, str]) -> None:
        self.renames = renames
        self.found: dict[str, None] = {}
        self.local: set[str] = set()

    def visit_FunctionDef(self, node: ast.FunctionDef | ast.Lambda) -> None:
        outer = self.local
        self.local = set(outer)
        for inner in ast.walk(node):
            if isinstance(inner, ast.arg):
                self.local.add(inner.arg)
            elif isinstance(inner, ast.Name) and isinstance(getattr(inner, "ctx", 0), ast.Store):
                self.local.add(inner.id)
        self.generic_visit(node)
        self.local = outer

    visit_Lambda = visit_FunctionDef

    def visit_Name(self, node: ast.Name) -> None:
        if node.id not in self.local:
            self.found[node.id] = None
            node.id = self.renames.get(node.id, node.id)


@lru_cache(maxsize=4096)
def definition(module: str, name: str, settings: Pairs = (), renames: Pairs = ()) -> Definition:
    """Pruned for these constant settings, with global names (its own too) changed by `renames`."""
    contents = contents_of(module)
    records = any(home.endswith(".worksheet") for home, _ in contents.imports.values())
    tree = Pruner(dict(settings), records).visit(ast.parse(contents.sources[name]).body[0])
    names = _Globals(dict(renames))
    names.visit(tree)
    if isinstance(tree, ast.FunctionDef | ast.ClassDef):
        tree.name = names.renames.get(name, name)
    attributes = [node for node in ast.walk(tree) if isinstance(node, ast.Attribute)]
    return Definition(
        ast.unparse(tree),
        tuple(each for each in names.found if each in contents.sources or each in contents.imports),
        frozenset(node.attr for node in attributes if is_setting(node)),
    )
