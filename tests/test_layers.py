"""The rules of docs/architecture.md that a machine can check."""

import ast
import graphlib
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[1] / "symopt"
ROWS = [
    ("notation", "arithmetic", "record", "errors", "files", "decoding", "result"),
    ("calculus", "formulas"),
    ("methods",),
    ("driver", "codegen"),
    ("explain", "theory"),
    ("coursework",),
    ("cli", "__init__", "__main__"),
]
ROW_OF = {part: index for index, row in enumerate(ROWS) for part in row}
TREES = {path: ast.parse(path.read_text("utf-8")) for path in SOURCE.rglob("*.py")}


def modules_imported(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.names[0].name != "__version__":
            yield node.module or ""
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def imports_between_parts():
    for path, tree in TREES.items():
        part = path.relative_to(SOURCE).parts[0].removesuffix(".py")
        for module in modules_imported(tree):
            package, _, rest = module.partition(".")
            other = rest.partition(".")[0] or "__init__"
            if package == "symopt" and other != part and (part, other) != ("result", "explain"):
                yield part, other


def test_parts_import_only_from_their_own_row_or_below():
    assert {pair for pair in imports_between_parts() if ROW_OF[pair[0]] < ROW_OF[pair[1]]} == set()


def test_parts_import_without_a_cycle():
    graph = {}
    for part, other in imports_between_parts():
        graph.setdefault(part, set()).add(other)
    assert "notation" in list(graphlib.TopologicalSorter(graph).static_order())


def test_text_is_never_evaluated_and_scipy_never_optimises():
    called = {
        getattr(node.func, "id", getattr(node.func, "attr", ""))
        for tree in TREES.values()
        for node in ast.walk(tree)
        if isinstance(node, ast.Call)
        and not (isinstance(node.func, ast.Attribute) and node.func.attr == "eval")
    }
    assert not called & {"eval", "sympify", "parse_expr"}
    modules = {module for tree in TREES.values() for module in modules_imported(tree)}
    assert "scipy.optimize" not in modules
