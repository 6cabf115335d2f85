"""Finding Blender, for this process or for a child."""

import importlib
import sys
from pathlib import Path

from ...core.errors import InputError

SCRIPT = str(Path(__file__).parents[2] / "__main__.py")


def require_blender() -> None:
    try:
        importlib.import_module("bpy")
    except ModuleNotFoundError:
        raise InputError(
            "Such files need Blender's bpy module, which exists only for Python 3.11 and 3.13 "
            f"and is missing from this Python {sys.version_info.major}.{sys.version_info.minor}: "
            "install Texloom under one of those, or run `blender -c texloom`."
        ) from None
    except ImportError as error:
        raise InputError(
            f"Blender's bpy module needs a system library that is not installed ({error})."
        ) from None


def blender_launcher() -> list[str]:
    """The start of a command for a child that has bpy: this Blender, or else this Python with its wheel."""
    binary = sys.modules["bpy"].app.binary_path if "bpy" in sys.modules else ""
    if not binary:
        return [sys.executable, SCRIPT]
    options = ["--background", "--factory-startup", "-noaudio", "--python-exit-code", "1"]
    return [binary, *options, "--python", SCRIPT, "--"]


def temporary_files_in(folder: Path) -> dict[str, str]:
    """For a child's environment. A killed Blender does not remove its temporary folder."""
    return dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(folder))
