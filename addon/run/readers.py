"""From what a caller named in Blender to what a request holds."""

from pathlib import Path
from typing import TypeAlias

import bpy

from ...core.errors import InputError
from ..files.mesh import MeshData
from ..files.picture import read_uses
from ..files.recipe import RECIPE_PROPERTY
from ..files.recordings import Recording
from ..files.texton import as_picture
from ..media.images import path_of, read_image
from ..media.unwrapping import in_object_mode, unwrapped_data
from ..nodes.materials import active_material
from ..nodes.tracing import images_in, photographed_maps
from ..tasks.companions import FoundMaps
from ..tasks.request import Loaded
from ..tasks.settings import MeshPartSettings
from .file_reader import FileReader

Block: TypeAlias = bpy.types.Image | bpy.types.Sound


def _block(source: Block | str, kind: str) -> Block | None:
    if not isinstance(source, str):
        return source
    return bpy.data.sounds.get(source) if kind == "sound" else bpy.data.images.get(source)


def _recording(block: Block, kind: str) -> Recording:
    path = path_of(block)
    if kind == "sound" and block.packed_file:
        path = Path(bpy.app.tempdir) / f"texloom-sound{path.suffix}"
        path.write_bytes(block.packed_file.data)
    if not block.filepath or not path.exists():
        raise InputError(f"The {kind} {block.name!r} is not on disk: pick one that is.")
    return Recording(block.name, str(path), kind)


def _maps_in_materials(color: Block | None, name: str) -> FoundMaps:
    for material in (active_material(), *bpy.data.materials):
        found = photographed_maps(material)
        if "color" in found and found.pop("color").source == color:
            taken = {color, *(use.source for use in found.values())}
            left = [
                image.name
                for image in images_in(material)
                if image not in taken and not image.get(RECIPE_PROPERTY)
            ]
            return FoundMaps(read_uses(found, lambda image: as_picture(read_image(image))), left)
    raise InputError(f"No material has {name!r} as its base colour: change Other Maps.")


class BlendReader:
    """For the images and sounds of the open file, their names, and paths."""

    def __init__(self) -> None:
        self.paths: dict[str, Path] = {}  # of what was read from files, by its name

    def read(self, source: Block | str, kind: str) -> Loaded:
        loaded, block = self._read(source, kind), _block(source, kind)
        if not block or block.filepath:
            self.paths[loaded.name] = (
                path_of(block) if block else Path(bpy.path.abspath(str(source)))
            ).absolute()
        return loaded

    def _read(self, source: Block | str, kind: str) -> Loaded:
        block = _block(source, kind)
        if isinstance(block, bpy.types.Image) and kind == "image":
            return read_image(block)
        if block:
            return _recording(block, kind)
        path = bpy.path.abspath(str(source))
        if kind == "image" and not Path(path).is_file():
            raise InputError(f"There is no image named {source!r} in this file, and no such file on disk.")
        return FileReader().read(path, kind)

    def read_mesh(self, source: str, settings: MeshPartSettings, has_weights: bool) -> MeshData:
        target = bpy.data.objects.get(source)
        if target and target.type != "MESH":
            raise InputError(f"{target.name} is no mesh: convert it first, or select another object.")
        with in_object_mode():
            if not target:
                return FileReader().read_mesh(bpy.path.abspath(source), settings, has_weights)
            return unwrapped_data(target, settings.vertex_group if has_weights else None)

    def other_maps(self, source: Block | str, place: str) -> FoundMaps:
        image = _block(source, "image")
        if place == "files":
            return FileReader().other_maps(path_of(image) if image else bpy.path.abspath(str(source)), place)
        return _maps_in_materials(image, image.name if image else str(source))
