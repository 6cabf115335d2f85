"""Spot noise in stock shader nodes.

One layer fills the plane with texton-sized cells, each with a random sign, at one image lookup. Its rows
slide against each other at random, and every other layer slides its columns, so no lattice is left. The
sum of the layers has the texton's autocorrelation. All shifts are whole texels, which keeps it sharp.
"""

from collections.abc import Sequence
from typing import Any, cast

import bpy
import numpy as np

from ...core import Texton
from ..files.picture import NON_COLOR
from ..files.texton import TEXELS_PER_UNIT, TEXTON_PROPERTY, stored_range
from ..media.color_spaces import working_to_rec709
from .builder import GroupBuilder, Operand, set_default
from .projection import Layer, Projection, along_axes, tilted_normal

LAYERS = 16
_VERSION = 1


def _layer_group(image: bpy.types.Image, pitch: int) -> bpy.types.NodeTree:
    vector = ("Vector", (0, 0, 0))
    inputs = {"Sum": vector, "Position": vector, "Seed": ("Float", 0), "Offset": vector, "Slide": vector}
    build = GroupBuilder(f".{image.name} layer", inputs, {"Sum": "Vector"})
    given = build.inputs

    def random(cell: bpy.types.NodeSocket) -> bpy.types.NodeSocket:
        """Symmetric about 0. Cycles never frees an unused output, and a set would overflow its stack."""
        arguments = {"Vector": cell, "W": given["Seed"]}
        noise = build.node("ShaderNodeTexWhiteNoise", arguments, noise_dimensions="4D").outputs
        return build.math("SUBTRACT", noise["Value"], build.vector("DOT_PRODUCT", noise["Color"], (0, 1, 0)))

    # The offset's third part numbers the layer, and so gives it random numbers of its own.
    place = build.vector("MULTIPLY_ADD", given["Position"], (1 / pitch, 1 / pitch, 0), given["Offset"])
    across = build.vector("SUBTRACT", (1, 1, -1), given["Slide"])
    row = build.vector("MULTIPLY", build.vector("FLOOR", place), across)
    shift = build.math("SNAP", random(row), 1 / pitch)
    place = build.vector("MULTIPLY_ADD", given["Slide"], shift, place)
    sign = build.math("SIGN", random(build.vector("FLOOR", place)))
    texel = build.vector("ADD", place, (0.5 / pitch, 0.5 / pitch, 0))
    color = build.node("ShaderNodeTexImage", {"Vector": texel}, image=image).outputs["Color"]
    return build.finish(
        Sum=build.vector("MULTIPLY_ADD", build.vector("SUBTRACT", color, 0.5), sign, given["Sum"])
    )


def _coordinates(build: GroupBuilder, kind: str) -> bpy.types.NodeSocket:
    """An unconnected Vector is exactly zero, and then these coordinates stand in."""
    given = build.inputs["Vector"]
    unconnected = build.math("LESS_THAN", build.vector("LENGTH", given), 1e-12)
    return build.vector(
        "MULTIPLY_ADD", build.node("ShaderNodeTexCoord", {}).outputs[kind], unconnected, given
    )


def _in_texels(build: GroupBuilder, point: Operand) -> bpy.types.NodeSocket:
    given = build.inputs
    turned = build.turned(point, build.math("MULTIPLY", given["Rotation"], -1))
    return build.vector(
        "MULTIPLY_ADD", turned, build.math("MULTIPLY", given["Scale"], TEXELS_PER_UNIT), (-0.5, -0.5, 0)
    )


def _sum_of_layers(
    build: GroupBuilder, layer: bpy.types.NodeTree, pitch: int, point: Operand, numbers: range
) -> Operand:
    position = _in_texels(build, point)
    total: Operand = (0, 0, 0)
    for number in numbers:
        right = up = round(number // 2 * 2 * pitch / LAYERS) / pitch  # evenly, so that contrast is too
        arguments: dict[str, Operand] = {
            "Sum": total,
            "Position": position,
            "Seed": build.inputs["Seed"],
            "Offset": (right, up, number + 1.5),
            "Slide": (number % 2, 1 - number % 2, 0),
        }
        total = build.node("ShaderNodeGroup", arguments, node_tree=layer).outputs["Sum"]
    return total


def _noise(build: GroupBuilder, image: bpy.types.Image, texton: Texton, planes: Sequence[Layer]) -> Operand:
    """Around 0. The layers are dealt out to the planes, and the contrast is kept where one fades out."""
    pitch = len(texton.kernel) + 1
    layer = _layer_group(image, pitch)
    total: Operand = (0, 0, 0)
    energy: Operand = 1e-9
    for first, plane in enumerate(planes):
        numbers = range(first, LAYERS, len(planes))
        own = _sum_of_layers(build, layer, pitch, plane.point, numbers)
        if texton.info.get("is_normal"):
            own = build.turned(own, build.inputs["Rotation"])
            own = along_axes(build, own, plane.axes) if plane.axes else own
        total = build.vector("MULTIPLY_ADD", own, plane.presence, total)
        energy = build.math("MULTIPLY_ADD", build.math("POWER", plane.presence, 2), len(numbers), energy)
    gain = build.math("MULTIPLY", build.inputs["Contrast"], 2 * stored_range(texton) * pitch)
    return build.vector("MULTIPLY", total, build.math("DIVIDE", gain, build.math("SQRT", energy)))


def _in_working_space(build: GroupBuilder, light: bpy.types.NodeSocket) -> bpy.types.NodeSocket:
    """The primaries are colour nodes, which Blender converts when a file's working space changes."""
    amounts = build.node("ShaderNodeSeparateXYZ", {"Vector": light}).outputs
    total: Operand = (0, 0, 0)
    for axis, color in zip("XYZ", np.linalg.inv(working_to_rec709()).T, strict=True):
        primary = build.node("ShaderNodeRGB", {}).outputs[0]
        set_default(primary, (*color, 1))
        total = build.vector("MULTIPLY_ADD", primary, amounts[axis], total)
    return cast(bpy.types.NodeSocket, total)


def _as_light(build: GroupBuilder, values: bpy.types.NodeSocket, texton: Texton) -> bpy.types.NodeSocket:
    """Undo the encoding that the texton was learned in."""
    if texton.colors.max() > 1:
        excess = build.node("ShaderNodeSeparateXYZ", {"Vector": build.vector("MAXIMUM", values, 1)}).outputs
        factors = {axis: build.math("EXPONENT", build.math("SUBTRACT", excess[axis], 1)) for axis in "XYZ"}
        values = build.vector(
            "MULTIPLY",
            build.vector("MINIMUM", values, 1),
            build.node("ShaderNodeCombineXYZ", factors).outputs[0],
        )
    if texton.info.get("colorspace") == NON_COLOR:
        return values
    base = build.vector("MULTIPLY_ADD", values, 1 / 1.055, 0.055 / 1.055)
    return _in_working_space(build, build.node("ShaderNodeGamma", {"Color": base, "Gamma": 2.4}).outputs[0])


def textons_in(material: bpy.types.Material) -> list[bpy.types.Image]:
    used = {getattr(node, "node_tree", None) for node in material.node_tree.nodes}
    return [image for image in bpy.data.images if image.get(TEXTON_PROPERTY) and used & set(groups_of(image))]


def groups_of(image: bpy.types.Image) -> list[bpy.types.NodeTree]:
    """The noise groups that were built on a texton, and their layers."""

    def holds(group: bpy.types.NodeTree, name: str, blocks: Sequence[bpy.types.ID]) -> bool:
        return any(getattr(node, name, None) in blocks for node in group.nodes)

    groups = list(bpy.data.node_groups)
    layers = [group for group in groups if group.name.startswith(".") and holds(group, "image", [image])]
    return layers + [
        group for group in groups if group.get("texloom_version") and holds(group, "node_tree", layers)
    ]


def spot_noise_group(image: bpy.types.Image, is_projected: bool = False) -> bpy.types.NodeTree:
    """A projected one needs no UVs, and gives its normals in world space."""
    texton = Texton.from_json(image[TEXTON_PROPERTY])
    channels = [0, 1, 2] if len(texton.mean) > 2 else [0, 0, 0]
    inputs = {
        "Vector": ("Vector", None),
        "Scale": ("Float", 1),
        "Seed": ("Float", 0),
        "Rotation": ("Float", 0),
        "Contrast": ("Float", 1),
    }
    build = GroupBuilder(f"{image.name} noise", inputs, {"Color": "Color", "Value": "Float"})
    cast(Any, build.tree.interface.items_tree["Rotation"]).subtype = "ANGLE"
    build.tree["texloom_version"] = _VERSION

    if is_projected:
        position = build.vector("MULTIPLY", _coordinates(build, "Object"), build.object_axes()[1])
        planes = Projection.on_shape(build, position).layers
    else:
        planes = [Layer(_coordinates(build, "UV"))]
    noise = _noise(build, image, texton, planes)
    if texton.info.get("is_normal"):
        outward = float(texton.mean[2]) - 0.5
        if is_projected:
            unit = tilted_normal(build, noise, outward)
        else:
            unit = build.vector("NORMALIZE", build.vector("MULTIPLY_ADD", noise, (1, 1, 0), (0, 0, outward)))
        return build.finish(Color=build.vector("MULTIPLY_ADD", unit, 0.5, 0.5))
    values = build.vector("ADD", noise, texton.mean[channels])
    values = build.vector("MAXIMUM", values, min(0, float(texton.colors.min())))
    values = build.vector("MINIMUM", values, max(1, float(texton.colors.max())))
    return build.finish(
        Color=_as_light(build, values, texton), Value=build.vector("DOT_PRODUCT", values, 1 / 3)
    )
