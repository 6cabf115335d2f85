"""Opening photos, clips and sounds: from the browser, as a sample, or dropped on the panel."""

from pathlib import Path
from typing import Any

import bpy

from ...core.errors import InputError
from ...core.inputs.exemplar import MOST_EXEMPLARS
from ..errors import EXPECTED, sentence
from ..files.formats import IMAGE_ENDINGS
from ..files.headers.reading import file_header, unreadable
from ..files.names import shown_name
from ..files.photo_sets import photos_in, without_maps
from ..media.image_files import require_file
from ..tasks import TASKS
from ..tasks.task import Task
from ..ui import background
from ..ui.editors import redraw_panels
from ..ui.leftovers import clear_for_new_photo, clear_leftovers, last_task
from ..ui.modes import mode_of
from ..ui.photos import SAMPLES, roles_beside
from ..ui.properties import Panel, panel_of, task_of
from ..ui.readiness import lacks_first_input, next_step
from .generate import generate
from .returns import Returned

_MOVIES, _SOUNDS = vars(bpy.path)["extensions_movie"], vars(bpy.path)["extensions_audio"]  # not in the stubs
_DROPPED = (
    *IMAGE_ENDINGS,
    ".heic",
    ".avif",
    ".gif",
    ".mp4",
    ".mov",
    ".mkv",
    ".webm",
    ".wav",
    ".flac",
    ".mp3",
    ".ogg",
)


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


def _pick(panel: Panel, paths: list[Path], is_dropped: bool) -> None:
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


def chosen_paths(operator: Any, most_photos: int) -> list[Path]:
    """Return the files that an operator was given. A folder stands for the photos in it."""
    if not operator.directory:
        raise InputError("No file was chosen.")
    folder = Path(bpy.path.abspath(operator.directory))
    chosen = [folder / one.name for one in operator.files if one.name] or [folder]
    return [file for path in chosen for file in (photos_in(path, most_photos) if path.is_dir() else [path])]


def _most_photos(task: Task) -> int:
    return MOST_EXEMPLARS if task.takes_photo_list else 2 if task.takes_two_photos else 1


def _flag() -> Any:
    return bpy.props.BoolProperty(default=True, options={"HIDDEN", "SKIP_SAVE"})


def browser_properties() -> dict[str, Any]:
    """For an operator that lets the artist choose among pictures."""
    return {
        "directory": bpy.props.StringProperty(subtype="DIR_PATH", options={"HIDDEN", "SKIP_SAVE"}),
        "files": bpy.props.CollectionProperty(
            type=bpy.types.OperatorFileListElement, options={"HIDDEN", "SKIP_SAVE"}
        ),
        "filter_folder": _flag(),
        "filter_image": _flag(),
        "display_type": bpy.props.EnumProperty(
            items=[("DEFAULT", "", "", 0), ("THUMBNAIL", "", "", 3)], default="THUMBNAIL", options={"HIDDEN"}
        ),
    }


class TEXLOOM_OT_open_photos(bpy.types.Operator):
    bl_idname = "texloom.open_photos"
    bl_label = "Open"
    bl_description = (
        "Open a photo, a folder of maps, or several photos to mix. Files can also be dropped here"
    )
    bl_options = {"UNDO"}
    __annotations__ = {
        **browser_properties(),
        "sample": bpy.props.StringProperty(options={"HIDDEN", "SKIP_SAVE"}),
        "into": bpy.props.StringProperty(options={"HIDDEN", "SKIP_SAVE"}),  # an input other than the first
        "filter_movie": _flag(),
        "filter_sound": _flag(),
    }
    _is_dropped = False

    @classmethod
    def description(cls, context: bpy.types.Context, properties: Any) -> str:
        if properties.sample:
            return f"Try Texloom on the sample {Path(properties.sample).stem}"
        return "Open a file" if properties.into else cls.bl_description

    def invoke(self: Any, context: bpy.types.Context, event: bpy.types.Event) -> Returned:
        self._is_dropped = bool(self.files)
        if self.sample or self.files:
            return self.execute(context)
        task = task_of(panel_of(context))
        self.filter_sound = task.reads("sound")
        self.filter_image = not self.filter_sound
        self.filter_movie = self.filter_sound or task.reads("clip")
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def _open(self: Any, panel: Panel) -> None:
        most = 1 if self.into else _most_photos(task_of(panel))
        paths = [SAMPLES / self.sample] if self.sample else chosen_paths(self, most)
        if self.into:
            setattr(panel, self.into, opened(without_maps(paths)[0]))
        else:
            _pick(panel, paths, self._is_dropped)

    def execute(self: Any, context: bpy.types.Context) -> Returned:
        try:
            self._open(panel_of(context))
        except (*EXPECTED, RuntimeError) as error:
            self.report({"ERROR"}, sentence(error).strip())
            return {"CANCELLED"}
        redraw_panels()
        if not self._is_dropped or lacks_first_input(context) or next_step(context):
            return {"FINISHED"}
        if background.running:
            self.report({"WARNING"}, "A job is still running. Press Generate when it has ended.")
        elif not task_of(panel_of(context)).repairs_photo:  # Its holes must be painted first.
            generate(context)
        return {"FINISHED"}


class TEXLOOM_FH_photos(bpy.types.FileHandler):
    bl_label = "Texloom"
    bl_import_operator = TEXLOOM_OT_open_photos.bl_idname
    bl_file_extensions = ";".join(_DROPPED)

    @classmethod
    def poll_drop(cls, context: bpy.types.Context) -> bool:
        region = context.region
        return region is not None and region.type == "UI" and str(region.active_panel_category) == "Texloom"
