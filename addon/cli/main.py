"""The entry point behind `texloom`, `blender -c texloom` and `blender -b --python`."""

import importlib
import sys

from ...core.errors import InputError
from ...core.monitor import Monitor
from ..errors import EXPECTED, sentence
from .console import Console
from .parser import parse

_INTERRUPTED = 130


def require_blender() -> None:
    try:
        importlib.import_module("bpy")
    except ModuleNotFoundError:
        raise InputError(
            "The command reads images with Blender's bpy module, which exists only for Python 3.11 and 3.13 "
            f"and is missing from this Python {sys.version_info.major}.{sys.version_info.minor}: "
            "install Texloom under one of those, or run `blender -c texloom`."
        ) from None
    except ImportError as error:
        raise InputError(
            f"Blender's bpy module needs a system library that is not installed ({error})."
        ) from None


def main(arguments: list[str] | None = None) -> int:
    try:
        given = parse(arguments)
    except SystemExit as stop:
        return int(stop.code or 0)
    try:
        monitor = Monitor() if given.get("quiet") else Console().monitor()
        if given["command"] == "batch":
            from ..batch.command import run_batch

            return run_batch(given, monitor)
        require_blender()
        from .commands import run_command

        run_command(given, monitor)
        monitor.progress(1)
        monitor.note(f"Wrote {given['output']}")
    except EXPECTED as error:
        print(f"texloom: {sentence(error)}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("texloom: Cancelled.", file=sys.stderr)
        return _INTERRUPTED
    return 0
