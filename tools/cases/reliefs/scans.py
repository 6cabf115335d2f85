"""The CC0 sets as stacks of planes, from which every other relief takes its detail."""

import math
import re
from collections.abc import Sequence

import numpy as np
from PIL import Image
from scipy import fft

from ....core.arrays import Array, Plane, Planes, Shape
from ....core.transforms.blocks import block_mean
from ....core.transforms.fourier import frequencies
from ....core.transforms.points import at_pixels
from ..fields import any_gains, log_uniform
from ..sets import MaterialSet, load_planes

# The planes of a relief. Its height is in pixels, and KNOWN is how far its roughness can be trusted.
COLORS, HEIGHT, ROUGHNESS, KNOWN, METAL = slice(0, 3), 3, 4, 5, 6

# These labels are model-labelled. The first pattern that a set's name holds decides.
_SUBSTANCES = {
    "metal": r"^Metal|Corrugated|corrugated",
    "painted": r"metal|rust|factory|DiamondPlate|Paper",
    "polished": r"Marble|marble|Onyx|Ice|Tiles0(33|36|65)|terrazzo|floor_tiles",
    "leather": r"leather",
    "fabric": r"Fabric|fabric|Carpet|carpet|teddy|linen|wool",
    "bark": r"bark|moss_wood",
    "wood": r"Wood|wood|veneer|parquet|laminate|planks",
    "plants": r"Grass|grass(?!_rock)|leaves|forest_floor|mulch",
    "ground": r"Ground|ground|Gravel|gravel|sand_|Snow|snow|mud|terrain|trail|pebbles",
    "stone": r"",
}
_STEEPEST = 0.95  # the sine of the steepest slope that is read from a normal map
_BROADEST = 1 / 200  # cycles per pixel; below this the integral of a normal map drifts
_USUAL_ROUGHNESS = 0.7  # lights the sets that have no roughness map


def substance_of(one: MaterialSet) -> str:
    return next(name for name, pattern in _SUBSTANCES.items() if re.search(pattern, one.folder.name))


def _grey(one: MaterialSet, name: str) -> Plane | None:
    if not (one.folder / name).exists():
        return None
    picture = Image.open(one.folder / name)
    return np.asarray(picture.convert("F").resize(one.colors.shape[:0:-1], Image.BICUBIC)) / 255


def height_of(one: MaterialSet) -> Plane:
    """Integrate the normals, and take the broadest shapes from the displacement map if there is one."""
    tilts = 2 * load_planes(one.folder / "normal.jpg")[:2] - 1
    tilts -= tilts.mean((1, 2), keepdims=True)
    tilts /= np.sqrt(1 - np.minimum((tilts**2).sum(0), _STEEPEST**2))
    down, right = frequencies(tilts.shape[1:])
    across, up = fft.rfft2(tilts)
    squared = down**2 + right**2
    divergence = 1j * (right * across - down * up) / (2 * np.pi)
    spectrum = divergence / (squared + _BROADEST**2)
    if (displacement := _grey(one, "height.png")) is not None:
        given = fft.rfft2(displacement)
        band = (squared > (2 * _BROADEST) ** 2) & (squared < (10 * _BROADEST) ** 2)
        gain = np.vdot(given[band], divergence[band]).real / (
            np.vdot(given, given * squared * band).real + 1e-9
        )
        spectrum += max(gain, 0) * given * _BROADEST**2 / (squared + _BROADEST**2)
    spectrum[0, 0] = 0
    return fft.irfft2(spectrum, tilts.shape[1:]).astype(np.float32)


def relief_of(one: MaterialSet) -> Planes:
    height, roughness = height_of(one), _grey(one, "roughness.jpg")
    rest = (
        _USUAL_ROUGHNESS if roughness is None else roughness,
        roughness is not None,
        substance_of(one) == "metal",
    )
    return np.array([*one.colors, *np.broadcast_arrays(height, *rest)], np.float32)


def _with_grain_across(relief: Planes) -> Planes:
    """Boards and cracks are laid along the rows, so the grain must run that way."""
    down, across = (np.diff(relief[0], axis=axis).std() for axis in (0, 1))
    return relief if down > across else np.ascontiguousarray(relief.swapaxes(1, 2))


def _halved(relief: Planes) -> Planes:
    half = block_mean(relief, 2)
    half[HEIGHT] /= 2
    return half


def recolored(relief: Planes, rng: np.random.Generator) -> Planes:
    """Change a relief's contrast and tint in place, since photos are bolder than scans."""
    colors = relief[COLORS]
    mean = colors[:, ::4, ::4].mean((1, 2), keepdims=True) + 0.01
    wanted = (
        mean
        * any_gains(rng, 0, 0.14 * rng.random() ** 2)
        * (rng.uniform(0.25, 0.75) / mean.mean()) ** rng.random()
    )
    ratios = (np.maximum(colors, 0) + 0.01) / mean
    relief[COLORS] = np.minimum(wanted * ratios ** np.float32(log_uniform(rng, 0.6, 1.6)), 0.97)
    return relief


class Scans:
    def __init__(self, sets: Sequence[MaterialSet]) -> None:
        self._sizes = [[relief, _halved(relief)] for relief in map(_with_grain_across, map(relief_of, sets))]
        self._labels = [(substance_of(one), one.kind) for one in sets]

    def _chosen(self, rng: np.random.Generator, substances: str, kinds: str) -> list[Planes]:
        numbers = [
            number
            for number, (substance, kind) in enumerate(self._labels)
            if (not substances or substance in substances) and (not kinds or kind in kinds)
        ]
        return self._sizes[rng.choice(numbers)]

    def face(
        self, shape: Shape, rng: np.random.Generator, substances: str, cells: Array | None = None
    ) -> Planes:
        """Return a plain surface of one of these substances. Each of the `cells` shows another part of it."""
        tile = self._chosen(rng, substances, "plain")[rng.random() < 0.4]
        rows, columns = np.indices(shape)
        cells = np.zeros(shape, int) if cells is None else cells
        shifts = rng.integers(999, size=(2, cells.max() + 1))
        height, width = tile.shape[1:]
        face = at_pixels(
            tile, (rows + shifts[0][cells]) % height * width + (columns + shifts[1][cells]) % width
        )
        means = np.bincount(cells.ravel(), face[HEIGHT].ravel()) / np.maximum(np.bincount(cells.ravel()), 1)
        face[HEIGHT] -= means[cells]
        return recolored(face, rng)

    def view(self, side: int, rng: np.random.Generator, substances: str = "", kinds: str = "") -> Planes:
        """Return a square of any set, at any scale and turn."""
        tile = self._chosen(rng, substances, kinds)[0]
        zooms = log_uniform(rng, 0.45, 1.7) * np.exp(rng.normal(0, 0.08, 2))
        degrees = rng.uniform(0, 90) if rng.random() < 0.3 else 0
        whole = math.ceil(1.45 * side) if degrees else side
        rows, columns = (rng.integers(999) + np.arange(round(whole / zoom)) for zoom in zooms)
        pictures = map(Image.fromarray, tile.take(rows, 1, mode="wrap").take(columns, 2, mode="wrap"))
        start = (whole - side) // 2
        turned = [
            one.resize((whole, whole), Image.LANCZOS).rotate(degrees, Image.BICUBIC) for one in pictures
        ]
        view = np.array(turned)[:, start : start + side, start : start + side]
        view[HEIGHT] *= zooms.mean() * log_uniform(rng, 0.7, 1.7)
        return recolored(view, rng) if rng.random() < 0.7 else view
