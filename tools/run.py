#!/usr/bin/env python3
"""Set up .venv, with Blender as its bpy wheel, and run a task in it.

demo    make a texture from a sample and render it, in out/
test    run the tests; further arguments go to pytest
matrix  run the tests on the oldest, the LTS and the newest Blender, each in a .venv-* of its own
windows run the tests on Windows' Python and Blender, under Wine
lint    run ruff on all code and mypy on the source
zip     build the extension, in dist/
bench   compare speed and quality with G'MIC; see `bench --help`
blender   start a supported Blender with a window, set up if need be; further arguments go to it
pictures  remake the pictures in docs/
"""

import ctypes.util
import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
BPY_PYTHONS = ("3.11", "3.13")
MATRIX = {
    "4.2": ("3.11", ["bpy==4.2.*", "numpy==1.24.*"]),
    "4.5": ("3.11", ["bpy==4.5.*"]),
    "newest": ("3.13", []),
}
IN_PARALLEL = ("--numprocesses=logical", "--maxprocesses=4", "--dist=loadfile", "--no-loadscope-reorder")
SCRIPTS = {
    "demo": "tools/demo.py",
    "zip": "tools/build_zip.py",
    "bench": "benchmarks/compare.py",
    "pictures": "tools/make_pictures.py",
}


def call(*command: object, cwd: Path = ROOT) -> None:
    if status := subprocess.call(list(map(str, command)), cwd=cwd):
        sys.exit(status)


def interpreter(version: str) -> str | None:
    """A Python of this version that really starts: pyenv has stubs for those that are not selected."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    for found in (
        sys.executable,
        shutil.which(f"python{version}"),
        *pyenv.glob(f"versions/{version}.*/bin/python"),
    ):
        if found and f" {version}." in subprocess.run([found, "-V"], capture_output=True, text=True).stdout:
            return str(found)
    return None


def set_up(venv: Path = VENV, python: str | None = None, pins: Sequence[str] = ()) -> None:
    stamp, wanted = venv / "installed", hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    python = python or next(filter(None, map(interpreter, BPY_PYTHONS)), None)
    if not python:
        sys.exit(f"Blender's bpy wheel needs Python {' or '.join(BPY_PYTHONS)}: install one.")
    print(f"Setting up {venv.name}; the bpy wheel is a large download.", flush=True)
    call(python, "-m", "venv", venv)
    call(venv / PYTHON.relative_to(VENV), "-m", "pip", "install", "--quiet", "--editable", ".[dev]", *pins)
    stamp.write_text(wanted)


def matrix(arguments: list[str]) -> None:
    allocator = ctypes.util.find_library("jemalloc")
    for name, (version, pins) in MATRIX.items():
        python = interpreter(version) or sys.exit(f"Blender {name} needs Python {version}: install it.")
        venv = ROOT / f".venv-{name}"
        set_up(venv, python, pins)
        # The 4.5 wheel can hang as its process exits. As a worker, it is ended from outside.
        pytest = venv / PYTHON.relative_to(VENV), "-m", "pytest", *IN_PARALLEL
        call(*pytest, *arguments)
        if allocator:  # Before Blender 5, the tests of undo need it.
            call("env", f"LD_PRELOAD={allocator}", *pytest, "tests/addon", "-k", "with_undo")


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
    if task == "blender":
        return call(sys.executable, ROOT / "tools" / "window_blender.py", *arguments, cwd=Path.cwd())
    if task == "windows":
        return call(sys.executable, ROOT / "tools" / "windows.py", *IN_PARALLEL, *arguments)
    if task not in ("test", "matrix", "lint", *SCRIPTS):
        sys.exit(__doc__)
    if task == "matrix":
        return matrix(arguments)
    set_up()
    if task == "lint":
        lint()
    elif task == "test":
        call(PYTHON, "-m", "pytest", *IN_PARALLEL, *arguments)
    else:
        call(PYTHON, ROOT / SCRIPTS[task], *arguments, cwd=Path.cwd())


if __name__ == "__main__":
    main()
