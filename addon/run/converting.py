"""A task's files in the format that was asked for."""

from pathlib import Path

from ..files.formats import FORMATS
from ..media.quiet import blender_silenced
from .blender import require_blender

OWN_FORMATS = ("PNG", "OPEN_EXR")  # The others need Blender.


def in_format(made: Path, ending: str) -> Path:
    """Tasks write PNG and EXR, from which the other formats are made. A float map of a set stays float."""
    name = FORMATS[ending.lower()].name
    if name in OWN_FORMATS or (made.suffix == ".exr" and name != "TIFF"):
        return made
    require_blender()
    from ..media.image_files import convert_file

    with blender_silenced():
        convert_file(made, made.with_suffix(ending), name)
    return made.with_suffix(ending)
