"""The package stays small at the top, free of import cycles, and keeps private names inside their modules."""

import ast
from functools import cache
from graphlib import TopologicalSorter

import pytest

from tests.support.cities import ROOT

PACKAGE = ROOT / "sumo_v2x"
PACKAGING = {"__init__.py", "__main__.py", "py.typed", "__pycache__"}
NAMED_TUPLE = {"_replace", "_asdict", "_fields", "_make", "_field_defaults"}  # public, despite their spelling


@cache
def modules():
    found = {}
    for path in PACKAGE.rglob("*.py"):
        name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        found[name] = ast.parse(path.read_text("utf-8"))
    return found


def imports(tree):
    """(module, name) for each import from the package, those inside functions and for type checking too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("sumo_v2x"):
            yield from ((node.module, alias.name) for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from ((alias.name, "") for alias in node.names if alias.name.startswith("sumo_v2x"))


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def own_names(tree):
    own = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            own.add(node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            own.add(node.id)
        elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store) and ast.unparse(node.value) == "self":
            own.add(node.attr)
    return own


def private_names_of_others(tree):
    used = {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)} - own_names(tree) - NAMED_TUPLE
    return set(filter(is_private, used | {name for _, name in imports(tree)}))


def test_at_most_twelve_entries():
    assert len({path.name for path in PACKAGE.iterdir()} - PACKAGING) <= 12


@pytest.mark.slow
def test_no_import_cycle():
    graph = {
        importer: {f"{module}.{name}" if f"{module}.{name}" in modules() else module for module, name in imports(tree)}
        for importer, tree in modules().items()
    }
    assert "sumo_v2x.engine.declarations" in graph["sumo_v2x.engine.settings"]
    TopologicalSorter(graph).prepare()  # raises CycleError, which names the modules


def test_no_private_name_is_used_across_modules():
    assert private_names_of_others(ast.parse("from sumo_v2x.a import _b\nrequest._problem")) == {"_b", "_problem"}
    ours = {name for tree in modules().values() for name in own_names(tree)}
    found = {name: private_names_of_others(tree) & ours for name, tree in modules().items()}
    assert not {name: names for name, names in found.items() if names}
