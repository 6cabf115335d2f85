"""Which outputs a command can write."""

from pathlib import Path

from ...core.errors import InputError
from ..tasks.base import Task

# By file ending: Blender's name of the format, and the depths that it holds.
FORMATS = {
    ".png": ("PNG", ("8", "16")),
    ".exr": ("OPEN_EXR", ("32",)),
    ".tif": ("TIFF", ("8", "16")),
    ".tiff": ("TIFF", ("8", "16")),
    ".jpg": ("JPEG", ("8",)),
    ".jpeg": ("JPEG", ("8",)),
    ".tga": ("TARGA", ("8",)),
    ".webp": ("WEBP", ("8",)),
}


def check_output(task: Task, output: Path, depth: str) -> None:
    ending = output.suffix.lower()
    if task.makes_frames:
        if ending in FORMATS or (output.is_file() and ending != ".mp4"):
            raise InputError(f"The output {output} must be a folder for the frames, or an .mp4 file.")
    elif ending not in (allowed := [task.ending] if task.ending else FORMATS):
        raise InputError(f"The output {output} must end in {' or '.join(allowed)}.")
    elif not task.ending and depth not in ("auto", *(depths := FORMATS[ending][1])):
        raise InputError(
            f"A {output.suffix} file cannot hold a depth of {depth}: choose {' or '.join(depths)}."
        )
