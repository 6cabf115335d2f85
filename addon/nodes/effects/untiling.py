"""Hiding a tile's repeats (Heitz and Neyret 2018; Mikkelsen 2022).

Three grids of rhombi overlap, so that their centres form a honeycomb. Each cell shows the tile at a shift and
turn of its own, and its weight falls to 0 at its edge. Where two compete, the one that lies higher wins, so
borders follow the features. Cycles pays for every node, so one vector holds a value for each grid.
"""

import math
from dataclasses import dataclass

import bpy
import numpy as np

from ....core.arrays import Shape
from ....core.inputs.symmetry import Symmetry
from ....core.transforms.color import linear_to_srgb
from ..builder import GroupBuilder, Inputs, Operand
from ..projection import Layer, Projection
from .blend import Lookup
from .survey import Map

_ROOT_3 = math.sqrt(3)
_GRID_OFFSETS = (0, 37 + 1 / 3, 71 + 2 / 3)  # the whole parts give each grid its own random numbers
_CELLS_PER_ROW, _CELLS_PER_SEED = 1009, 7919  # steps in the numbers of cells
_SPACING = 1.2  # tiles between the centres of one grid, at a Cell Size of 1
_SHARPEST, _SOFTEST = 60, 2  # the power of the weights, at a Blend of 0 and of 1
_BLEND, _WIDE_BLEND = 0.15, 0.65  # a pattern's joints lie on each other, and fibres run into each other
_FLOWING_BLEND = 0.85  # In a flow, a sharp border would be seen to sweep over the picture.
_ROW_STRETCH = 0.06  # between the shortest and the longest bricks, so that no two rows repeat in step
_TONE_WIDTH = 5  # tiles


@dataclass(frozen=True)
class _Cells:
    build: GroupBuilder
    symmetry: Symmetry
    aspect: tuple[float, float, float]  # from the tile's units to ones in which its pixels are square

    def _random(self, number: Operand) -> bpy.types.NodeOutputs:
        return self.build.node("ShaderNodeTexWhiteNoise", {"W": number}, noise_dimensions="1D").outputs

    def _first_number(self) -> Operand:
        return self.build.math("MULTIPLY", self.build.inputs["Seed"], _CELLS_PER_SEED)

    def _shift(self, random: bpy.types.NodeSocket) -> Operand:
        build, symmetry = self.build, self.symmetry
        if symmetry.basis:
            most = math.ceil(4 / min(map(abs, symmetry.basis)))
            counts = build.vector("FLOOR", build.vector("MULTIPLY", random, (most, most, 0)))
            first, second = symmetry.basis
            rows = (first.real, second.real, 0), (first.imag, second.imag, 0)
            return build.combined(*(build.vector("DOT_PRODUCT", counts, row) for row in rows), 0)
        along = np.array([symmetry.along.real, symmetry.along.imag, 0])
        step = (1, 1, 0) - along
        whole_rows = build.vector("SNAP", random, step / symmetry.rows) if symmetry.rows else (0, 0, 0)
        return build.vector("MULTIPLY_ADD", random, along, whole_rows)

    def row(self, layer: Layer) -> Lookup:
        """A row slides as a whole, since no border through it would keep its bricks whole."""
        build, symmetry = self.build, self.symmetry
        across = np.array([symmetry.along.imag, symmetry.along.real, 0])
        place = build.vector("DOT_PRODUCT", layer.point, across * symmetry.rows)
        row = build.math("FLOOR", build.math("SUBTRACT", place, symmetry.first_joint))
        random = self._random(build.math("ADD", row, self._first_number()))["Color"]
        reach = _ROW_STRETCH * (1 - across)
        stretch = build.vector("MULTIPLY_ADD", reach, build.parts(random)[2], 1 - reach / 2)
        return Lookup(build.vector("MULTIPLY_ADD", layer.point, stretch, self._shift(random)), 0, layer.axes)

    def _turned(self, layer: Layer, offset: Operand, number: Operand) -> Lookup:
        """About a corner of the cell: far jumps at its edge make EEVEE slow without a graphics card."""
        build, random = self.build, self._random(number)
        full = build.math("MULTIPLY", build.inputs["Turning"], math.tau)
        angle = build.math("MULTIPLY_ADD", random["Value"], full, build.math("MULTIPLY", full, -0.5))
        to_tiles = build.vector("MULTIPLY", _SPACING / np.array(self.aspect), build.inputs["Cell Size"])
        return Lookup(
            build.vector("MULTIPLY_ADD", build.turned(offset, angle), to_tiles, random["Color"]),
            angle,
            layer.axes,
        )

    def _shifted(self, layer: Layer, number: Operand) -> Lookup:
        shift = self.build.vector("FRACTION", self._shift(self._random(number)["Color"]))
        return Lookup(self.build.vector("ADD", layer.point, shift), 0, layer.axes)

    def honeycomb(self, projection: Projection) -> tuple[list[Lookup], Operand]:
        """And the lookups' windows."""
        build = self.build
        density = build.math("DIVIDE", 1 / _SPACING, build.inputs["Cell Size"])
        wide, high, skew = (
            build.math("MULTIPLY", density, factor)
            for factor in (self.aspect[0], 2 * self.aspect[1] / _ROOT_3, -self.aspect[1] / _ROOT_3)
        )
        y = build.vector("MULTIPLY_ADD", projection.y, high, _GRID_OFFSETS)
        x = build.vector("MULTIPLY_ADD", projection.y, skew, _GRID_OFFSETS)
        x = build.vector("MULTIPLY_ADD", projection.x, wide, x)
        columns = build.vector("ADD", build.vector("FLOOR", x), self._first_number())
        numbers = build.parts(build.vector("MULTIPLY_ADD", build.vector("FLOOR", y), _CELLS_PER_ROW, columns))
        x, y = build.vector("FRACTION", x), build.vector("FRACTION", y)
        windows = build.vector("MULTIPLY", _parabola(build, x), _parabola(build, y))
        if self.symmetry.is_pattern:
            return list(map(self._shifted, projection.layers, numbers)), windows
        rights = build.parts(build.vector("MULTIPLY_ADD", y, 0.5, x))
        ups = build.parts(build.vector("MULTIPLY", y, _ROOT_3 / 2))
        offsets = map(build.combined, rights, ups)
        return list(map(self._turned, projection.layers, offsets, numbers)), windows


def _parabola(build: GroupBuilder, shares: Operand) -> Operand:
    return build.vector("SUBTRACT", shares, build.vector("MULTIPLY", shares, shares))


def tone(build: GroupBuilder, point: Operand, dimensions: str) -> Operand:
    arguments = {"Vector": point, "Scale": 1 / _TONE_WIDTH, "Detail": 0}
    noise = build.node("ShaderNodeTexNoise", arguments, noise_dimensions=dimensions).outputs[0]
    strength = build.math("MULTIPLY", build.inputs["Tone Variation"], 3)
    # As a power of 1, Cycles drops the noise where there is no variation.
    return build.math("POWER", build.math("EXPONENT", strength), build.math("SUBTRACT", noise, 0.5))


def symmetry_of(one: Map) -> Symmetry:
    return Symmetry.of(linear_to_srgb(one.planes) if one.kind == "color" else one.planes)


def inputs(symmetry: Symmetry, has_size: bool, flows: bool) -> Inputs:
    found: Inputs = {} if has_size else {"Scale": ("Float", 1)}
    found |= {"Seed": ("Float", 0), "Tone Variation": ("Factor", 0)}
    if not symmetry.is_pattern:
        found |= {"Turning": ("Factor", float(symmetry.may_turn))}
    if not symmetry.rows:
        is_wide = symmetry.is_pattern or symmetry.has_grain
        blend = _FLOWING_BLEND if flows else _WIDE_BLEND if is_wide else _BLEND
        found |= {"Cell Size": ("Float", 1), "Blend": ("Factor", blend)}
    return found


def scattered(
    build: GroupBuilder, projection: Projection, symmetry: Symmetry, shape: Shape
) -> tuple[list[Lookup], Operand]:
    """Return a lookup for each layer of a tile of this shape, and their windows."""
    height, width = shape
    cells = _Cells(build, symmetry, (math.sqrt(width / height), math.sqrt(height / width), 1))
    return (list(map(cells.row, projection.layers)), 1) if symmetry.rows else cells.honeycomb(projection)


def sharpness(build: GroupBuilder) -> Operand:
    """Return the power of the weights."""
    return build.math("MULTIPLY", build.math("POWER", _SOFTEST / _SHARPEST, build.inputs["Blend"]), _SHARPEST)
