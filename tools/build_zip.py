"""Validate and build the extension with Blender's own tool: build_zip.py [FOLDER]."""

import importlib.util
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def main() -> None:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "dist"
    folder.mkdir(parents=True, exist_ok=True)
    spec = importlib.util.find_spec("bpy")
    assert spec and spec.origin, "the bpy wheel is not installed"
    tool = next(Path(spec.origin).parent.glob("*/scripts/addons_core/bl_pkg/cli/blender_ext.py"))
    subprocess.run([sys.executable, tool, "validate", ROOT], check=True)
    subprocess.run([sys.executable, tool, "build", "--source-dir", ROOT, "--output-dir", folder], check=True)


if __name__ == "__main__":
    main()
