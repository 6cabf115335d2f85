"""The command line as a script, for Blender: `blender -b --python texloom/__main__.py -- synthesize ...`."""

import importlib
import importlib.util
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path


def _load_package() -> str:
    """Import the folder around this file, whatever it is called and without touching `sys.path`."""
    if __package__:
        return __package__
    spec = importlib.util.spec_from_file_location("texloom", Path(__file__).with_name("__init__.py"))
    assert spec and spec.loader
    sys.modules["texloom"] = package = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(package)
    return "texloom"


def _run(arguments: list[str], in_blender: bool) -> None:
    entry = {"--worker": "run.child", "--batch-job": "batch.child"}.get("".join(arguments[:1]), "cli.main")
    package = _load_package()
    with (
        nullcontext() if in_blender else importlib.import_module(f"{package}.addon.run.tuning").starting_up()
    ):
        module = importlib.import_module(f"{package}.addon.{entry}")
    status = module.main(arguments)
    if status or not in_blender:
        sys.exit(status)


def command() -> None:
    """What pip installs as `texloom`."""
    _run(sys.argv[1:], in_blender=False)


def _run_in_background(arguments: list[str]) -> None:
    """A Blender with a window keeps its modules as they are, and leaves the command to one without."""
    blender = sys.modules["bpy"].app.binary_path
    if status := subprocess.call([blender, "--background", "--python", __file__, "--", *arguments]):
        sys.exit(status)


if __name__ == "__main__":
    in_blender = "bpy" in sys.modules
    arguments = sys.argv[1:]
    if in_blender:
        arguments = arguments[arguments.index("--") + 1 :] if "--" in arguments else []
    if in_blender and not sys.modules["bpy"].app.background:
        _run_in_background(arguments)
    else:
        _run(arguments, in_blender)
