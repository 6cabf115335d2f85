"""From what a user named to what a request holds."""

from pathlib import Path
from typing import Any

import bpy

from ...core.errors import InputError
from ..tasks.picture import Picture
from .images import read_file, read_named


def read_path(path: str | Path, kind: str) -> Picture:
    if kind == "image":
        return read_file(path)
    if not Path(path).exists():
        raise InputError(f"There is no file {path}.")
    return Picture.of_path(Path(path).name, Path(path).absolute())


def read_source(source: Any, kind: str) -> Picture:
    """From an image or sound, the name of one, or a path. Clips and sounds are read later, by the job."""
    if kind == "image":
        return read_named(source)
    block: Any = (
        (bpy.data.sounds if kind == "sound" else bpy.data.images).get(source)
        if isinstance(source, str)
        else source
    )
    if block is None:
        return read_path(bpy.path.abspath(source), kind)
    path = Path(bpy.path.abspath(block.filepath, library=block.library))
    if kind == "sound" and block.packed_file:
        path = Path(bpy.app.tempdir) / f"texloom-sound{path.suffix}"
        path.write_bytes(block.packed_file.data)
    if not block.filepath or not path.exists():
        raise InputError(f"The {kind} {block.name!r} is not on disk: pick one that is.")
    return Picture.of_path(block.name, path)
