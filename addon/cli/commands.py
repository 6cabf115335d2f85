"""Running a task from files to files."""

from pathlib import Path
from typing import Any

from ...core.errors import InputError
from ...core.monitor import Monitor
from ..files.staging import publish, require_free, staged
from ..media.images import convert_file, read_file
from ..media.maps import maps_beside
from ..media.quiet import blender_silenced
from ..tasks import TASKS
from ..tasks.base import Request, Task
from ..tasks.picture import TEXTON_ENDING, Picture
from ..tasks.sequence import MOVIE, sequence_files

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


def _maps_of(path: str, place: str) -> dict[str, Picture]:
    if place != "files":
        raise InputError("The command line has no materials: use --maps files.")
    return maps_beside(path)


def _request(task: Task, given: dict[str, Any]) -> Request:
    for flag, geometry in (("guide", "image"), ("strokes", "strokes")):
        if flag in given:
            given = {"geometry": geometry} | given
    with blender_silenced():
        return task.request(given, read_file, _maps_of)


def _run_still(task: Task, given: dict[str, Any], output: Path, overwrite: bool, monitor: Monitor) -> None:
    file_format, depths = _format_of(output, given.get("depth", "auto"))
    require_free(output, overwrite)
    request = _request(task, given)
    if request.values["depth"] == "auto":
        bits = max((request.pictures[key].bits for key in request.photos), default=8)
        if str(bits) not in depths or file_format not in ("PNG", "TIFF"):
            request.values["depth"] = depths[-1]
        if bits == 32 and "32" not in depths:
            monitor.note(f"A {output.suffix} file clips values above white; .exr keeps them.")

    with staged(output.parent) as staging:
        moves = {}
        for product in task.run(request, staging, monitor):
            for file in product.tiles or (product.file,):
                made = staging / file
                if file_format != "PNG" and made.suffix == ".png":
                    with blender_silenced():
                        convert_file(made, made := made.with_suffix(output.suffix), file_format)
                # What follows "texture" in a product's name tells it from its siblings.
                ending = output.suffix if made.suffix.lower() == output.suffix.lower() else made.suffix
                moves[made] = output.with_name(output.stem + made.stem.removeprefix("texture") + ending)
        publish(moves, overwrite)


def _run_texton(task: Task, given: dict[str, Any], output: Path, overwrite: bool, monitor: Monitor) -> None:
    if output.suffix.lower() != TEXTON_ENDING:
        raise InputError(f"The output {output} must end in {TEXTON_ENDING}.")
    require_free(output, overwrite)
    with staged(output.parent) as staging:
        (product,) = task.run(_request(task, given), staging, monitor)
        publish({(staging / product.file).with_suffix(TEXTON_ENDING): output}, overwrite)


def _run_movie(task: Task, given: dict[str, Any], output: Path, overwrite: bool, monitor: Monitor) -> None:
    require_free(output, overwrite)
    request = _request(task, given | {"mp4": True})
    with staged(output.parent) as staging:
        task.run(request, staging, monitor)
        publish({staging / MOVIE: output}, overwrite)


def _run_sequence(task: Task, given: dict[str, Any], output: Path, overwrite: bool, monitor: Monitor) -> None:
    if output.is_file() or output.suffix.lower() in _FORMATS:
        raise InputError(f"The output {output} must be a folder for the frames, or an .mp4 file.")
    earlier = sequence_files(output)
    if earlier and not overwrite:
        raise InputError(f"{output} already holds a sequence: choose another folder, or pass --overwrite.")
    request = _request(task, given)
    with staged(output) as staging:
        task.run(request, staging, monitor)
        moves = {path: output / path.relative_to(staging) for path in sequence_files(staging)}
        publish(moves, overwrite)
    for stale in set(earlier) - set(moves.values()):
        stale.unlink()


def run_command(given: dict[str, Any], monitor: Monitor) -> None:
    task, output = TASKS[given["task"]], Path(given["output"])
    run = _run_texton if task.name == "texton" else _run_still
    if "folder" in task.scene.specs():
        run = _run_movie if output.suffix.lower() == ".mp4" else _run_sequence
    run(task, given, output, given.get("overwrite", False), monitor)
    monitor.progress(1)
    monitor.note(f"Wrote {output}")
