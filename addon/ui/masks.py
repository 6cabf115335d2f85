"""Masks that are made in Blender."""

import json
import math
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import bpy
import numpy as np

from ...core.arrays import Planes
from ...core.inputs.images import channels_like
from ...core.jobs.palette import run_palette
from ...core.settings.photo import PhotoSettings
from ...core.transforms.color import color_count
from ...core.transforms.resizing import resize_lanczos
from ..files.picture import Picture
from ..files.texton import as_picture
from ..media.images import read_image
from ..media.meshes import cut_mask
from .properties import PAINTED_MARK, Panel, read_value

_LONGEST_SIDE, _LAYOUT_SIDE = 2048, 512
_PALETTE, _PALETTE_PHOTO = "texloom_palette", "texloom_palette_photo"
_DIMMED = 0.45  # a mask counts from one half, so a picture can show in it
_CUT_MARK = "texloom_cut"


def _packed(name: str, planes: Planes) -> bpy.types.Image:
    rgba = channels_like(planes, 4)
    image = bpy.data.images.new(name, rgba.shape[2], rgba.shape[1])
    image.pixels.foreach_set(cast(Any, rgba.transpose(1, 2, 0)[::-1].astype(np.float32).ravel()))
    image.pack()
    return image


def mask_to_paint(name: str, background: bpy.types.Image | None) -> bpy.types.Image:
    """Black, or the background dimmed and lying as Blender shows it."""
    planes = np.zeros((1, 512, 512), np.float32)
    if background:
        picture = replace(as_picture(read_image(background)), orientation=1)
        step = math.ceil(max(picture.shape) / _LONGEST_SIDE)
        planes = np.nan_to_num(replace(picture, pixels=picture.pixels[::step, ::step]).decoded()).transpose(
            2, 0, 1
        )
    mask = _packed(name, _DIMMED * planes[: color_count(len(planes))].clip(0, 1))
    mask[PAINTED_MARK] = True
    return mask


def obstacles_from_selection(painted: Picture | None) -> bpy.types.Image:
    """With any painted ones. It replaces the last such mask of the same surface."""
    objects = bpy.context.view_layer.objects
    mask = cut_mask(objects.active, [item for item in objects.selected if item != objects.active])
    if painted:
        mask |= resize_lanczos(painted.as_map()[None], mask.shape)[0] > 0.5
    for old in [
        image for image in bpy.data.images if image.get(_CUT_MARK) == objects.active.name and not image.users
    ]:
        bpy.data.images.remove(old)
    image = _packed(f"{objects.active.name}_obstacles", mask[None].astype(np.float32))
    image[_CUT_MARK] = objects.active.name
    return image


def palette_of(layout: bpy.types.Image | None) -> list[list[float]]:
    return json.loads(layout.get(_PALETTE, "[]")) if layout else []


def is_for_painting(image: bpy.types.Image | None) -> bool:
    """Return whether it is a mask or a layout that Texloom began."""
    return image is not None and bool(image.get(PAINTED_MARK) or image.get(_PALETTE))


def layout_to_paint(panel: Panel) -> bpy.types.Image:
    """The panel's, if it was painted here for this photo. A new one is filled with the commonest kind."""
    if panel.layout and panel.layout.get(_PALETTE_PHOTO) == panel.exemplar.name:
        return panel.layout
    values = {name: read_value(panel, name, spec) for name, spec in PhotoSettings.specs().items()}
    photo = as_picture(read_image(panel.exemplar)).decoded()
    palette = run_palette(photo, None, PhotoSettings.among(values)).astype(float).round(3)
    zoom = _LAYOUT_SIDE / max(panel.width, panel.height)
    shape = max(1, round(panel.height * zoom)), max(1, round(panel.width * zoom))
    layout = _packed(f"{Path(panel.exemplar.name).stem}_layout", palette[0, :, None, None] * np.ones(shape))
    layout[_PALETTE], layout[_PALETTE_PHOTO] = json.dumps(palette.tolist()), panel.exemplar.name
    return layout
