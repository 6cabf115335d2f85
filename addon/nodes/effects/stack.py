"""A material's effects as one list. Each is added and removed alone, and all outlast new images."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import bpy

from ....core.errors import InputError
from ....core.settings.spec import Choice
from .. import placement
from ..links import nodes_of
from ..materials import can_be_wired, lacks_uvs, users_of
from ..roles import EFFECT, ROLE
from . import colors, flowing, water, weather
from .cell_map import cell_node, has_stale_cells, refresh_cell_map, required_cells
from .cover import cover_group, released_borders, require_surface
from .layers import (
    add_layer,
    channels_of,
    has_stale_height,
    layer_nodes,
    refresh_height,
    remove_layer,
    require_shader,
    share,
)
from .lookups import (
    bare_images,
    change_lookups,
    follow_mappings,
    lookups_of,
    placers,
    require_images,
    set_inputs,
    swapped_images,
)
from .placer import FLOWING, PLACEMENT_INPUTS, UNTILING
from .survey import image_nodes, require_readable


@dataclass(frozen=True)
class Effect(Choice):
    group: Callable[[str], bpy.types.NodeTree] | None = None  # of a layer that needs nothing but its label
    needs_cells: bool = False


EFFECTS = {
    one.name: one
    for one in (
        Effect(FLOWING, "Flow", "Slide the images along a flow map"),
        Effect(
            UNTILING, "Hide Repeats", "Shift and turn the images from place to place, so that no grid shows"
        ),
        Effect("color", "Color", "Hue, saturation and brightness of the whole surface", colors.color_group),
        Effect(
            "cell_color",
            "Cell Color",
            "Colour of the bricks, boards or stones, and its variation",
            colors.cell_color_group,
            True,
        ),
        Effect(
            "joint_color", "Joint Color", "Colour of the mortar or the gaps", colors.joint_color_group, True
        ),
        Effect("wear", "Wear", "Pale and smooth on the high places and the mesh's edges", weather.wear_group),
        Effect("dirt", "Dirt", "Dark and dull in the hollows and the mesh's corners", weather.dirt_group),
        Effect(
            "wetness",
            "Wetness",
            "A film of water, and puddles that fill the low places first",
            weather.wetness_group,
        ),
        Effect(
            "water", "Water", "Clear where it is shallow, so that a bed below it shows", water.water_group
        ),
        Effect("cover", "Cover", "Another material that fills the hollows first"),
    )
}


@dataclass(frozen=True)
class Entry:
    """An effect that a material has."""

    name: str
    label: str
    controls: list[Any]  # the sockets that steer it
    is_removable: bool = True


def _controls(node: Any) -> list[Any]:
    hidden = channels_of(node)
    return [one for one in node.inputs if not (one.is_linked or one.hide_value or one.name in hidden)]


def entries_of(material: bpy.types.Material | None) -> list[Entry]:
    """Return them in the order in which they act."""
    sockets = [socket for node in placers(material) for socket in _controls(node)]
    if placement.has_mapping(material):  # Its own controls then set these.
        sockets = [socket for socket in sockets if socket.name not in PLACEMENT_INPUTS]
    entries = [
        Entry(
            name,
            EFFECTS[name].label,
            [one for one in sockets if (one.name in flowing.INPUTS) == (name == FLOWING)],
        )
        for name in lookups_of(material).names
        if name in EFFECTS
    ]
    layers = (node for node in layer_nodes(material) if node[EFFECT] in EFFECTS)
    entries += [Entry(node[EFFECT], node.label, _controls(node)) for node in layers]
    return entries + [Entry("cover", "Cover", _controls(node), False) for node in released_borders(material)]


def _connect_layers(material: bpy.types.Material) -> None:
    refresh_height(material)
    for node in layer_nodes(material):
        share(material, node)


def _change_lookups(material: bpy.types.Material, **changes: Any) -> None:
    change_lookups(material, **changes)
    placement.apply(material)


def untile(material: bpy.types.Material | None, size: float | None) -> None:
    """With the `size` of a tile in metres it needs no UVs, and normal maps are read in world space."""
    require_images(material)
    _change_lookups(material, hides_repeats=True, hides_by_shape=size is not None)
    if size is not None:
        set_inputs(material, {"Size": size})


def make_flow(material: bpy.types.Material | None, flow_map: bpy.types.Image) -> None:
    require_images(material)
    _change_lookups(material, flow_map=flow_map)


def take_off(material: bpy.types.Material) -> None:
    """Remove Hide Repeats and a flow."""
    _change_lookups(material, hides_repeats=False, flow_map=None)


def add_effect(material: bpy.types.Material, name: str) -> None:
    effect = EFFECTS[name]
    if any(entry.name == name for entry in entries_of(material)):
        raise InputError(f"The material {material.name} has {effect.label} already.")
    if not effect.group:
        is_by_shape = any(map(lacks_uvs, users_of(material)[:1]))
        return untile(material, placement.size(material) if is_by_shape else None)
    require_shader(material)
    require_readable(material)
    if name == "water":
        water.let_light_in(material)
    cells = required_cells(material) if effect.needs_cells and not cell_node(material) else None
    add_layer(material, name, effect.label, effect.group(effect.label))
    _connect_layers(material)
    refresh_cell_map(material, cells)
    if cells and placers(material):
        _change_lookups(material)


def require_coverable(*materials: bpy.types.Material) -> None:
    for material in materials:
        require_surface(material)
        require_readable(material)


def covered(
    ground: bpy.types.Material, cover: bpy.types.Material, border: str, attribute: str, amount: float
) -> bpy.types.Material:
    """Return a copy of the ground with the cover as one more effect."""
    material = ground.copy()
    material.name, material.use_fake_user = f"{ground.name} and {cover.name}", False
    add_layer(material, "cover", "Cover", cover_group(cover, border, attribute, amount))
    _connect_layers(material)
    return material


def remove_effect(material: bpy.types.Material, name: str) -> None:
    """Of several covers, the last goes."""
    if not any(entry.name == name and entry.is_removable for entry in entries_of(material)):
        raise InputError(f"The material {material.name} has no {EFFECTS[name].label} to remove.")
    if name in (UNTILING, FLOWING):
        return _change_lookups(
            material, **{"hides_repeats": False} if name == UNTILING else {"flow_map": None}
        )
    require_readable(material)
    remove_layer([node for node in layer_nodes(material) if node[EFFECT] == name][-1])
    if name == "water":
        water.shut_light_out(material)
    refresh_height(material)
    if cell_node(material) and not any("Cells" in node.inputs for node in layer_nodes(material)):
        _fit_to_images(material)


def require_refittable(material: bpy.types.Material | None) -> None:
    """Before a job, refuse a material whose effects would have to read an artist's image that is missing."""
    if placers(material) or layer_nodes(material):
        require_readable(material, [node for node in image_nodes(material) if ROLE not in node])


@contextmanager
def new_images(material: bpy.types.Material) -> Iterator[None]:
    """Let a material's image nodes be changed, and then fit its effects to them."""
    with bare_images(material):
        yield
        _connect_layers(material)
        refresh_cell_map(material)
    placement.apply(material)


def _fit_to_images(material: bpy.types.Material) -> None:
    with new_images(material):
        pass


@contextmanager
def _nothing_freed(material: bpy.types.Material) -> Iterator[None]:
    """The handlers that run after ours may still read all that was updated, so what goes is left unused."""
    blocks = (getattr(node, "node_tree", None) or getattr(node, "image", None) for node in nodes_of(material))
    held = {block for block in blocks if block and not block.use_fake_user and not block.library}
    for block in held:
        block.use_fake_user = True
    try:
        yield
    finally:
        for block in held:
            block.use_fake_user = False


def _follow_images(material: bpy.types.Material) -> None:
    swapped = swapped_images(material)
    if not (swapped or has_stale_height(material) or has_stale_cells(material)):
        return
    try:
        require_readable(material)
    except InputError:  # A missing image must show as missing, but not in a copy of the material.
        for read, node in ((read, node) for read, node in swapped if read.id_data.users == 1):
            read.image, read.interpolation = node.image, node.interpolation
        return
    with _nothing_freed(material):
        _fit_to_images(material)


@bpy.app.handlers.persistent
def follow_images(_scene: bpy.types.Scene, changes: bpy.types.Depsgraph) -> None:
    """Stock nodes cannot pass an image into a group, so a changed image or Mapping node is followed here."""
    if not changes.id_type_updated("MATERIAL"):
        return
    blocks = [update.id.original for update in changes.updates]
    for material in (block for block in blocks if isinstance(block, bpy.types.Material)):
        if can_be_wired(material) and any(EFFECT in node for node in nodes_of(material)):
            _follow_images(material)
            follow_mappings(material)
