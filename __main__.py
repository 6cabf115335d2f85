"""The command line as a script, for Blender: `blender -b --python texloom/__main__.py -- synthesize ...`."""

import importlib
import importlib.util
import sys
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


if __name__ == "__main__":
    in_blender = "bpy" in sys.modules
    arguments = sys.argv[1:]
    if in_blender:
        arguments = arguments[arguments.index("--") + 1 :] if "--" in arguments else []
    entry = {"--worker": "run.child", "--batch-job": "batch.child"}.get("".join(arguments[:1]), "cli.main")
    status = importlib.import_module(f"{_load_package()}.addon.{entry}").main(arguments)
    if status or not in_blender:
        sys.exit(status)
