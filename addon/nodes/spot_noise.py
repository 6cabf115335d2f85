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

LAYERS = 16
_VERSION = 1


def _thrice(value: float) -> tuple[float, float, float]:
    return value, value, value


def _layer_group(image: bpy.types.Image, pitch: int) -> bpy.types.NodeTree:
    vector = ("Vector", (0, 0, 0))
    inputs = {"Sum": vector, "Position": vector, "Seed": ("Float", 0), "Offset": vector, "Slide": vector}
    build = GroupBuilder(f".{image.name} layer", inputs, {"Sum": "Vector"})
    given = build.inputs

    def random(cell: bpy.types.NodeSocket) -> bpy.types.Node:
        return build.node(
            "ShaderNodeTexWhiteNoise", {"Vector": cell, "W": given["Seed"]}, noise_dimensions="4D"
        )

    # The offset's third part numbers the layer, and so gives it random numbers of its own.
    place = build.vector("MULTIPLY_ADD", given["Position"], (1 / pitch, 1 / pitch, 0), given["Offset"])
    across = build.vector("SUBTRACT", (1, 1, -1), given["Slide"])
    row = build.vector("MULTIPLY", build.vector("FLOOR", place), across)
    shift = build.math("SNAP", random(row).outputs["Value"], 1 / pitch)
    place = build.vector("MULTIPLY_ADD", given["Slide"], shift, place)
    sign = build.math(
        "SIGN", build.math("SUBTRACT", random(build.vector("FLOOR", place)).outputs["Value"], 0.5)
    )
    texel = build.vector("ADD", place, (0.5 / pitch, 0.5 / pitch, 0))
    color = build.node("ShaderNodeTexImage", {"Vector": texel}, image=image).outputs["Color"]
    return build.finish(
        Sum=build.vector("MULTIPLY_ADD", build.vector("SUBTRACT", color, _thrice(0.5)), sign, given["Sum"])
    )


def _position(build: GroupBuilder) -> bpy.types.NodeSocket:
    """In texels. An unconnected Vector is exactly zero, and then the UV map stands in."""
    given = build.inputs
    unconnected = build.math("LESS_THAN", build.vector("LENGTH", given["Vector"]), 1e-12)
    uv = build.vector(
        "MULTIPLY_ADD", build.node("ShaderNodeTexCoord", {}).outputs["UV"], unconnected, given["Vector"]
    )
    turned = build.node(
        "ShaderNodeVectorRotate",
        {"Vector": uv, "Angle": given["Rotation"]},
        rotation_type="Z_AXIS",
        invert=True,
    )
    return build.vector(
        "MULTIPLY_ADD",
        turned.outputs[0],
        build.math("MULTIPLY", given["Scale"], TEXELS_PER_UNIT),
        (-0.5, -0.5, 0),
    )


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
        excess = build.node(
            "ShaderNodeSeparateXYZ", {"Vector": build.vector("MAXIMUM", values, _thrice(1))}
        ).outputs
        factors = {axis: build.math("EXPONENT", build.math("SUBTRACT", excess[axis], 1)) for axis in "XYZ"}
        values = build.vector(
            "MULTIPLY",
            build.vector("MINIMUM", values, _thrice(1)),
            build.node("ShaderNodeCombineXYZ", factors).outputs[0],
        )
    if texton.info.get("colorspace") == NON_COLOR:
        return values
    base = build.vector("MULTIPLY_ADD", values, _thrice(1 / 1.055), _thrice(0.055 / 1.055))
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


def spot_noise_group(image: bpy.types.Image) -> bpy.types.NodeTree:
    texton = Texton.from_json(image[TEXTON_PROPERTY])
    pitch, channels = len(texton.kernel) + 1, [0, 1, 2] if len(texton.mean) > 2 else [0, 0, 0]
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

    layer, position = _layer_group(image, pitch), _position(build)
    total: Operand = (0, 0, 0)
    for number in range(LAYERS):
        right = up = round(number // 2 * 2 * pitch / LAYERS) / pitch  # evenly, so that contrast is too
        arguments: dict[str, Operand] = {
            "Sum": total,
            "Position": position,
            "Seed": build.inputs["Seed"],
            "Offset": (right, up, number + 1.5),
        }
        total = build.node(
            "ShaderNodeGroup", arguments | {"Slide": (number % 2, 1 - number % 2, 0)}, node_tree=layer
        ).outputs["Sum"]

    gain = build.math(
        "MULTIPLY", build.inputs["Contrast"], 2 * stored_range(texton) * pitch / np.sqrt(LAYERS)
    )
    values = build.vector("MULTIPLY_ADD", total, gain, texton.mean[channels])
    values = build.vector("MAXIMUM", values, _thrice(min(0, texton.colors.min())))
    values = build.vector("MINIMUM", values, _thrice(max(1, texton.colors.max())))
    return build.finish(
        Color=_as_light(build, values, texton), Value=build.vector("DOT_PRODUCT", values, _thrice(1 / 3))
    )
