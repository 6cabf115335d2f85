"""Covering a tile, or the holes in a picture, with patches."""

from collections.abc import Iterable
from itertools import product

import numpy as np

from ...arrays import Array, Field, Image, Planes, Shape
from ...monitor import Monitor
from ...transforms.sampling import block_mean
from .courses import Courses, find_courses
from .cutters import TURNED_REACH, Corner, Cutter, TurningCutter, UprightCutter
from .model import PatchModel
from .picker import Picker
from .quilt import Quilt, read
from .ring import Ring

_STEP = 0.65  # of a patch's side; the rest overlaps
_MENDING_SIDE, _MENDING_TRIES = 0.7, 0.5  # of the first patches' side and number
_GUIDE_WEIGHT = 0.7


def _starts(length: int, side: int) -> list[int]:
    count = int(np.ceil(length / max(1, side * _STEP)))
    grid = 4 if side >= 32 else 1
    return [(number * length // count - side // 2) // grid * grid for number in range(count)]


def _sew_all(
    quilt: Quilt,
    cutter: Cutter,
    corners: Iterable[Corner],
    shape: Shape,
    guide: Image | None,
    monitor: Monitor,
) -> None:
    places, ring = list(corners), Ring.plan(shape)
    for done, corner in enumerate(places, 1):
        filled, wanted = read(quilt.filled, corner, shape), read(quilt.features, corner, shape)
        weight = filled.astype(np.float32)
        if guide is not None:
            wanted = np.where(filled[..., None], wanted, read(guide, corner, shape))
            weight = np.maximum(weight, np.float32(_GUIDE_WEIGHT))
        elif filled.all():  # the middle is about to go, with the seam in it
            weight = np.where(ring.reach > 0.35 * ring.points.shape[1], weight, np.float32(1e-3))
        quilt.sew(corner, *cutter.cut(corner, wanted, weight), ring)
        monitor.progress(done / len(places))


def _worst_seams(quilt: Quilt, side: int, count: int) -> list[Corner]:
    cell = max(1, side // 16 * 4)
    scars = block_mean(quilt.scars, cell)
    corners: list[Corner] = []
    while len(corners) < count and scars.size and scars.max() > 0:
        row, column = divmod(int(scars.argmax()), scars.shape[1])
        corners.append((row * cell + (cell - side) // 8 * 4, column * cell + (cell - side) // 8 * 4))
        scars[max(0, row - 1) : row + 2, max(0, column - 1) : column + 2] = 0
    return corners


def _with_calm_edges(quilt: Quilt) -> Image:
    """Turn the torus so that no joint runs along the tile's edge, where it would pass for a seam."""
    lead, shifts = quilt.features[..., 0], []
    for axis in (0, 1):
        jumps = np.abs(lead - np.roll(lead, 1, axis)).mean(1 - axis)
        shifts.append(-4 * int(jumps[::4].argmin()))
    return np.roll(quilt.pixels, shifts, (0, 1))


def cover(
    model: PatchModel,
    shape: Shape,
    rng: np.random.Generator,
    monitor: Monitor,
    directions: Field | None = None,
    guide: Planes | None = None,
) -> Planes:
    """A tile of patches, turned along `directions` and like the features `guide`, if given."""
    courses: list[Courses | None] = []
    if is_free := directions is None and guide is None:
        fitting, courses = find_courses(model.source.features[..., 0], model.side, shape)
        model = model.resized(fitting)
    source, picker, side = model.source, Picker(model.source, rng), model.side
    cutter: Cutter = UprightCutter(picker, courses)
    if directions is not None:
        cutter, side = TurningCutter(picker, model.tensor, directions), int(side / TURNED_REACH)
    quilt = Quilt.empty(shape, source.pixels.shape[2], source.features.shape[2])
    # Every other row is shifted, so that seams do not line up down the tile.
    corners = [
        (top, left + row % 2 * (side // 12 * 4))
        for (row, top), left in product(enumerate(_starts(shape[0], side)), _starts(shape[1], side))
    ]
    first = min(len(corners), 3 * len(_starts(shape[1], side)))
    _sew_all(
        quilt, cutter, corners[:first], (side, side), guide, monitor.part(0, 0.75 * first / len(corners))
    )
    monitor.preview(lambda: quilt.pixels[: 2 * side].transpose(2, 0, 1))
    _sew_all(
        quilt, cutter, corners[first:], (side, side), guide, monitor.part(0.75 * first / len(corners), 0.75)
    )
    if guide is None:
        small = max(4, int(side * _MENDING_SIDE))
        _sew_all(
            quilt,
            cutter,
            _worst_seams(quilt, small, round(_MENDING_TRIES * len(corners))),
            (small, small),
            None,
            monitor.part(0.75, 1),
        )
    return (_with_calm_edges(quilt) if is_free else quilt.pixels).transpose(2, 0, 1)


def _quilt_of(model: PatchModel, planes: Planes, filled: Array) -> Quilt:
    return Quilt(np.dstack(list(planes)), model.describe(planes), filled, np.zeros(filled.shape, np.float32))


def close_edges(
    model: PatchModel, planes: Planes, band: int, rng: np.random.Generator, monitor: Monitor
) -> Planes:
    """The picture with patches across its edges, none reaching further than `band` pixels in."""
    (height, width), side, bare = planes.shape[1:], model.side, max(1, band // 4)
    across, filled = min(2 * band, side), np.zeros((height, width), bool)
    filled[bare:-bare, bare:-bare] = True
    quilt, cutter, start = (
        _quilt_of(model, planes, filled),
        UprightCutter(Picker(model.source, rng, keeps_grid=False)),
        -(across // 2),
    )
    _sew_all(
        quilt,
        cutter,
        [(start, left) for left in _starts(width, side)],
        (across, side),
        None,
        monitor.part(0, 0.5),
    )
    _sew_all(
        quilt,
        cutter,
        [(top, start) for top in _starts(height, side)],
        (side, across),
        None,
        monitor.part(0.5, 1),
    )
    return quilt.pixels.transpose(2, 0, 1)


def fill_holes(
    model: PatchModel, planes: Planes, holes: Array, rng: np.random.Generator, monitor: Monitor
) -> Planes:
    """Patches over the holes, from their rims inward. They also reach over known pixels near the holes."""
    quilt, cutter, side = (
        _quilt_of(model, planes, ~holes),
        UprightCutter(Picker(model.source, rng, keeps_grid=False)),
        model.side,
    )
    total, left = holes.sum(), holes.sum()
    while left:
        # A patch that starts a little before the first bare pixel has known pixels on two sides or more.
        row, _ = divmod(int(quilt.filled.argmin()), holes.shape[1])
        column = int(quilt.filled[row : row + side // 2].all(0).argmin())
        _sew_all(quilt, cutter, [(row - side // 5, column - side // 5)], (side, side), None, Monitor())
        left = quilt.filled.size - np.count_nonzero(quilt.filled)
        monitor.progress(1 - left / total)
    return quilt.pixels.transpose(2, 0, 1)
