#!/usr/bin/env python3
"""Set up .venv, with Blender as its bpy wheel, and run a task in it.

demo    make a texture from a sample and render it, in out/
test    run the tests; further arguments go to pytest
lint    run ruff on all code and mypy on the source
zip     build the extension, in dist/
bench   compare speed and quality with G'MIC; see `bench --help`
"""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
BPY_PYTHONS = ("3.11", "3.13")
SCRIPTS = {"demo": "tools/demo.py", "zip": "tools/build_zip.py", "bench": "benchmarks/compare.py"}


def call(*command: object, cwd: Path = ROOT) -> None:
    if status := subprocess.call(list(map(str, command)), cwd=cwd):
        sys.exit(status)


def python_with_bpy() -> str:
    if f"{sys.version_info.major}.{sys.version_info.minor}" in BPY_PYTHONS:
        return sys.executable
    for version in BPY_PYTHONS:
        if found := shutil.which(f"python{version}"):
            return found
    sys.exit(
        f"Blender's bpy wheel needs Python {' or '.join(BPY_PYTHONS)}: install one and run this with it."
    )


def set_up() -> None:
    stamp, wanted = VENV / "installed", hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print("Setting up .venv; the bpy wheel is a large download.", flush=True)
    call(python_with_bpy(), "-m", "venv", VENV)
    call(PYTHON, "-m", "pip", "install", "--quiet", "--editable", ".[dev]")
    stamp.write_text(wanted)


def lint() -> None:
    call(PYTHON, "-m", "ruff", "check")
    call(PYTHON, "-m", "ruff", "format", "--check", "--quiet")
    # mypy names the root package after its folder, so it gets a link with the right name.
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "texloom").symlink_to(ROOT)
        options = ["--config-file", ROOT / "pyproject.toml", "--cache-dir", ROOT / ".mypy_cache"]
        call(PYTHON, "-m", "mypy", *options, "-p", "texloom", cwd=Path(folder))


def main() -> None:
    task, *arguments = sys.argv[1:] or [""]
    if task not in ("test", "lint", *SCRIPTS):
        sys.exit(__doc__)
    set_up()
    if task == "lint":
        lint()
    elif task == "test":
        call(PYTHON, "-m", "pytest", *arguments)
    else:
        call(PYTHON, ROOT / SCRIPTS[task], *arguments, cwd=Path.cwd())


if __name__ == "__main__":
    main()
