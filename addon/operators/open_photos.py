"""Opening photos, clips and sounds: from the browser, as a sample, or dropped on the panel."""

from pathlib import Path
from typing import Any

import bpy

from ...core.errors import InputError
from ..errors import EXPECTED, sentence
from ..files.formats import IMAGE_ENDINGS
from ..files.headers.reading import file_header, unreadable
from ..files.map_names import is_named_as
from ..files.names import shown_name
from ..files.siblings import sibling_maps
from ..media.image_files import require_file
from ..ui.editors import redraw_panels
from ..ui.photos import SAMPLES, roles_beside
from ..ui.properties import Panel, panel_of, task_of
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


def _without_maps(paths: list[Path]) -> list[Path]:
    """Of a whole set, only its colour map."""
    maps = {use.source for path in paths for use in sibling_maps(path).maps.values()}
    colors = [path for path in paths if path not in maps]
    return [path for path in colors if is_named_as("color", path.stem) or not maps] or colors or paths


def _opened(path: Path) -> bpy.types.Image:
    require_file(path)
    header = file_header(path)
    image = bpy.data.images.load(str(path), check_existing=True)
    if header.is_foreign and not image.depth:
        bpy.data.images.remove(image)
        raise unreadable(header, shown_name(path))
    if path.parent == SAMPLES and not image.packed_file:
        image.pack()  # an update of Texloom may move it
    return image


def _add_to_mix(panel: Panel, images: list[bpy.types.Image]) -> None:
    panel.task = "MIX"
    for image in images:
        entry = next((entry for entry in panel.exemplars if not entry.image), None) or panel.exemplars.add()
        entry.image = image
    if any(map(roles_beside, images)):
        panel.maps = "FILES"


def _pick(panel: Panel, paths: list[Path]) -> None:
    """The job changes where the files call for another."""
    task, ending = task_of(panel), paths[0].suffix.lower()
    if ending in _SOUNDS and (task.reads("sound") or ending not in _MOVIES or ending == ".ogg"):
        panel.task, panel.sound = "SOUND", bpy.data.sounds.load(str(paths[0]), check_existing=True)
        return
    if ending in _MOVIES or task.reads("clip"):
        panel.task, panel.clip = "MOVIE", _opened(paths[0])
        return
    images = list(map(_opened, _without_maps(paths)))
    if task.takes_two_photos and len(images) == 2:
        panel.exemplar, panel.second = images
    elif task.takes_photo_list or len(images) > 1:
        _add_to_mix(panel, images)
    else:
        panel.exemplar = images[0]
        if not task.takes_one_photo:
            panel.task = "SYNTHESIZE"


def _flag(default: bool = True) -> Any:
    return bpy.props.BoolProperty(default=default, options={"HIDDEN", "SKIP_SAVE"})


class TEXLOOM_OT_open_photos(bpy.types.Operator):
    bl_idname = "texloom.open_photos"
    bl_label = "Open"
    bl_description = "Open a photo, or several to mix. Files can also be dropped on the panel"
    bl_options = {"UNDO"}
    __annotations__ = {
        "directory": bpy.props.StringProperty(subtype="DIR_PATH", options={"HIDDEN", "SKIP_SAVE"}),
        "files": bpy.props.CollectionProperty(
            type=bpy.types.OperatorFileListElement, options={"HIDDEN", "SKIP_SAVE"}
        ),
        "sample": bpy.props.StringProperty(options={"HIDDEN", "SKIP_SAVE"}),
        "into": bpy.props.StringProperty(options={"HIDDEN", "SKIP_SAVE"}),  # an input other than the first
        "then_generate": _flag(False),
        "filter_folder": _flag(),
        "filter_image": _flag(),
        "filter_movie": _flag(),
        "filter_sound": _flag(),
        "display_type": bpy.props.EnumProperty(
            items=[("DEFAULT", "", "", 0), ("THUMBNAIL", "", "", 3)], default="THUMBNAIL", options={"HIDDEN"}
        ),
    }

    @classmethod
    def description(cls, context: bpy.types.Context, properties: Any) -> str:
        if properties.sample:
            return f"Try Texloom on the sample {Path(properties.sample).stem}"
        if properties.into:
            return "Open a file"
        return "Choose a file, and generate from it" if properties.then_generate else cls.bl_description

    def invoke(self: Any, context: bpy.types.Context, event: bpy.types.Event) -> Returned:
        if self.sample or self.files:
            return self.execute(context)
        task = task_of(panel_of(context))
        self.filter_sound = task.reads("sound")
        self.filter_image = not self.filter_sound
        self.filter_movie = self.filter_sound or task.reads("clip")
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def execute(self: Any, context: bpy.types.Context) -> Returned:
        folder = Path(bpy.path.abspath(self.directory))
        paths = (
            [SAMPLES / self.sample] if self.sample else [folder / one.name for one in self.files if one.name]
        )
        try:
            if not paths:
                raise InputError("No file was chosen.")
            if self.into:
                setattr(panel_of(context), self.into, _opened(paths[0]))
            else:
                _pick(panel_of(context), paths)
        except (*EXPECTED, RuntimeError) as error:
            self.report({"ERROR"}, sentence(error).strip())
            return {"CANCELLED"}
        redraw_panels()
        return generate(context) if self.then_generate else {"FINISHED"}


class TEXLOOM_FH_photos(bpy.types.FileHandler):
    bl_label = "Texloom"
    bl_import_operator = TEXLOOM_OT_open_photos.bl_idname
    bl_file_extensions = ";".join(_DROPPED)

    @classmethod
    def poll_drop(cls, context: bpy.types.Context) -> bool:
        region = context.region
        return region is not None and region.type == "UI" and str(region.active_panel_category) == "Texloom"
