"""Tree merging for pictures (section 5), on the steerable pyramid."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Plane, Planes, Shape
from ...monitor import Monitor
from ...parallel import map_planes, parallel_map
from ...transforms.areas import middle
from ...transforms.color import luminance
from ...transforms.fourier import blur, periodic_component, plane_of, spectrum_of
from ...transforms.histogram import thinned
from ...transforms.palette import Palette
from ...transforms.pyramid import band_count, halved_shape
from ...transforms.resizing import resize_linear, resize_spectrum
from ...transforms.rings import Rings
from ...transforms.steerable import SteerablePyramid
from .bending import bent_sources, border_shifts
from .levels import in_whole_roots, pooled_bands, rounded_down, thresholds_for
from .merge import Forest, merge

_MOST_LEVELS = 6
_LONGEST_SIDE = 1024  # of the part of a photo that a tree holds, at 25 bytes for each value
_FOLLOWING_LEVELS = 2  # the finest follow their parents, since the eye would catch any change there


def level_count(exemplars: Sequence[Shape], canvas: Shape) -> int:
    return max(1, min(_MOST_LEVELS, band_count(canvas, 8), *(band_count(shape, 5) for shape in exemplars)))


@dataclass(frozen=True)
class PictureTree:
    mean: Array
    palette: Palette
    ring_power: Array  # (channels, rings)
    layers: list[Array]  # (channels, bands, height, width): the high-pass rest, the levels, the low-pass rest

    @classmethod
    def learn(cls, exemplar: Planes, levels: int, shift: int) -> "PictureTree":
        """`shift` leaves out the first rows and columns, so that one photo can give several trees."""
        part = middle(exemplar, _LONGEST_SIDE + shift)
        height, width = (rounded_down(side - shift, levels) for side in part.shape[1:])
        mean, pyramid = exemplar.mean((1, 2)), SteerablePyramid.plan((height, width), levels)
        region = part[:, shift : shift + height, shift : shift + width] - mean[:, None, None]
        periodic, rings = parallel_map(periodic_component, region), Rings.plan((height, width))
        analyzed = parallel_map(pyramid.analyze, periodic)
        ring_power = np.array([rings.power(spectrum_of(plane)) for plane in periodic])
        layers = [np.array(layer) for layer in zip(*analyzed, strict=True)]
        return cls(mean, Palette.learn(exemplar), ring_power, layers)

    def values(self, searched: int) -> list[Array]:
        """What nodes are compared by, from the roots down: brightness, in units of each level's spread."""
        levels = [np.moveaxis(luminance(layer), 0, -1) for layer in self.layers[:0:-1][:searched]]
        return [level / np.float32(np.sqrt((level**2).sum(-1).mean()) + 1e-9) for level in levels]


def _located(
    trees: Sequence[PictureTree], forest: Forest, copies: list[Array], whole: Shape, rng: np.random.Generator
) -> list[tuple[Array, Array]]:
    """Return for each level, from fine to coarse, each node's tree and its index among all trees."""
    levels, located = len(trees[0].layers) - 2, []
    shifts = [border_shifts(whole, 2**levels, rng) for _ in whole]
    for level in range(levels, -1, -1):
        searched, shape = min(level, len(copies) - 1), halved_shape(whole, levels - level)
        grids = [tree.layers[levels + 1 - level].shape[2:] for tree in trees]
        moves = [resize_linear(plane, shape) * 2**level for plane in shifts]
        choices = copies[searched].reshape(halved_shape(whole, levels - searched))
        located.append(bent_sources(choices, forest.starts[searched], grids, shape, moves))
    return located


def _rebuilt(trees: Sequence[PictureTree], owners: Array, indices: Sequence[Array], shape: Shape) -> Planes:
    """From the coefficients at these indices, on each level. `owners` are the finest level's trees."""
    whole = owners.shape
    pyramid, rings = SteerablePyramid.plan(whole, len(indices) - 1), Rings.plan(whole)
    shares = [np.count_nonzero(owners == number) / owners.size for number in range(len(trees))]
    sources = indices[0], *indices  # the high-pass rest goes with the finest level
    planes = np.empty((len(trees[0].mean), *shape), np.float32)

    def rebuild(channel: int) -> None:
        def bands(layer: int, index: Array) -> Iterator[Plane]:
            for band in pooled_bands([tree.layers for tree in trees], layer, channel):
                yield band[index]

        plane = pyramid.reconstruct([bands(layer, index) for layer, index in enumerate(sources)])
        # Where subtrees disagree they cancel, so the power at each scale is put back.
        power = np.average([tree.ring_power[channel] for tree in trees], 0, shares)
        spectrum = rings.impose(spectrum_of(plane), power)
        planes[channel] = plane_of(resize_spectrum(spectrum, whole, shape), shape)

    map_planes(rebuild, range(len(planes)), owners.size)
    return planes


def merged_picture(
    trees: Sequence[PictureTree],
    priors: Sequence[Plane],
    shape: Shape,
    variation: float,
    mixing: bool,
    rng: np.random.Generator,
    monitor: Monitor,
) -> Planes:
    """`priors` are maps of any size. The tile is made a whole number of root cells, then resized."""
    levels = len(trees[0].layers) - 2
    whole = in_whole_roots(shape, levels)
    searched = [halved_shape(whole, levels - at) for at in range(max(2, levels + 2 - _FOLLOWING_LEVELS))]
    forest = Forest.of([tree.values(len(searched)) for tree in trees])
    thresholds = thresholds_for(variation, len(searched))
    maps = [np.array([resize_linear(prior, grid).ravel() for prior in priors]) for grid in searched[:-1]]
    copies = merge(forest, searched, maps, thresholds, rng, unlocked=min(1, levels - 2) if mixing else 0)
    owners, indices = zip(*_located(trees, forest, copies, whole, rng), strict=True)
    monitor.progress(0.5)
    planes = _rebuilt(trees, owners[0], indices, shape)
    monitor.progress(0.85)
    if not mixing:
        planes += trees[0].mean[:, None, None]
        return trees[0].palette.impose(planes)
    areas = [resize_linear((owners[0] == index).astype(np.float32), shape) for index in range(len(trees))]
    return _in_own_colors(planes, trees, areas)


def _in_own_colors(planes: Planes, trees: Sequence[PictureTree], areas: Sequence[Plane]) -> Planes:
    """A photo's colours go where its fine features do, whichever tree the coarse ones came from."""
    result = np.zeros_like(planes)
    for tree, area in zip(trees, areas, strict=True):
        own = planes + tree.mean[:, None, None]
        inside = thinned(np.flatnonzero(area > 0.5))
        typical = own.reshape(len(own), 1, -1)[..., inside] if inside.size > 100 else None
        result += tree.palette.impose(own, typical) * blur(area, 1.2)
    return result
