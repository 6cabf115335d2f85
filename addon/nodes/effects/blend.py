"""The group that stands in for one image node, and the sockets through which a placer steers it."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import bpy

from ....core.arrays import Array
from ..builder import GroupBuilder, Operand

_CONTRAST = 0.8  # of what a blend loses, how much is put back; the lookups that meet are somewhat alike


@dataclass(frozen=True)
class Lookup:
    """One of the places at which every image is read."""

    vector: Operand
    weight: Operand
    right: Operand = (1, 0, 0)  # the image's axes, in the space of its normals
    up: Operand = (0, 1, 0)


def placer_outputs(count: int) -> dict[str, str]:
    kinds = {"Vector": "Vector", "Weight": "Float", "Right": "Vector", "Up": "Vector"}
    each = {f"{name} {number}": kind for number in range(1, count + 1) for name, kind in kinds.items()}
    return each | {"Contrast": "Float", "Tone": "Float", "Normal": "Vector"}


def _total(build: GroupBuilder, values: Sequence[Operand]) -> Operand:
    return functools.reduce(partial(build.math, "ADD"), values)


def finish_placer(
    build: GroupBuilder, lookups: Sequence[Lookup], tone: Operand = 1, normal: Operand = (0, 0, 1)
) -> bpy.types.NodeTree:
    """The weights are brought to a sum of 1."""
    total = build.math("MAXIMUM", _total(build, [lookup.weight for lookup in lookups]), 1e-30)
    weights = [build.math("DIVIDE", lookup.weight, total) for lookup in lookups]
    energy = _total(build, [build.math("MULTIPLY", weight, weight) for weight in weights])
    outputs = {"Contrast": build.math("POWER", energy, -_CONTRAST / 2), "Tone": tone, "Normal": normal}
    for number, (lookup, weight) in enumerate(zip(lookups, weights, strict=True), 1):
        own = {"Vector": lookup.vector, "Weight": weight, "Right": lookup.right, "Up": lookup.up}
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


def _blended_values(
    build: GroupBuilder, reads: Sequence[bpy.types.Node], mean: Array, is_color: bool
) -> Operand:
    given = build.inputs
    total: Operand = -mean
    for number, read in enumerate(reads, 1):
        total = build.vector("MULTIPLY_ADD", read.outputs["Color"], given[f"Weight {number}"], total)
    values = build.vector("MAXIMUM", build.vector("MULTIPLY_ADD", total, given["Contrast"], mean), (0, 0, 0))
    return build.vector("MULTIPLY", values, given["Tone"]) if is_color else values


def _blended_normals(build: GroupBuilder, reads: Sequence[bpy.types.Node], is_directx: bool) -> Operand:
    """Each is turned back by its lookup's axes. The result has the image's own convention."""
    given, green = build.inputs, -1 if is_directx else 1
    total: Operand = (0, 0, 0)
    for number, read in enumerate(reads, 1):
        vector = build.vector("MULTIPLY_ADD", read.outputs["Color"], (2, 2 * green, 2), (-1, -green, -1))
        weighted = build.vector("MULTIPLY", vector, given[f"Weight {number}"])
        parts = build.node("ShaderNodeSeparateXYZ", {"Vector": weighted}).outputs
        for axis, part in zip((f"Right {number}", f"Up {number}", "Normal"), parts, strict=True):
            total = build.vector("MULTIPLY_ADD", given[axis], part, total)
    return build.vector(
        "MULTIPLY_ADD", build.vector("NORMALIZE", total), (0.5, 0.5 * green, 0.5), (0.5, 0.5, 0.5)
    )


def blend_group(
    original: bpy.types.ShaderNodeTexImage, kind: str, mean: Array, count: int
) -> bpy.types.NodeTree:
    """`kind` is color, data, normal or normal_dx. The inputs Color and Alpha only name the original."""
    inputs = {"Color": "Color", "Alpha": "Float", **placer_outputs(count)}
    build = GroupBuilder(
        f".{original.image.name} blend",
        {name: (socket, None) for name, socket in inputs.items()},
        {"Color": "Color", "Alpha": "Float"},
    )
    reads = [read_like(build, original, build.inputs[f"Vector {number}"]) for number in range(1, count + 1)]
    if kind.startswith("normal"):
        color = _blended_normals(build, reads, kind == "normal_dx")
    else:
        color = _blended_values(build, reads, mean, kind == "color")
    alpha: Operand = 0
    for number, read in enumerate(reads, 1):
        alpha = build.math("MULTIPLY_ADD", read.outputs["Alpha"], build.inputs[f"Weight {number}"], alpha)
    return build.finish(Color=color, Alpha=alpha)
