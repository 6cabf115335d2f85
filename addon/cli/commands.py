"""Running a task from files to files."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from ...core.errors import InputError
from ...core.monitor import Monitor
from ..files.staging import publish, require_free, staged
from ..media.images import convert_file
from ..media.maps import maps_beside
from ..media.quiet import blender_silenced
from ..media.sources import read_path
from ..tasks import TASKS
from ..tasks.base import Request, Task
from ..tasks.output import Product
from ..tasks.picture import Picture
from ..tasks.sequence import MOVIE, sequence_files
from .outputs import FORMATS, check_output


def _maps_of(path: str, place: str) -> dict[str, Picture]:
    if place != "files":
        raise InputError("The command line has no materials: use --maps files.")
    return maps_beside(path)


def _request(task: Task, given: dict[str, Any]) -> Request:
    with blender_silenced():
        return task.request(given, read_path, _maps_of)


def _fit_depth(request: Request, ending: str, monitor: Monitor) -> None:
    file_format, depths = FORMATS[ending]
    bits = max((request.pictures[key].bits for key in request.photos), default=8)
    if request.values["depth"] == "auto" and (str(bits) not in depths or file_format not in ("PNG", "TIFF")):
        request.values["depth"] = depths[-1]
        if bits == 32 and "32" not in depths:
            monitor.note(f"A {ending} file clips values above white; .exr keeps them.")


def _run_still(
    task: Task, given: dict[str, Any], output: Path, overwrite: bool, monitor: Monitor
) -> list[Product]:
    require_free(output, overwrite)
    request, file_format, moves = _request(task, given), FORMATS[output.suffix.lower()][0], {}
    _fit_depth(request, output.suffix.lower(), monitor)

    def placed(made: Path) -> str:
        if file_format != "PNG" and made.suffix == ".png":
            with blender_silenced():
                convert_file(made, made := made.with_suffix(output.suffix), file_format)
        # What follows "texture" in a product's name tells it from its siblings.
        ending = output.suffix if made.suffix.lower() == output.suffix.lower() else made.suffix
        moves[made] = output.with_name(output.stem + made.stem.removeprefix("texture") + ending)
        return moves[made].name

    with staged(output.parent) as staging:
        products = []
        for product in task.run(request, staging, monitor):
            names = [placed(staging / file) for file in product.tiles or [product.file]]
            products.append(replace(product, file=names[0], tiles=names if product.tiles else []))
        publish(moves, overwrite)
    return products


def _run_single(
    task: Task, given: dict[str, Any], output: Path, overwrite: bool, monitor: Monitor
) -> list[Product]:
    """A texton, a sound, or the movie of a sequence alone."""
    require_free(output, overwrite)
    with staged(output.parent) as staging:
        products = task.run(_request(task, given | {"mp4": True}), staging, monitor)
        publish(
            {
                staging
                / (MOVIE if task.makes_frames else Path(products[0].file).with_suffix(task.ending)): output
            },
            overwrite,
        )
    return [] if task.makes_frames else products


def _run_sequence(
    task: Task, given: dict[str, Any], output: Path, overwrite: bool, monitor: Monitor
) -> list[Product]:
    earlier = sequence_files(output)
    if earlier and not overwrite:
        raise InputError(f"{output} already holds a sequence: choose another folder, or pass --overwrite.")
    request = _request(task, given)
    with staged(output) as staging:
        products = task.run(request, staging, monitor)
        moves = {path: output / path.relative_to(staging) for path in sequence_files(staging)}
        publish(moves, overwrite)
    for stale in set(earlier) - set(moves.values()):
        stale.unlink()
    return [replace(product, file=f"{output.name}/{product.file}") for product in products]


def run_command(given: dict[str, Any], monitor: Monitor) -> list[Product]:
    """The products' files are named from the output's parent."""
    task, output = TASKS[given["task"]], Path(given["output"])
    check_output(task, output, given.get("depth", "auto"))
    # A flag that only makes sense with another setting implies it.
    for flag, implied in (
        ("guide", {"geometry": "image"}),
        ("strokes", {"geometry": "strokes"}),
        ("width", {"own_size": False}),
    ):
        given = implied | given if flag in given else given
    run = (
        _run_single
        if task.ending or output.suffix.lower() == ".mp4"
        else _run_sequence
        if task.makes_frames
        else _run_still
    )
    return run(task, given, output, given.get("overwrite", False), monitor)
