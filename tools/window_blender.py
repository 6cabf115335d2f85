"""A supported Blender with a window, which the bpy wheel lacks: window_blender.py [--set-up | ARGUMENTS].

It is the one that TEXLOOM_BLENDER names, or `blender` if that is new enough, or else Debian 13's. That gets a
system folder of its own in the user's cache. It takes 2 GB, and root to set up and to run.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SYSTEM = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "texloom" / "debian-13"
_READY = SYSTEM / ".complete"
_OLDEST = (4, 2)
_PACKAGES = ("blender", "python3-numpy", "python3-requests", "libegl1", "libgl1", "libgl1-mesa-dri")


def _installed() -> str | None:
    binary = os.environ.get("TEXLOOM_BLENDER") or shutil.which("blender")
    said = subprocess.run([binary, "--version"], capture_output=True, text=True).stdout if binary else ""
    version = re.search(r"Blender (\d+)\.(\d+)", said)
    return binary if version and tuple(map(int, version.groups())) >= _OLDEST else None


def _can_enter() -> bool:
    tools = all(map(shutil.which, ("unshare", "chroot")))
    return tools and subprocess.run(["unshare", "--mount", "true"], capture_output=True).returncode == 0


def command() -> list[str] | None:
    """What starts it, or None where there is none."""
    if binary := _installed():
        return [binary]
    if _READY.exists() and _can_enter():
        return ["unshare", "--mount", sys.executable, __file__, "--enter"]
    return None


def set_up() -> None:
    if command():
        return
    if not (_can_enter() and shutil.which("debootstrap")):
        sys.exit("Install Blender 4.2 or later, or run this as root with debootstrap installed.")
    shutil.rmtree(SYSTEM, ignore_errors=True)
    SYSTEM.mkdir(parents=True)
    quiet = {
        "check": True,
        "stdout": subprocess.DEVNULL,
        "env": os.environ | {"DEBIAN_FRONTEND": "noninteractive"},
    }
    subprocess.run(["debootstrap", "--variant=minbase", "trixie", SYSTEM], **quiet)
    apt = ["chroot", SYSTEM, "apt-get", "-qq", "-o", "Dpkg::Options::=--force-unsafe-io"]
    subprocess.run([*apt, "update"], **quiet)
    subprocess.run([*apt, "install", "--no-install-recommends", *_PACKAGES], **quiet)
    _READY.touch()


def _enter(arguments: list[str]) -> None:
    """Inside a private mount namespace, so the mounts end with Blender."""
    here = Path.cwd()
    for folder in sorted(
        {Path("/dev"), Path("/proc"), Path("/tmp"), Path(tempfile.gettempdir()), ROOT, here} - {Path("/")}
    ):
        inside = SYSTEM / folder.relative_to("/")
        inside.mkdir(parents=True, exist_ok=True)
        subprocess.run(["mount", "--rbind", folder, inside], check=True)
    os.chroot(SYSTEM)
    os.chdir(here)
    # A distribution's Blender takes the first Python on the path for its own.
    environment = os.environ | {"PATH": "/usr/bin", "LIBGL_ALWAYS_SOFTWARE": "1"}
    os.execve("/usr/bin/blender", ["blender", *arguments], environment)


def main() -> None:
    first, rest = sys.argv[1:2], sys.argv[2:]
    if first == ["--enter"]:
        _enter(rest)
    elif first == ["--set-up"]:
        set_up()
    else:
        set_up()
        sys.exit(subprocess.call([*(command() or ()), *first, *rest]))


if __name__ == "__main__":
    main()
