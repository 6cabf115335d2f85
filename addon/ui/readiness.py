"""What the panel's job still needs before it can run."""

import bpy

from ..delivery.images import lacks_home
from ..nodes.effects.survey import image_nodes
from ..nodes.materials import active_material
from ..tasks.task import Result
from .photos import photo_at_hand
from .properties import Panel, panel_of, task_of
from .results import is_just_repaired


def lacks_first_input(context: bpy.types.Context) -> bool:
    panel = panel_of(context)
    first = task_of(panel).inputs[0]
    if first.many:
        return sum(bool(entry.image) for entry in panel.exemplars) < 2
    if first.section or getattr(panel, first.name):
        return False
    return first.name != "exemplar" or not (photo_at_hand(context) or panel.maps == "MATERIAL")


def lacks_folder(panel: Panel) -> bool:
    return task_of(panel).result is Result.SEQUENCE and lacks_home(panel.folder)


def _is_marked_for_repair(panel: Panel) -> bool:
    photo = panel.exemplar
    may_be_erased = photo and (photo.is_dirty or (photo.depth in (32, 64) and not is_just_repaired(panel)))
    return bool(panel.mask or may_be_erased)


def next_step(context: bpy.types.Context) -> str:
    """Return what the artist must do before Generate, once there is a photo, or nothing."""
    panel, task = panel_of(context), task_of(panel_of(context))
    if task.takes_two_photos and not panel.second:
        return "Open the photo to end on."
    if task.reads("mesh") and getattr(context.view_layer.objects.active, "type", "") != "MESH":
        return "Select the mesh to texture."
    if task.changes_material and not image_nodes(active_material()):
        return "Select an object whose material has images, or generate a material first."
    if is_just_repaired(panel):
        return "The photo is now the repaired one. Paint a mask to go on."
    if task.repairs_photo and not _is_marked_for_repair(panel):
        return "Paint a mask over what is to go."
    return ""
