"""The photo that is at hand, and the maps that come with it."""

from functools import lru_cache
from pathlib import Path

import bpy

from ...core.inputs.maps import in_order
from ..files.recipe import PREVIEW_MARK, RECIPE_PROPERTY
from ..files.siblings import sibling_maps
from ..media.images import path_of
from ..nodes.materials import active_material
from ..nodes.tracing import photographed_maps

SAMPLES = Path(__file__).parents[2] / "samples"


def sample_files() -> list[Path]:
    return sorted(SAMPLES.glob("*.*g"))


def photo_at_hand(context: bpy.types.Context) -> bpy.types.Image | None:
    """For a panel without one: that of this editor, of the selected image node, or of any Image Editor."""
    material = active_material()
    node = material.node_tree.nodes.active if material and material.node_tree else None
    editors = [area.spaces.active for area in (context.screen.areas if context.screen else ())]
    holders = [context.space_data, node if node and node.select else None, *editors]
    images = filter(None, (getattr(holder, "image", None) for holder in holders))
    return next((image for image in images if image.source != "VIEWER" and not image.get(PREVIEW_MARK)), None)


@lru_cache(32)
def _roles_beside(path: Path, _changed: float) -> list[str]:
    return in_order(sibling_maps(path).maps)


def roles_beside(photo: bpy.types.Image | None) -> list[str]:
    """The folder is searched again only when it has changed."""
    if not photo or not photo.filepath:
        return []
    try:
        return _roles_beside(path_of(photo), path_of(photo).parent.stat().st_mtime)
    except OSError:
        return []


def noticed_maps(photo: bpy.types.Image | None) -> tuple[str, list[str]]:
    """Where the photo has other maps, as the setting `maps` names it, and their roles."""
    if not photo or photo.get(RECIPE_PROPERTY):
        return "none", []
    found = photographed_maps(active_material())
    if len(found) > 1 and "color" in found and found.pop("color").source == photo:
        return "material", in_order(found)
    roles = roles_beside(photo)
    return "files" if roles else "none", roles
