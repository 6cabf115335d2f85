"""Putting opened files into the panel, where they also choose the job."""

from pathlib import Path
from typing import Any

import bpy

from ...core.errors import InputError
from ...core.inputs.exemplar import MOST_EXEMPLARS
from ..files.headers.reading import file_header, unreadable
from ..files.names import shown_name
from ..files.photo_sets import photos_in, without_maps
from ..media.image_files import require_file
from ..tasks import TASKS
from .leftovers import clear_for_new_photo, clear_leftovers, last_task
from .modes import mode_of
from .photos import SAMPLES, roles_beside
from .properties import Panel, task_of

_MOVIES, _SOUNDS = vars(bpy.path)["extensions_movie"], vars(bpy.path)["extensions_audio"]  # not in the stubs


def opened(path: Path) -> bpy.types.Image:
    require_file(path)
    header = file_header(path)
    image = bpy.data.images.load(str(path), check_existing=True)
    if header.is_foreign and not image.depth:
        bpy.data.images.remove(image)
        raise unreadable(header, shown_name(path))
    if path.parent == SAMPLES and not image.packed_file:
        image.pack()  # an update of Texloom may move it
    return image


def _add_to_mix(panel: Panel, images: list[bpy.types.Image], replaces: bool) -> None:
    is_new_mix = replaces or last_task(panel) is not TASKS["mix"]
    panel.task = "MIX"
    if is_new_mix:
        clear_for_new_photo(panel)
    if replaces:
        panel.exemplars.clear()
    for image in images:
        entry = next((entry for entry in panel.exemplars if not entry.image), None) or panel.exemplars.add()
        entry.image = image
    if any(roles_beside(entry.image) for entry in panel.exemplars):
        panel.maps = "FILES"


def _pick_photos(panel: Panel, images: list[bpy.types.Image], is_dropped: bool) -> None:
    """Two photos under Animate are a morph, and several elsewhere are a mix."""
    task = task_of(panel)
    if len(images) == 2 and "morph" in mode_of(task).jobs:
        panel.task = "MORPH"
        panel.exemplar, panel.second = images
    elif task.takes_photo_list or len(images) > 1:
        _add_to_mix(panel, images, replaces=len(images) > 1 and (is_dropped or not task.takes_photo_list))
    elif is_dropped and task.takes_two_photos and panel.exemplar and not panel.second:
        panel.second = images[0]
    else:
        if not task.takes_one_photo:
            panel.task = mode_of(task).jobs[0].upper()
        panel.exemplar = images[0]


def pick_files(panel: Panel, paths: list[Path], is_dropped: bool) -> None:
    """The job changes where the files call for another."""
    task, ending = task_of(panel), paths[0].suffix.lower()
    if ending in _SOUNDS and (task.reads("sound") or ending not in _MOVIES or ending == ".ogg"):
        panel.task, panel.sound = "SOUND", bpy.data.sounds.load(str(paths[0]), check_existing=True)
        clear_leftovers(panel)
    elif ending in _MOVIES or task.reads("clip"):
        panel.task, panel.clip = "MOVIE", opened(paths[0])
        clear_leftovers(panel)
    else:
        _pick_photos(panel, list(map(opened, without_maps(paths))), is_dropped)


def chosen_paths(operator: Any, most: int) -> list[Path]:
    """Return the files that an operator was given. A folder stands for the photos in it."""
    if not operator.directory:
        raise InputError("No file was chosen.")
    folder = Path(bpy.path.abspath(operator.directory))
    chosen = [folder / one.name for one in operator.files if one.name] or [folder]
    return [file for path in chosen for file in (photos_in(path, most) if path.is_dir() else [path])]


def most_photos(panel: Panel) -> int:
    task = task_of(panel)
    return MOST_EXEMPLARS if task.takes_photo_list else 2 if task.takes_two_photos else 1


def file_properties() -> dict[str, Any]:
    """For an operator that is given files."""
    options: Any = {"HIDDEN", "SKIP_SAVE"}
    return {
        "directory": bpy.props.StringProperty(subtype="DIR_PATH", options=options),
        "files": bpy.props.CollectionProperty(type=bpy.types.OperatorFileListElement, options=options),
    }
