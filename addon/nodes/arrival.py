"""Giving an asset its real size on the first objects that get it."""

import bpy

from .displacement import refit
from .materials import can_be_wired, users_of

_UNFITTED, _VERSION = "texloom_unfitted", 1


def fit_on_arrival(material: bpy.types.Material) -> None:
    material[_UNFITTED] = _VERSION


@bpy.app.handlers.persistent
def fit_arrivals(_scene: bpy.types.Scene, changes: bpy.types.Depsgraph) -> None:
    """A Mapping node counts in UVs, and each object's UV map has another size."""
    objects = [update.id.original for update in changes.updates if isinstance(update.id, bpy.types.Object)]
    for material in {slot.material for one in objects for slot in one.material_slots}:
        if can_be_wired(material) and material.get(_UNFITTED) and users_of(material):
            del material[_UNFITTED]
            refit(material)
