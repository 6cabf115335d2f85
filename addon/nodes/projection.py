"""Laying a plane on any shape, without UVs.

Each of three layers takes the object's axis that its normal is nearest to. Their borders lie at different
angles, and each fades out at its own, so three lookups serve where a box projection would need nine.
Cycles pays for every node, so one vector holds a value for each of the three layers.
"""

from dataclasses import dataclass

import bpy
import numpy as np

from .builder import GroupBuilder, Operand

_BIASES = ((0.8, 1, 0.64), (0.8, 0.8, 0.8), (0.8, 0.64, 1))  # of x, y and z, in each layer
_FADE = 0.1  # the lead of an axis over the next, below which a layer fades out


@dataclass(frozen=True)
class Layer:
    point: bpy.types.NodeSocket  # in the plane
    presence: Operand = 1  # 0 where the layer changes its axis
    axes: tuple[Operand, Operand] | None = None  # the plane's right and up, in the object's space


@dataclass(frozen=True)
class Projection:
    layers: list[Layer]
    x: Operand  # of the layers' points
    y: Operand
    presence: Operand | None = None

    @classmethod
    def flat(cls, build: GroupBuilder, point: bpy.types.NodeSocket, count: int) -> "Projection":
        x, y, _ = build.parts(point)
        return cls([Layer(point)] * count, x, y)

    @classmethod
    def on_shape(cls, build: GroupBuilder, position: Operand, stretch: float = 1) -> "Projection":
        """`position` is in the object's space; the points undo its scale. `stretch` multiplies their y."""
        axes, scale = _object_axes(build)
        x, y, z = build.parts(build.vector("MULTIPLY", position, scale))
        facing = [build.vector("DOT_PRODUCT", _world_normal(build), axis) for axis in axes]
        sizes = build.parts(build.vector("ABSOLUTE", build.vector("DIVIDE", build.combined(*facing), scale)))
        biased = [build.vector("MULTIPLY", size, bias) for size, bias in zip(sizes, _BIASES, strict=True)]
        leads = []
        for axis in range(3):
            rival = build.vector("MAXIMUM", biased[axis - 1], biased[axis - 2])
            leads.append(build.vector("MAXIMUM", build.vector("SUBTRACT", biased[axis], rival), 0))
        is_chosen = [build.vector("CEIL", lead) for lead in leads]
        sides = [
            build.vector("MULTIPLY", chosen, build.math("SIGN", part))
            for chosen, part in zip(is_chosen, facing, strict=True)
        ]
        # Up is z, or y on top and below. Right is such that no side is mirrored.
        right_x, right_y = build.vector("SUBTRACT", sides[2], sides[1]), sides[0]
        across = build.vector("MULTIPLY_ADD", right_x, x, build.vector("MULTIPLY", right_y, y))
        up = build.vector("MULTIPLY_ADD", is_chosen[2], build.math("SUBTRACT", y, z), z)
        up = build.vector("MULTIPLY", up, stretch)
        lead = build.vector("ADD", build.vector("ADD", leads[0], leads[1]), leads[2])
        presence = build.vector("MINIMUM", build.vector("MULTIPLY_ADD", lead, 1 / _FADE, 1e-6), 1)
        each = zip(*map(build.parts, (across, up, presence, right_x, right_y, is_chosen[2])), strict=True)
        return cls([_layer(build, *values) for values in each], across, up, presence)


def _layer(
    build: GroupBuilder,
    x: Operand,
    y: Operand,
    presence: Operand,
    right_x: Operand,
    right_y: Operand,
    is_level: Operand,
) -> Layer:
    up = build.vector("MULTIPLY_ADD", (0, 1, -1), is_level, (0, 0, 1))
    return Layer(build.combined(x, y), presence, (build.combined(right_x, right_y), up))


def _world_normal(build: GroupBuilder) -> bpy.types.NodeSocket:
    return build.node("ShaderNodeNewGeometry", {}).outputs["Normal"]


def _in_world(build: GroupBuilder, vector: Operand) -> bpy.types.NodeSocket:
    spaces = {"vector_type": "VECTOR", "convert_from": "OBJECT", "convert_to": "WORLD"}
    return build.node("ShaderNodeVectorTransform", {"Vector": vector}, **spaces).outputs[0]


def _object_axes(build: GroupBuilder) -> tuple[list[bpy.types.NodeSocket], bpy.types.NodeSocket]:
    """In the world, and their lengths."""
    axes = [_in_world(build, axis) for axis in np.eye(3)]
    return axes, build.combined(*(build.vector("LENGTH", axis) for axis in axes))


def along_axes(build: GroupBuilder, tilt: Operand, axes: tuple[Operand, Operand]) -> Operand:
    """The x and y of a layer's normal, as a vector in the object's space."""
    x, y, _ = build.parts(tilt)
    return build.vector("MULTIPLY_ADD", axes[0], x, build.vector("MULTIPLY", axes[1], y))


def tilted_normal(build: GroupBuilder, tilt: Operand, outward: Operand) -> bpy.types.NodeSocket:
    """In world space, for a sum of `along_axes` and the z of the layers' normals."""
    normal = _world_normal(build)
    world = _in_world(build, build.vector("DIVIDE", tilt, _object_axes(build)[1]))
    on_surface = build.vector("SUBTRACT", world, build.vector("PROJECT", world, normal))
    return build.vector("NORMALIZE", build.vector("MULTIPLY_ADD", normal, outward, on_surface))
