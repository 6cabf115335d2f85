"""Covering a surface with pieces, outward from one place, and then mending the worst seams."""

import math

import numpy as np

from ...arrays import Array
from ...monitor import Monitor
from ...transforms.histogram import thinned
from ...transforms.warp import sample_cubic
from ..patch.features import DIRECTION
from ..patch.planner import Planner
from ..patch.search import Search
from ..patch.sizes import plan_factor, roomy_shape
from ..patch.source import Photo, Source
from ..patch.stitching import may_fade, stitch_piece
from ..patch.usage import Usage
from .charts import Atlas
from .vectors import dot, unfolded
from .windows import SMALLEST_SIDE, Paint, Window, largest_shape

_PHOTO_SHARE = 0.55  # a window's side, at most
_DEPTH = 0.24  # of a window's side: how far from what is filled its middle should lie
_GAP_SHARE = 0.6  # of the usual window, for one that only closes a gap
_CLEAR_GRAIN = 0.2
_BEND, _GRAIN_BEND = 0.15, 0.45  # radians, from a window's middle to its edge
_REUSE, _ODDNESS = 1.5, 8.0  # as in a tile
_SPECK = 30  # sites; a loose part of no more gets one flat piece
_MENDING, _MENDING_SHARE = 0.15, 0.55  # tries for each first piece, and their windows


def _heading(source: Source) -> tuple[complex, bool]:
    """The direction in the photo that is laid along the grain, and whether it has a direction at all."""
    real, imaginary = source.features[DIRECTION][:, source.usable]
    lines = -complex(real.mean(), imaginary.mean()) / (float(np.hypot(real, imaginary).mean()) + 0.05)
    pattern = source.photo.pattern
    if abs(lines) < _CLEAR_GRAIN or (pattern and not pattern.is_planks):
        return -1j, pattern is not None
    heading = (lines / abs(lines)) ** 0.5
    return (-heading if heading.imag > 0 else heading), True


class _Covering:
    def __init__(self, atlas: Atlas, photo: Photo, paint: Paint, side: int, rng: np.random.Generator) -> None:
        self._paint, self._rng = paint, rng
        side = min(roomy_shape(photo.usable, (min(side, int(_PHOTO_SHARE * min(photo.usable.shape))),) * 2))
        self._factor = plan_factor((int(0.7 * side),) * 2, photo.usable.shape)
        self._side = side // self._factor
        self._source = Source.of(photo, self._factor)
        self._search, self._fades = Search(self._source), may_fade(self._source)
        self._heading, has_grain = _heading(self._source)
        self._bend = _GRAIN_BEND if has_grain else _BEND
        self._atlas = atlas.parted_across_grain() if has_grain else atlas
        self._sites = self._atlas.sites
        self._usage = Usage(self._source, _REUSE / self._side, _ODDNESS / self._side, np.inf)
        self._is_bare = np.ones(len(self._sites), bool)
        self._ages = np.full(len(self._sites), np.inf)  # the first piece that came near
        self._count = 0

    def _place(self, seed: int, side: int) -> bool:
        factor, paint = self._factor, self._paint
        side = min(max(side, SMALLEST_SIDE), self._side)
        reach = side * factor / 2
        chart = self._atlas.chart(seed, reach, self._heading, self._bend / reach)
        shape = largest_shape(
            chart, self._is_bare[chart.sites], self._heading, side, factor, self._sites.spacing
        )
        window = Window.of(self._atlas, chart, self._heading, shape, factor)
        picture = window.picture(paint)
        quilt = window.quilt(picture, paint, self._source.describer)
        if not quilt.free.any():
            return False
        bends = not self._source.photo.is_crisp
        planner = Planner(self._search, self._usage, quilt, self._rng, bends=bends, finalists=6)
        if not planner.place((0, 0), shape):
            return False
        before = picture.planes.copy()
        taken = stitch_piece(picture, self._source, planner.pieces[0], bends, self._fades)
        window.put(paint, before, picture.planes, taken, quilt)
        self._count += 1
        self._note_progress(chart.sites)
        return True

    def _note_progress(self, touched: Array) -> None:
        counts = self._sites.counts[touched]
        is_filled = self._paint.is_filled[self._sites.texels_of(touched)]
        self._is_bare[touched] = ~np.logical_and.reduceat(is_filled, counts.cumsum() - counts)
        near = self._sites.neighbours[touched[~self._is_bare[touched]]].ravel()
        self._ages[near] = np.minimum(self._ages[near], self._count)

    def _seed_near(self, start: int) -> tuple[int, int]:
        """A bare site and a window's side, such that the window overlaps what is filled by its band."""
        sites, side = self._sites, self._side
        wanted = _DEPTH * side * self._factor
        is_reached, rings = ~self._is_bare, [np.array([start])]
        is_reached[start] = True
        for _ in range(math.ceil(1.6 * wanted / sites.spacing)):
            rings.append(sites.ring_around(rings[-1], is_reached))
        bare = np.concatenate(rings)
        shore = bare[~self._is_bare[sites.neighbours[bare]].all(1)]
        if not len(shore):
            return start, self._side
        tried = thinned(bare, 300)
        offsets = (
            sites.positions[:, tried, None] - sites.positions[:, None, np.append(start, thinned(shore, 150))]
        )
        distances = np.sqrt(dot(offsets, offsets))
        depths = distances.min(1)
        best = (np.minimum(depths, wanted) - 0.2 * distances[:, 0]).argmax()
        is_gap = depths.max() < 0.4 * wanted and not len(rings[-1])
        return int(tried[best]), int(side * _GAP_SHARE) if is_gap else side

    def _dab(self, chosen: Array, anchors: Array) -> None:
        """Bare texels of these sites get the photo, projected flat on each site's anchor."""
        sites, source = self._sites, self._source
        roots, owners = np.unique(anchors.repeat(sites.counts[chosen]), return_inverse=True)
        texels, frames = sites.texels_of(chosen), self._atlas.frames.take(roots[owners], 2)
        offsets = unfolded(
            sites.texels.positions[:, texels] - sites.positions[:, roots[owners]], frames[2], frames
        )
        fits = source.fits((min(8, *source.extent) // 2,) * 2)
        rows, columns = np.divmod(
            self._rng.choice(np.flatnonzero(fits if fits.any() else source.usable), len(roots)), fits.shape[1]
        )
        down, right = source.folded(
            offsets.conj() * self._heading + ((columns + 1j * rows) * self._factor)[owners]
        )
        values = sample_cubic(source.bordered, down + 2, right + 2)
        is_bare = ~self._paint.is_filled[texels]
        self._paint.values[:, texels[is_bare]] = self._paint.turned(values, np.array(self._heading))[
            :, is_bare
        ]
        self._paint.is_filled[texels], self._is_bare[chosen] = True, False

    def fill(self, is_wanted: Array, monitor: Monitor) -> None:
        parts = self._sites.parts
        if len(specks := np.flatnonzero(np.bincount(parts)[parts] <= _SPECK)):
            self._dab(specks, parts[specks])
        while len(left := np.flatnonzero(self._is_bare & is_wanted)):
            monitor.progress(1 - len(left) / np.count_nonzero(is_wanted))
            start = int(left[self._ages[left].argmin()])
            if self._ages[start] == np.inf:
                start = int(self._rng.choice(left))
            seed, side = self._seed_near(start)
            if not self._place(seed, side):
                self._place(seed, side // 2)
            if self._is_bare[seed]:
                self._dab(np.array([seed]), np.array([seed]))

    def mend(self, monitor: Monitor) -> None:
        sites, tries = self._sites, math.ceil(_MENDING * self._count)
        faults = sites.smoothed(sites.means(self._paint.seam_costs), 8)
        for done in range(tries):
            monitor.progress(done / tries)
            seed = int(faults.argmax())
            if faults[seed] <= 0:
                break
            side = int(_MENDING_SHARE * self._side)
            self._place(seed, side)
            offsets = sites.positions - sites.positions[:, seed, None]
            faults[dot(offsets, offsets) < (0.4 * max(side, SMALLEST_SIDE) * self._factor) ** 2] = 0


def cover_surface(
    atlas: Atlas,
    photo: Photo,
    normal: int | None,
    is_wanted: Array,
    side: int,
    rng: np.random.Generator,
    monitor: Monitor,
) -> Paint:
    """At least the sites that are wanted, with windows of up to `side` pixels."""
    paint = Paint.empty(len(photo.planes), len(atlas.sites.texels.pixels), normal)
    covering = _Covering(atlas, photo, paint, side, rng)
    covering.fill(is_wanted, monitor.part(0, 0.85))
    covering.mend(monitor.part(0.85, 1))
    return paint
