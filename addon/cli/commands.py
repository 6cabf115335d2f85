"""Running a task from files to files."""

from pathlib import Path
from typing import Any

from ...core.errors import InputError
from ...core.monitor import Monitor
from ..files.staging import publish, require_free, staged
from ..media.images import convert_file, read_file
from ..tasks import TASKS
from .console import blender_silenced

# By file ending: Blender's name of the format, and the depths that it holds.
_FORMATS = {
    ".png": ("PNG", ("8", "16")),
    ".exr": ("OPEN_EXR", ("32",)),
    ".tif": ("TIFF", ("8", "16")),
    ".tiff": ("TIFF", ("8", "16")),
    ".jpg": ("JPEG", ("8",)),
    ".jpeg": ("JPEG", ("8",)),
    ".tga": ("TARGA", ("8",)),
    ".webp": ("WEBP", ("8",)),
}


def _format_of(output: Path, depth: str) -> tuple[str, tuple[str, ...]]:
    if output.suffix.lower() not in _FORMATS:
        raise InputError(f"The output {output} must end in one of {', '.join(_FORMATS)}.")
    file_format, depths = _FORMATS[output.suffix.lower()]
    if depth not in ("auto", *depths):
        raise InputError(
            f"A {output.suffix} file cannot hold a depth of {depth}: choose {' or '.join(depths)}."
        )
    return file_format, depths


def run_command(given: dict[str, Any], monitor: Monitor) -> None:
    task, output, overwrite = TASKS[given["task"]], Path(given["output"]), given.get("overwrite", False)
    file_format, depths = _format_of(output, given.get("depth", "auto"))
    require_free(output, overwrite)
    with blender_silenced():
        request = task.request(given, read_file)
    if request.values["depth"] == "auto":
        bits = next(iter(request.pictures.values())).bits
        request.values["depth"] = str(bits) if str(bits) in depths else depths[-1]
        if bits == 32 and "32" not in depths:
            monitor.note(f"A {output.suffix} file clips values above white; .exr keeps them.")

    with staged(output.parent) as staging:
        (product,) = task.run(request, staging, monitor)
        made = staging / product.file
        if file_format not in ("PNG", "OPEN_EXR"):
            with blender_silenced():
                convert_file(made, made := made.with_suffix(output.suffix), file_format)
        publish({made: output}, overwrite)
    monitor.progress(1)
    monitor.note(f"Wrote {output}")
