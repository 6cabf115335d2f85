"""Reading the other maps of the material that a photo belongs to."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import bpy

from ...core.errors import InputError
from ..files.siblings import sibling_maps
from ..nodes.tracing import material_maps
from ..tasks.picture import Picture
from .images import opened, read_image


def _channel(picture: Picture, channel: int | None) -> Picture:
    if channel is None:
        return picture
    linear = picture.is_linear and channel < 3
    return replace(
        picture, name=f"{picture.name}\n{channel}", pixels=picture.pixels[..., [channel]], is_linear=linear
    )


def maps_beside(path: str | Path) -> dict[str, Picture]:
    maps = {}
    for role, (file, channel) in sibling_maps(Path(path)).items():
        with opened(file) as image:
            image.colorspace_settings.is_data = True
            maps[role] = _channel(replace(read_image(image), name=file.name), channel)
    return maps


def active_material() -> Any:
    layer: Any = bpy.context.view_layer
    return getattr(layer.objects.active, "active_material", None)


def find_maps(source: Any, place: str) -> dict[str, Picture]:
    """For an image, the name of one, or a path."""
    image: Any = bpy.data.images.get(source) if isinstance(source, str) else source
    if place == "files":
        return maps_beside(
            bpy.path.abspath(image.filepath, library=image.library) if image else bpy.path.abspath(source)
        )
    for found in map(material_maps, (active_material(), *bpy.data.materials)):
        if image and found.pop("color", (None,))[0] == image:
            return {role: _channel(read_image(other), channel) for role, (other, channel) in found.items()}
    raise InputError(
        f"No material has {getattr(image, 'name', source)!r} as its base colour: change Other Maps."
    )
