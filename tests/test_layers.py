"""Imports point one way, and the core needs nothing that Blender lacks."""

import ast
import sys
from importlib.util import resolve_name

import pytest
from helpers import ROOT, run_python

LAYERS = ["core.transforms", "core.flow", "core.models", "core.inputs", "core.jobs", "addon"]
SOURCES = sorted(path.relative_to(ROOT) for half in ("core", "addon") for path in (ROOT / half).rglob("*.py"))


def layer(name):
    return next((rank for rank, prefix in enumerate(LAYERS) if name.startswith(f"texloom.{prefix}")), -1)


def imports(source):
    package = ".".join(("texloom", *source.parent.parts))
    for node in ast.walk(ast.parse((ROOT / source).read_text())):
        if isinstance(node, ast.Import):
            yield from ((alias.name, False) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield resolve_name("." * node.level + (node.module or ""), package), node.level > 0


@pytest.mark.parametrize("half", ["core", "addon"])
def test_imports_point_one_way(half):
    allowed = (
        sys.stdlib_module_names
        | {"numpy"}
        | ({"bpy", "bpy_extras", "gpu", "gpu_extras"} if half == "addon" else set())
    )
    for source in (source for source in SOURCES if source.parts[0] == half):
        own = layer(".".join(("texloom", *source.parts)).replace("core.__init__", "core.jobs"))
        for name, is_relative in imports(source):
            assert layer(name) <= own if is_relative else name.split(".")[0] in allowed, (
                f"{source} imports {name}"
            )


def test_children_and_batches_start_without_blender():
    code = "import sys, texloom.addon.run.child, texloom.addon.batch.whole; sys.exit('bpy' in sys.modules)"
    assert run_python("-c", code).returncode == 0
