"""Running a command, whose files appear whole or not at all."""

from dataclasses import replace
from pathlib import Path

from ...core.errors import InputError
from ...core.monitor import Monitor
from ...core.settings.canvas import Canvas
from ..files.engines import Engine, opengl_parts, write_for_engine
from ..files.formats import FORMATS
from ..files.product import Product
from ..files.sequence import MOVIE_FILE, sequence_files
from ..files.staging import publish, require_free, retried, staged
from ..files.texton import texton_role
from ..media.quiet import blender_silenced
from ..tasks import TASKS
from ..tasks.request import Request
from ..tasks.settings import FileSettings
from ..tasks.task import Result
from .blender import require_blender
from .command import SINGLE_ENDINGS, Command
from .converting import OWN_FORMATS, in_format
from .file_reader import FileReader, read_picture
from .here import run_request

_PLAIN_ROLES = {"normal_dx": "normal", "bump": "height", "displacement": "height"}


def _request(command: Command, **changes: object) -> Request:
    with blender_silenced():
        return TASKS[command.task].request(command.arguments | changes, FileReader())


def _with_fitting_depth(
    request: Request[FileSettings], ending: str, monitor: Monitor
) -> Request[FileSettings]:
    """Like the photo's where the format can hold that, or else the format's deepest."""
    file_format = FORMATS[ending]
    bits = max((request.image(key).bits for key in request.photos), default=8)
    holds_any_map = file_format.name == "TIFF" or (file_format.name == "PNG" and bits < 32)
    if request.settings.depth != "auto" or holds_any_map:
        return request
    if bits == 32 and "32" not in file_format.depths:
        monitor.note(f"A {ending} file clips values above white; .exr keeps them.")
    return replace(request, settings=replace(request.settings, depth=file_format.depths[-1]))


def _place_of(made: Path, output: Path) -> Path:
    """What follows "texture" in a product's name tells it from its siblings."""
    ending = output.suffix if made.suffix.lower() == output.suffix.lower() else made.suffix
    return output.with_name(output.stem + made.stem.removeprefix("texture") + ending)


def _run_still(command: Command, overwrite: bool, monitor: Monitor) -> list[Product]:
    output = command.output
    require_free(output, overwrite)
    request = _with_fitting_depth(_request(command), output.suffix.lower(), monitor)
    file_format = FORMATS[output.suffix.lower()]
    if file_format.name not in OWN_FORMATS:
        require_blender()
    if not isinstance(request.settings, Canvas) and request.photos:  # The result is as large as the photo.
        file_format.require_size(*request.picture(request.photos[0]).shape[::-1])
    moves: dict[Path, Path] = {}
    products = []
    with staged(output.parent) as staging:
        for product in run_request(request, staging, monitor):
            files = [in_format(staging / file, output.suffix) for file in product.files]
            if product.alpha_mode != "NONE" and not file_format.has_alpha:
                monitor.warn(f"A {output.suffix} file holds no alpha, so that is left out.")
            moves |= {file: _place_of(file, output) for file in files}
            names = [moves[file].name for file in files]
            products.append(replace(product, file=names[0], tiles=names if product.tiles else []))
        publish(moves, overwrite)
    return products


def _run_export(command: Command, engine: Engine, overwrite: bool, monitor: Monitor) -> list[Product]:
    folder, name = command.export_place
    request = _request(command)
    require_free(folder / f"{engine.stem(name, request.photo_role)}.png", overwrite)
    with staged(folder) as staging:
        products = run_request(request, staging, monitor)
        if products[0].tiles:
            raise InputError("UDIM tiles cannot be exported for an engine: leave out one of the two.")
        pictures = {
            _PLAIN_ROLES.get(one.role, one.role): read_picture(staging / one.file) for one in products
        }
        is_directx = any(product.role == "normal_dx" for product in products)
        parts = opengl_parts(pictures, "directx" if is_directx else "opengl")
        files = [staging / product.file for product in write_for_engine(parts, engine, name, staging)]
        publish({file: folder / file.name for file in files}, overwrite)
    monitor.note(f"For {engine.label}: {', '.join(file.name for file in files)}.")
    return []


def _run_single(command: Command, overwrite: bool, monitor: Monitor) -> list[Product]:
    """A sound, or a texton for each map."""
    require_free(command.output, overwrite)
    with staged(command.output.parent) as staging:
        products = run_request(_request(command), staging, monitor)
        output = command.output
        names = [output.name, *(f"{output.stem}_{texton_role(one)}{output.suffix}" for one in products[1:])]
        made = [(staging / one.file).with_suffix(output.suffix.lower()) for one in products]
        publish({file: output.with_name(name) for file, name in zip(made, names, strict=True)}, overwrite)
    return [replace(product, file=name) for product, name in zip(products, names, strict=True)]


def _run_movie(command: Command, overwrite: bool, monitor: Monitor) -> list[Product]:
    """The movie of a sequence, without its frames."""
    require_free(command.output, overwrite)
    with staged(command.output.parent) as staging:
        run_request(_request(command, mp4=True), staging, monitor)
        publish({staging / MOVIE_FILE: command.output}, overwrite)
    return []


def _run_sequence(command: Command, overwrite: bool, monitor: Monitor) -> list[Product]:
    output = command.output
    earlier = sequence_files(output)
    if earlier and not overwrite:
        raise InputError(f"{output} already holds a sequence: choose another folder, or pass --overwrite.")
    request = _request(command)
    with staged(output) as staging:
        products = run_request(request, staging, monitor)
        moves = {path: output / path.relative_to(staging) for path in sequence_files(staging)}
        publish(moves, overwrite)
    for stale in set(earlier) - set(moves.values()):
        retried(stale.unlink)
    return [replace(product, file=f"{output.name}/{product.file}") for product in products]


def run_command(command: Command, overwrite: bool, monitor: Monitor) -> list[Product]:
    """The products' files are named from the output's parent."""
    command.check_output()
    if command.engine:
        return _run_export(command, command.engine, overwrite, monitor)
    result = TASKS[command.task].result
    if result in SINGLE_ENDINGS:
        return _run_single(command, overwrite, monitor)
    if result is not Result.SEQUENCE:
        return _run_still(command, overwrite, monitor)
    if command.output.suffix.lower() == ".mp4":
        return _run_movie(command, overwrite, monitor)
    return _run_sequence(command, overwrite, monitor)
