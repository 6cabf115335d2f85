"""Laying a plane on any shape, without UVs.

Each of three layers takes the object's axis that its normal is nearest to. Their borders lie at different
angles, and each fades out at its own, so three lookups serve where a box projection would need nine.
Cycles pays for every node, so one vector holds a value for each of the three layers.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import bpy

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
    def on_shape(cls, build: GroupBuilder, position: Operand) -> "Projection":
        """`position` is along the object's own axes."""
        axes, scale = build.object_axes()
        x, y, z = build.parts(position)
        facing = [build.vector("DOT_PRODUCT", build.geometry("Normal"), axis) for axis in axes]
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
        lead = build.vector("ADD", build.vector("ADD", leads[0], leads[1]), leads[2])
        presence = build.vector("MINIMUM", build.vector("MULTIPLY_ADD", lead, 1 / _FADE, 1e-6), 1)
        each = zip(*map(build.parts, (across, up, presence, right_x, right_y, is_chosen[2])), strict=True)
        return cls([_layer(build, *values) for values in each], across, up, presence)

    def moved_to(self, build: GroupBuilder, points: Sequence[bpy.types.NodeSocket]) -> "Projection":
        layers = [replace(layer, point=point) for layer, point in zip(self.layers, points, strict=True)]
        xs, ys, _ = zip(*map(build.parts, points), strict=True)
        return replace(self, layers=layers, x=build.combined(*xs), y=build.combined(*ys))

    def placed(self, build: GroupBuilder, angle: Operand, aspect: float, offset: Operand) -> "Projection":
        """Turn the points, fit them to a tile that is `aspect` times as wide as high, and shift them."""
        cosine, sine = build.math("COSINE", angle), build.math("SINE", angle)

        def along(right: Operand, up: Operand, shift: Operand) -> bpy.types.NodeSocket:
            parts = build.vector("MULTIPLY", self.x, right), build.vector("MULTIPLY", self.y, up)
            return build.vector("ADD", build.vector("ADD", *parts), shift)

        shifts = build.parts(offset)
        x = along(cosine, build.math("MULTIPLY", sine, -1), shifts[0])
        y = along(build.math("MULTIPLY", sine, aspect), build.math("MULTIPLY", cosine, aspect), shifts[1])
        points = map(build.combined, build.parts(x), build.parts(y))
        layers = [replace(layer, point=point) for layer, point in zip(self.layers, points, strict=True)]
        return replace(self, layers=layers, x=x, y=y)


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


def along_axes(build: GroupBuilder, tilt: Operand, axes: tuple[Operand, Operand]) -> Operand:
    """The x and y of a layer's normal, as a vector in the object's space."""
    x, y, _ = build.parts(tilt)
    return build.vector("MULTIPLY_ADD", axes[0], x, build.vector("MULTIPLY", axes[1], y))


def tilted_normal(build: GroupBuilder, tilt: Operand, outward: Operand) -> bpy.types.NodeSocket:
    """In world space, for a sum of `along_axes` and the z of the layers' normals."""
    normal = build.geometry("Normal")
    world = build.in_world(build.vector("DIVIDE", tilt, build.object_axes()[1]))
    on_surface = build.vector("SUBTRACT", world, build.vector("PROJECT", world, normal))
    return build.vector("NORMALIZE", build.vector("MULTIPLY_ADD", normal, outward, on_surface))
