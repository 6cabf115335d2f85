"""Writing the active material's maps to a folder, for a game engine."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import bpy

from ...core.errors import InputError
from ...core.settings.canvas import LARGEST_SIDE
from ...core.settings.spec import Choice, Settings, setting
from ..delivery.images import lacks_home
from ..errors import EXPECTED, sentence
from ..files.engines import ENGINES, write_for_engine
from ..files.names import with_home
from ..files.staging import publish, staged, write_whole
from ..media.images import path_of
from ..nodes.adjusted import adjusted_maps, constants_of
from ..nodes.baking import baked_maps, has_live_nodes, lacks_plain_tile
from ..nodes.materials import active_material
from ..nodes.tracing import images_in
from ..ui.properties import argument_properties, settings_of
from ..ui.widgets import draw_text
from .returns import Returned

_OBJ = Choice(
    "obj", "Beside an OBJ", "The packed images as they are, which Blender's OBJ exporter does not copy"
)


_LIVE = "Effects, box projection and noise nodes do not travel to other programs."


@dataclass(frozen=True)
class _Settings(Settings):
    preset: str = setting("gltf", "Preset", "Names, packing and normals", choices=(*ENGINES.values(), _OBJ))
    folder: str = setting("", "Folder", "Where the maps go; // is the folder of the .blend", unit="folder")
    result_name: str = setting("", "Name", "What the files are named after; empty takes the material's name")
    bake: bool = setting(False, "Bake", "Write what the nodes make of the material, on the object's UV map")
    bake_size: int = setting(
        2048, "Bake Size", "Side of the baked maps", limits=(16, LARGEST_SIDE), unit="pixels"
    )
    overwrite: bool = setting(False, "Overwrite", "Replace files of the same names")


def _write_packed(material: bpy.types.Material, folder: Path) -> list[Path]:
    """Under the names that an .mtl file gives them."""
    files = []
    for image in images_in(material):
        if image.packed_file and path_of(image).name:
            files.append(folder / path_of(image).name)
            write_whole(files[-1], image.packed_file.data)
    return files


def _write(material: bpy.types.Material, settings: _Settings, folder: Path) -> list[Path]:
    if settings.preset == _OBJ.name:
        return _write_packed(material, folder)
    if settings.bake:
        parts = baked_maps(bpy.context.view_layer.objects.active, settings.bake_size)
    elif lacks_plain_tile(material):
        raise InputError(f"{_LIVE} This one has no plain tile: turn on Bake.")
    else:
        parts = adjusted_maps(material)
    name = re.sub(r"[^\w-]", "_", settings.result_name or material.name)
    return write_for_engine(parts, ENGINES[settings.preset], name, folder, constants_of(material))


def _export(material: bpy.types.Material, settings: _Settings) -> str:
    if not settings.folder or lacks_home(settings.folder):
        raise InputError("Choose a folder: a full path, or one that starts with // once the .blend is saved.")
    folder = Path(bpy.data.filepath).parent / with_home(bpy.path.abspath(settings.folder))
    with staged(folder) as staging:
        files = _write(material, settings, staging)
        if not files:
            raise InputError(
                f"The material {material.name} has no packed images, so the exporter copies them itself."
            )
        for taken in (folder / file.name for file in files if (folder / file.name).exists()):
            if not settings.overwrite:
                raise InputError(f"{taken} already exists: choose another folder, or turn on Overwrite.")
        publish({file: folder / file.name for file in files}, True)
    summary = f"Wrote {', '.join(file.name for file in files)} to {folder}."
    is_plain = has_live_nodes(material) and not settings.bake
    return f"{summary} {_LIVE} This is the plain tile; Bake keeps the look." if is_plain else summary


class TEXLOOM_OT_export(bpy.types.Operator):
    bl_idname = "texloom.export"
    bl_label = "Export Maps"
    bl_description = "Write the active material's maps to a folder, named and packed for a game engine"
    __annotations__ = {
        **argument_properties(_Settings.specs()),
        "directory": bpy.props.StringProperty(subtype="DIR_PATH", options={"HIDDEN", "SKIP_SAVE"}),
        "filter_folder": bpy.props.BoolProperty(default=True, options={"HIDDEN"}),
    }

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("Select an object that has a material")
        return active_material() is not None

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.use_property_split, self.layout.use_property_decorate = True, False
        for name in ("preset", "result_name", "overwrite", "bake", "bake_size"):
            self.layout.prop(self, name)
        if has_live_nodes(active_material()):
            draw_text(self.layout, context, f"{_LIVE} Write the plain tile, or bake.", "INFO")

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> Returned:
        if self.properties.is_property_set("folder"):
            return self.execute(context)
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def execute(self: Any, context: bpy.types.Context) -> Returned:
        try:
            settings = replace(settings_of(self, _Settings), folder=self.folder or self.directory)
            self.report({"INFO"}, _export(active_material(), settings))
        except EXPECTED as error:
            self.report({"ERROR"}, sentence(error))
            return {"CANCELLED"}
        return {"FINISHED"}
