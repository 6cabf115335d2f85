"""What maps cannot hold, by the names that the artist sees in the material."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from ..nodes.graph import Shown, live_source
from .shaders import is_taken_as_matt

# By the type of node: the outputs that count, or none if all do.
_BY_VIEW: dict[str, set[str]] = {
    "CAMERA": set(),
    "FRESNEL": set(),
    "LAYER_WEIGHT": set(),
    "LIGHT_FALLOFF": set(),
    "LIGHT_PATH": set(),
    "SHADERTORGB": set(),
    "NEW_GEOMETRY": {"Incoming", "Backfacing"},
    "TEX_COORD": {"Camera", "Window", "Reflection"},
}
_BY_MESH: dict[str, set[str]] = {
    "AMBIENT_OCCLUSION": set(),
    "ATTRIBUTE": set(),
    "BEVEL": set(),
    "VERTEX_COLOR": set(),
    "WIREFRAME": set(),
    "NEW_GEOMETRY": {"Position", "Normal", "True Normal", "Parametric", "Pointiness", "Random Per Island"},
    "TEX_COORD": {"Normal"},
}


def _is_among(table: Mapping[str, set[str]], one: Shown) -> bool:
    return one.node.type in table and (not table[one.node.type] or bool(table[one.node.type] & one.outputs))


def _depends_on_view(one: Shown) -> bool:
    spaces = (getattr(one.node, name, "") for name in ("convert_from", "convert_to"))
    return _is_among(_BY_VIEW, one) or "CAMERA" in spaces


def lies_on_uv_map(node: Any) -> bool:
    """Return whether a node shows an image that does not repeat."""
    if node.type != "TEX_IMAGE" or not node.image:
        return False
    is_once = node.extension in ("EXTEND", "CLIP") or node.projection in ("SPHERE", "TUBE")
    return is_once or node.image.source == "TILED"


def _depends_on_mesh(one: Shown) -> bool:
    is_per_object = getattr(one.node, "attribute_type", "GEOMETRY") != "GEOMETRY"
    return (_is_among(_BY_MESH, one) and not is_per_object) or lies_on_uv_map(one.node)


def _own_name(node: Any) -> str:
    block = getattr(node, "node_tree", None) or getattr(node, "image", None)
    return node.label or (block.name if block else node.bl_label)


def _name(one: Shown) -> str:
    """Our effects are named as the panel names them, without their parts."""
    if not one.groups:
        return _own_name(one.node)
    group = one.groups[0]
    return _own_name(group) if group.keys() else f"{_own_name(one.node)} in {_own_name(group)}"


def _names(shown: list[Shown], counts: Callable[[Shown], bool]) -> str:
    return ", ".join(dict.fromkeys(_name(one) for one in shown if counts(one)))


def left_out(shown: list[Shown], output: Any) -> Iterator[str]:
    if names := _names(shown, _depends_on_view):
        yield f"These depend on the view, and are written as seen head-on: {names}."
    if names := _names(shown, lambda one: is_taken_as_matt(one.node)):
        yield f"These change with the view in ways that maps cannot hold, and are written as matt: {names}."
    if names := _names(shown, lambda one: one.node.type == "SCRIPT"):
        yield f"Scripts are not run, so these are left out: {names}."
    if live_source(output.inputs["Volume"]):
        yield "The Volume depends on the view, and is left out."


def left_to_bake(shown: list[Shown]) -> Iterator[str]:
    if names := _names(shown, _depends_on_mesh):
        yield f"These depend on the mesh, and a tile shows them as on a flat face: {names}. Bake keeps them."
