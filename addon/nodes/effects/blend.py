"""The group that stands in for one image node, and the sockets through which a placer steers it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np

from ....core.arrays import Array
from ..builder import GroupBuilder, Operand
from ..projection import along_axes, tilted_normal

_CONTRAST = 0.8  # of what a blend loses, how much is put back; the lookups that meet are somewhat alike


@dataclass(frozen=True)
class Lookup:
    """One of up to three places at which every image is read."""

    vector: Operand
    angle: Operand = 0  # by which the vector was turned
    axes: tuple[Operand, Operand] | None = None  # those of its layer, on a shape


def placer_outputs(count: int, is_on_shape: bool = False) -> dict[str, str]:
    kinds = {"Vector": "Vector", "Weight": "Float", "Angle": "Float"}
    kinds |= {"Right": "Vector", "Up": "Vector"} if is_on_shape else {}
    each = {f"{name} {number}": kind for number in range(1, count + 1) for name, kind in kinds.items()}
    return each | {"Contrast": "Float", "Tone": "Float"}


def sharpened(build: GroupBuilder, strengths: Operand, sharpness: Operand) -> bpy.types.NodeSocket:
    """Weights with a sum of 1. Gamma is the only power of a vector that every release has."""
    powers = build.node("ShaderNodeGamma", {0: build.vector("NORMALIZE", strengths), 1: sharpness}).outputs[0]
    return build.vector("DIVIDE", powers, build.vector("DOT_PRODUCT", powers, 1))


def finish_placer(
    build: GroupBuilder,
    lookups: Sequence[Lookup],
    weights: Operand,
    tone: Operand = 1,
    are_alike: bool = False,
) -> bpy.types.NodeTree:
    """`weights` has a part for each lookup. Lookups that `are_alike` lose no contrast in a blend."""
    contrast = 1 if are_alike else build.math("POWER", build.vector("LENGTH", weights), -_CONTRAST)
    outputs = {"Contrast": contrast, "Tone": tone}
    for number, (lookup, weight) in enumerate(zip(lookups, build.parts(weights), strict=False), 1):
        own = {"Vector": lookup.vector, "Weight": weight, "Angle": lookup.angle}
        own |= {"Right": lookup.axes[0], "Up": lookup.axes[1]} if lookup.axes else {}
        outputs |= {f"{name} {number}": value for name, value in own.items()}
    return build.finish(**outputs)


def read_like(build: GroupBuilder, original: bpy.types.ShaderNodeTexImage, vector: Operand) -> bpy.types.Node:
    node: Any = build.node(
        "ShaderNodeTexImage", {"Vector": vector}, image=original.image, interpolation=original.interpolation
    )
    if original.image.source in ("SEQUENCE", "MOVIE"):
        for name in ("frame_duration", "frame_start", "frame_offset", "use_cyclic", "use_auto_refresh"):
            setattr(node.image_user, name, getattr(original.image_user, name))
    return node


def _weighted_sum(build: GroupBuilder, values: Sequence[Operand], start: Operand = 0) -> Operand:
    total = start
    for number, value in enumerate(values, 1):
        total = build.vector("MULTIPLY_ADD", value, build.inputs[f"Weight {number}"], total)
    return total


def _blended_values(build: GroupBuilder, colors: Sequence[Operand], mean: Array, is_color: bool) -> Operand:
    deviation = _weighted_sum(build, colors, -mean)
    values = build.vector(
        "MAXIMUM", build.vector("MULTIPLY_ADD", deviation, build.inputs["Contrast"], mean), 0
    )
    return build.vector("MULTIPLY", values, build.inputs["Tone"]) if is_color else values


def _blended_normals(build: GroupBuilder, colors: Sequence[Operand], is_directx: bool) -> Operand:
    """Each is turned back by its lookup's angle. The result has the image's own convention."""
    given, signs = build.inputs, np.array([1, -1 if is_directx else 1, 1])
    normals = [
        build.turned(build.vector("MULTIPLY_ADD", color, signs, -signs / 2), given[f"Angle {number}"], True)
        for number, color in enumerate(colors, 1)
    ]
    blend = _weighted_sum(build, normals)
    if "Right 1" not in given:
        return build.vector("MULTIPLY_ADD", blend, signs, 0.5)
    tilts = [
        along_axes(build, normal, (given[f"Right {number}"], given[f"Up {number}"]))
        for number, normal in enumerate(normals, 1)
    ]
    in_world = tilted_normal(build, _weighted_sum(build, tilts), build.parts(blend)[2])
    return build.vector("MULTIPLY_ADD", in_world, signs / 2, 0.5)


def blend_group(
    original: bpy.types.ShaderNodeTexImage, kind: str, mean: Array, placer: bpy.types.Node
) -> bpy.types.NodeTree:
    """`kind` is that of a `Map`. The inputs Color and Alpha only name the original."""
    count = sum(socket.name.startswith("Weight") for socket in placer.outputs)
    outputs = {"Color": "Color", "Alpha": "Float"}
    inputs = outputs | placer_outputs(count, "Right 1" in placer.outputs)
    build = GroupBuilder(
        f".{original.image.name} blend", {name: (socket, None) for name, socket in inputs.items()}, outputs
    )
    reads = [read_like(build, original, build.inputs[f"Vector {number}"]) for number in range(1, count + 1)]
    colors = [read.outputs["Color"] for read in reads]
    if kind.startswith("normal"):
        color = _blended_normals(build, colors, kind == "normal_dx")
    else:
        color = _blended_values(build, colors, mean, kind == "color")
    return build.finish(Color=color, Alpha=_weighted_sum(build, [read.outputs["Alpha"] for read in reads]))
