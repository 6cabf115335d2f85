"""The texels of a mesh, covered outward from one place (after Praun, Finkelstein and Hoppe 2000).

Each slot lies on a part of the mesh that is laid flat. That part is drawn from the texels, so a piece is
stitched as soon as it is planned.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from ....arrays import Array
from ....monitor import Monitor
from ....photo.features import DIRECTION
from ....photo.photo import Photo
from ...surface.charts import Atlas
from ...surface.frontier import Frontier
from ...surface.vectors import dot, unfolded
from ...surface.windows import SMALLEST_SIDE, Paint, Window, largest_shape
from .. import parameters as tuning
from ..blend import Composite
from ..cover import Cover, Slots
from ..planner import Prices
from ..slot import Piece, Quilt, Slot
from ..source import Source, largest_usable_window, plan_factor
from ..stitch import stitch_piece


def _heading(source: Source) -> tuple[complex, bool]:
    """Return the direction in the photo that is laid along the grain, and whether it has one at all."""
    real, imaginary = source.features[DIRECTION][:, source.usable]
    lines = -complex(real.mean(), imaginary.mean()) / (float(np.hypot(real, imaginary).mean()) + 0.05)
    pattern = source.photo.pattern
    if abs(lines) < tuning.mesh_clear_grain or (pattern and not pattern.is_planks):
        return -1j, pattern is not None
    heading = (lines / abs(lines)) ** 0.5
    return (-heading if heading.imag > 0 else heading), True


@dataclass
class _Surface:
    source: Source
    prices: Prices
    atlas: Atlas
    paint: Paint
    frontier: Frontier
    side: int  # of the usual window, in coarse pixels
    heading: complex
    bend: float
    rng: np.random.Generator
    _open: tuple[Window, Composite, Array] = field(init=False)  # the last slot's window, picture and sites

    def _slot_at(self, seed: int, side: int) -> Slots:
        factor, side = self.source.factor, min(max(side, SMALLEST_SIDE), self.side)
        reach = side * factor / 2
        chart = self.atlas.chart(seed, reach, self.heading, self.bend / reach)
        is_bare = self.frontier.is_bare[chart.sites]
        shape = largest_shape(chart, is_bare, self.heading, side, factor, self.atlas.sites.spacing)
        window = Window.of(self.atlas, chart, self.heading, shape, factor)
        picture = window.picture(self.paint)
        quilt = window.quilt(picture, self.paint, self.source)
        if quilt.free.any():
            self._open = window, picture, chart.sites
            yield Slot((0, 0), shape), quilt

    def _project_flat(self, chosen: Array, anchors: Array) -> None:
        """Lay a piece that is too small for a cut on the bare texels of these sites, flat on anchors."""
        sites, source, paint = self.atlas.sites, self.source, self.paint
        roots, owners = np.unique(anchors.repeat(sites.counts[chosen]), return_inverse=True)
        texels, frames = sites.texels_of(chosen), self.atlas.frames.take(roots[owners], 2)
        moves = sites.texels.positions[:, texels] - sites.positions[:, roots[owners]]
        offsets = unfolded(moves, frames[2], frames)
        fits = source.fits((min(8, *source.extent) // 2,) * 2)
        middles = self.rng.choice(np.flatnonzero(fits if fits.any() else source.usable), len(roots))
        rows, columns = np.divmod(middles, fits.shape[1])
        is_bare = ~paint.is_filled[texels]
        points = (offsets.conj() * self.heading + ((columns + 1j * rows) * source.factor)[owners])[is_bare]
        values = source.photo.sampler.at(points.imag, points.real)
        paint.values[:, texels[is_bare]] = paint.turned(values, np.array(self.heading))
        if paint.origins is not None:
            paint.origins[texels[is_bare]] = source.photo.trace(points)
        paint.is_filled[texels], self.frontier.is_bare[chosen] = True, False

    def filling_slots(self, monitor: Monitor) -> Slots:
        frontier, parts = self.frontier, self.atlas.sites.parts
        if len(specks := np.flatnonzero(np.bincount(parts)[parts] <= tuning.mesh_speck)):
            self._project_flat(specks, parts[specks])
        while (done := frontier.share_done) < 1:
            monitor.progress(done)
            seed, is_gap = frontier.next_seed(tuning.mesh_depth * self.side * self.source.factor, self.rng)
            side, count = int(self.side * tuning.mesh_gap_window) if is_gap else self.side, frontier.pieces
            yield from self._slot_at(seed, side)
            if frontier.pieces == count:
                yield from self._slot_at(seed, side // 2)
            if frontier.is_bare[seed]:
                self._project_flat(np.array([seed]), np.array([seed]))

    def mending_slots(self, monitor: Monitor) -> Slots:
        sites, (share, tries_per_piece) = self.atlas.sites, tuning.mesh_mending
        tries = math.ceil(tries_per_piece * self.frontier.pieces)
        side = max(int(share * self.side), SMALLEST_SIDE)
        faults = sites.smoothed(sites.means(self.paint.seam_costs), 8)
        for done in range(tries):
            monitor.progress(done / tries)
            seed = int(faults.argmax())
            if faults[seed] <= 0:
                break
            yield from self._slot_at(seed, side)
            offsets = sites.positions - sites.positions[:, seed, None]
            faults[dot(offsets, offsets) < (tuning.mesh_spared * side * self.source.factor) ** 2] = 0

    def add(self, piece: Piece, window: Quilt) -> None:
        chart, picture, sites = self._open
        before = picture.planes.copy()
        chart.put(self.paint, before, picture, stitch_piece(picture, self.source, piece), window)
        self.frontier.advance(sites, self.paint.is_filled)

    def faults(self) -> float:
        return float(self.paint.seam_costs.sum())

    def stitched(self, monitor: Monitor) -> Cover:
        return Cover(self.paint.values, self.paint.origins)


@dataclass(frozen=True)
class Mesh:
    """The result has a value for each texel."""

    atlas: Atlas
    is_wanted: Array  # At least these sites are covered.
    side: int  # of a window, in pixels, at most
    normal: int | None  # the channel of the normals' x

    def canvases(self, photo: Photo, rng: np.random.Generator, monitor: Monitor) -> list[_Surface]:
        side = min(self.side, int(tuning.mesh_photo_share * min(photo.shape)))
        side = min(largest_usable_window(photo.usable, (side, side)))
        source = Source.of(photo, plan_factor((int(tuning.mesh_plan_share * side),) * 2, photo.shape))
        side, (heading, has_grain) = side // source.factor, _heading(source)
        atlas = self.atlas.parted_across_grain() if has_grain else self.atlas
        paint = Paint.empty(photo, len(atlas.sites.texels.pixels), self.normal)
        prices = Prices(tuning.repair_reuse_price / side, tuning.oddity_price / side)
        frontier = Frontier.of(atlas.sites, self.is_wanted)
        bend = tuning.mesh_grain_bend if has_grain else tuning.mesh_bend
        return [_Surface(source, prices, atlas, paint, frontier, side, heading, bend, rng)]
