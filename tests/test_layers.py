"""Imports point one way, and the core needs nothing that Blender lacks."""

import ast
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest
from helpers import ROOT, run_python

# Each may import those before it, also inside a function.
LAYERS = [
    *(f"core.{name}" for name in ("arrays", "cache", "errors", "memory", "monitor", "parallel", "release")),
    *(
        f"core.{name}"
        for name in ("transforms", "flow", "settings", "photo", "models", "inputs", "methods", "jobs")
    ),
    "core",
    *(f"addon.{name}" for name in ("errors", "files", "media", "nodes", "tasks", "export", "run", "batch")),
    *(f"addon.{name}" for name in ("cli", "delivery", "ui", "operators", "registration")),
    "addon",
]
BLENDER = {"blf", "bmesh", "bpy", "bpy_extras", "gpu", "gpu_extras", "mathutils"}
SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for half in ("core", "addon")
    for path in sorted((ROOT / half).rglob("*.py"))
}


def layer(module):
    return LAYERS.index(".".join(module.split(".")[:2]))


def imports(module):
    """Modules of the project by their names within it, and others by their first name."""
    path = SOURCES[module]
    package = ".".join(("texloom", *path.parent.relative_to(ROOT).parts))
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.split(".")[0]
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                inner = f"{base}.{alias.name}".removeprefix("texloom.")
                yield inner if inner in SOURCES else base.removeprefix("texloom.")


OWN_IMPORTS = {module: {name for name in imports(module) if name in SOURCES} for module in SOURCES}


def test_folders_import_only_those_below_them():
    upward = [(own, name) for own, names in OWN_IMPORTS.items() for name in names if layer(name) > layer(own)]
    assert not upward


def test_no_modules_import_each_other():
    assert set(TopologicalSorter(OWN_IMPORTS).static_order()) == set(SOURCES)


def test_only_some_folders_need_more_than_numpy():
    for module in SOURCES:
        needed = set(imports(module)) - set(SOURCES) - sys.stdlib_module_names - {"numpy"}
        is_free = module.startswith(("core", "addon.files", "addon.tasks"))
        assert needed <= (set() if is_free else BLENDER), module


@pytest.mark.parametrize("module", ["run.child", "cli.main"])
def test_children_and_batches_start_without_blender(module):
    code = f"import sys, texloom.addon.{module}; sys.exit('bpy' in sys.modules)"
    assert run_python("-c", code).returncode == 0
