"""Masks that are made in Blender."""

import math
from dataclasses import replace
from typing import Any, cast

import bpy
import numpy as np

from ...core.arrays import Planes
from ...core.inputs.images import channels_like
from ...core.transforms.color import color_count
from ...core.transforms.resizing import resize_lanczos
from ..files.picture import Picture
from ..files.texton import as_picture
from ..media.images import read_image
from ..media.meshes import cut_mask
from .properties import PAINTED_MARK

_LONGEST_SIDE = 2048
_DIMMED = 0.45  # a mask counts from one half, so a picture can show in it
_CUT_MARK = "texloom_cut"


def _packed(name: str, planes: Planes) -> bpy.types.Image:
    rgba = channels_like(planes, 4)
    image = bpy.data.images.new(name, rgba.shape[2], rgba.shape[1])
    image.pixels.foreach_set(cast(Any, rgba.transpose(1, 2, 0)[::-1].ravel()))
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
