"""The group that says where a material's images are read: projection, then flow, then hidden repeats."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import bpy

from ..builder import GroupBuilder, Inputs, Operand
from ..projection import Projection
from . import flowing, untiling
from .blend import Lookup, finish_placer, placer_outputs, sharpened
from .survey import Guide, Map

BOX, FLOWING, UNTILING = "box", "flowing", "untile"
PLACEMENT_INPUTS = ("Size", "Rotation", "Offset")
_BOX_SHARPNESS, _FLOW_SHARPNESS = 36, 3  # the power of the weights
_ON_TOP, _ON_TOP_IN_FLOW = 0.07, 0.27  # the share that a standard deviation of height adds to a weight


@dataclass(frozen=True)
class Lookups:
    """The effects that change where images are read."""

    is_box: bool = False
    flow_map: bpy.types.Image | None = None
    hides_repeats: bool = False
    hides_by_shape: bool = False  # Hide Repeats needs no UVs, and has a size of its own.

    @property
    def names(self) -> list[str]:
        wanted = {BOX: self.is_box, FLOWING: self.flow_map, UNTILING: self.hides_repeats}
        return [name for name, is_on in wanted.items() if is_on]

    @property
    def is_on_shape(self) -> bool:
        return self.is_box or (self.hides_repeats and self.hides_by_shape)


def _projection(build: GroupBuilder, count: int, first: Map) -> tuple[Projection, Operand]:
    """Return the layers, and the place in tiles from which they come."""
    given, (height, width) = build.inputs, first.planes.shape[1:]
    if "Size" in given:
        position = build.vector("DIVIDE", build.object_position(), given["Size"])
        projection = Projection.on_shape(build, position)
        return projection.placed(build, given["Rotation"], width / height, given["Offset"]), position
    point = build.vector("MULTIPLY", given["Vector"], given["Scale"]) if "Scale" in given else given["Vector"]
    if first.node.projection == "BOX":
        return Projection.on_shape(build, point), point
    return Projection.flat(build, point, count), point


def _on_top(build: GroupBuilder, guide: Guide, places: Sequence[Lookup], flows: bool) -> Operand:
    """Return a factor for each lookup's weight, which grows with its height."""
    if not flows:
        return guide.factors_at(build, [one.vector for one in places], _ON_TOP)
    heights = (build.math("MULTIPLY", guide.height_at(build, one.vector), _ON_TOP_IN_FLOW) for one in places)
    return build.combined(*(build.math("EXPONENT", height) for height in heights))


def placer_group(material: bpy.types.Material, lookups: Lookups, maps: Sequence[Map]) -> bpy.types.NodeTree:
    """Build it for maps that share their coordinates."""
    symmetry = untiling.symmetry_of(maps[0]) if lookups.hides_repeats else None
    has_axes = lookups.is_on_shape or maps[0].node.projection == "BOX"
    count = 3 if has_axes or (symmetry and not symmetry.rows) else 2 if lookups.flow_map else 1
    inputs: Inputs = {"Size": ("Float", 1)} if lookups.is_on_shape else {"Vector": ("Vector", None)}
    if symmetry:
        inputs |= untiling.inputs(symmetry, lookups.is_on_shape, lookups.flow_map is not None)
    if lookups.flow_map:
        inputs |= flowing.inputs(lookups.flow_map, lookups.is_on_shape)
    if lookups.is_on_shape:
        inputs |= {"Rotation": ("Angle", 0), "Offset": ("Vector", (0, 0, 0))}
    name = "Untile" if symmetry else "Flowing" if lookups.flow_map else "Box Projection"
    build = GroupBuilder(name, inputs, placer_outputs(count, has_axes))

    projection, point = _projection(build, count, maps[0])
    strengths: Operand = projection.presence or (1, count > 1, count > 2)
    sharpness: Operand = _FLOW_SHARPNESS if lookups.flow_map else _BOX_SHARPNESS
    if lookups.flow_map:
        height, width = maps[0].planes.shape[1:]
        projection, windows = flowing.slid(build, projection, lookups.flow_map, width / height)
        strengths = build.vector("MULTIPLY", strengths, windows)
    places = [Lookup(layer.point, 0, layer.axes) for layer in projection.layers]
    if symmetry:
        places, windows = untiling.scattered(build, projection, symmetry, maps[0].planes.shape[1:])
        strengths = build.vector("MULTIPLY", strengths, windows)
        sharpness = untiling.sharpness(build) if "Blend" in build.inputs else sharpness
    if lookups.is_on_shape:
        places = [
            replace(one, angle=build.math("ADD", one.angle, build.inputs["Rotation"])) for one in places
        ]
    if count > 1:
        on_top = _on_top(build, Guide.among(maps, material), places, lookups.flow_map is not None)
        strengths = sharpened(build, build.vector("MULTIPLY", strengths, on_top), sharpness)
    tone = untiling.tone(build, point, "3D" if has_axes else "2D") if symmetry else 1
    are_alike = not lookups.flow_map and (symmetry is None or symmetry.is_pattern)
    return finish_placer(build, places, strengths, tone, are_alike)
