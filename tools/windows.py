"""Run the tests on Windows' Python and Blender under Wine. Further arguments go to pytest.

It needs Linux with `wine` and `micromamba`. The first run installs about 3 GB in TEXLOOM_WINDOWS, or else
in the temporary folder.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
HOME = Path(os.environ.get("TEXLOOM_WINDOWS", Path(tempfile.gettempdir()) / "texloom-windows"))
PYTHON = HOME / "python"
WHEELS = ["bpy==4.5.*", "numpy<2", "colorama", "distributed", "hypothesis", "pillow", "pyrtools", "pytest"]
WHEELS += ["pytest-xdist", "PyWavelets", "scipy", "setuptools>=77"]
# Microsoft's come with that Python. With Wine's own, numpy lacks functions and Blender's OBJ code crashes.
RUNTIMES = "ucrtbase,concrt140,msvcp140,msvcp140_1,msvcp140_2,vcruntime140,vcruntime140_1"
WINE = {
    "WINEPREFIX": str(HOME / "wine"),
    "WINEDEBUG": "-all",
    # Wine's installers and its debugger would open windows.
    "WINEDLLOVERRIDES": f"{RUNTIMES}=n,b;mscoree=;mshtml=;winedbg.exe=d",
    "WINEPATH": f"Z:{PYTHON};Z:{PYTHON / 'Library' / 'bin'}",
}
# Windows' clock ticks 64 times a second. Dask waits for five equal readings, which Wine never gives.
CLOCK = "import time\ntime.time = lambda read=time.time: int(read() * 64) / 64\n"


def set_up() -> None:
    if missing := [name for name in ("wine", "micromamba") if not shutil.which(name)]:
        sys.exit(f"Install {' and '.join(missing)} first.")
    stamp, wanted = HOME / "installed", " ".join(WHEELS)
    if stamp.exists() and stamp.read_text() == wanted:
        return
    shutil.rmtree(PYTHON, ignore_errors=True)
    create = ["micromamba", "create", "--yes", "--quiet", "--prefix", PYTHON, "--platform", "win-64"]
    subprocess.run([*create, "--channel", "conda-forge", "python=3.11"], check=True)
    install = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--target",
        PYTHON / "Lib" / "site-packages",
    ]
    platform = ["--platform", "win_amd64", "--python-version", "3.11", "--only-binary", ":all:"]
    subprocess.run([*install, *platform, "pip", *WHEELS], check=True)
    subprocess.run(["wine", "winecfg", "-v", "win10"], env=os.environ | WINE, check=True)
    stamp.write_text(wanted)


def _unwanted(folder: str, names: list[str]) -> list[str]:
    return [name for name in names if Path(folder) == ROOT and (name[0] == "." or name in ("out", "dist"))]


def main(arguments: list[str]) -> int:
    set_up()
    with tempfile.TemporaryDirectory() as folder:
        # The package is named after its folder.
        copy = shutil.copytree(ROOT, Path(folder) / "texloom", ignore=_unwanted)
        (Path(folder) / "sitecustomize.py").write_text(CLOCK)
        command = ["wine", PYTHON / "python.exe", "-m", "pytest", *arguments]
        environment = os.environ | WINE | {"PYTHONPATH": f"Z:{folder}"}
        # That Python starts only if its streams are pipes.
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        with subprocess.Popen(command, cwd=copy, env=environment, **pipes) as tests:
            while part := tests.stdout.read1():
                os.write(sys.stdout.fileno(), part)
    return tests.returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
