"""Joining a piece to what lies around it, so that no step shows along the cut.

A smooth correction makes the tones meet. Fibres also fade into each other along the grain, since their ends
would line up on any cut.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Field, Plane, Planes
from ...parallel import for_strips
from ...photo.features import Describer
from ...photo.grain import FIBROUS, grain_of
from ...transforms.blocks import Enlarged, any_in_block, padded_block_mean
from ...transforms.histogram import ramp
from ...transforms.masks import dilated, eroded, near_border
from ...transforms.membrane import membrane
from ...transforms.points import at_pixels
from ...transforms.smoothing import binomial_blur, blurred_along, broad_blur
from ...transforms.torus import Layers
from . import parameters as tuning
from .slot import Piece
from .source import Source

_FEATHER = np.outer([1, 4, 6, 4, 1], [1, 4, 6, 4, 1]).astype(np.float32) / 256


@dataclass(frozen=True)
class Composite(Layers):
    """The result at full size while pieces are sewn on to it, or a window on that. It is a torus."""

    planes: Planes
    filled: Array
    free: Array  # where pieces may go
    origins: Field | None = None  # of each pixel in the prepared photo, if they are recorded


def _depth(area: Array, steps: int) -> Plane:
    """Return a plane that rises from 0 at the border of an area to 1 within it."""
    depth = np.zeros(area.shape, np.float32)
    for _ in range(steps):
        area = eroded(area)
        depth += area
    return depth / np.float32(steps)


@dataclass(frozen=True)
class Fade:
    """A long fade along the grain, on the coarse grid."""

    share: Plane  # of the new piece
    fibrous: Plane  # how far the picture follows `share` instead of the cut

    @classmethod
    def plan(cls, source: Source, piece: Piece, filled: Array) -> "Fade":
        indices = source.indices(piece.points)
        leads = np.array([piece.old_lead, source.features[0].take(indices)])
        # What the stitch has left on pixels that the plan holds bare ends in a step, and must not show.
        has_old = ~any_in_block(~filled, source.factor) & piece.was_filled
        has_new = source.usable.take(indices)
        coherence, along = grain_of(leads, eroded(has_old & has_new, 3))
        streaked = ramp(coherence, *tuning.streaked)
        size = min(1.0, np.sqrt(piece.taken.size) / tuning.full_fade_side)
        cut = binomial_blur(piece.taken[None].astype(np.float32))
        share = binomial_blur(blurred_along(cut, along * streaked * np.float32(size), tuning.fade_strides)[0])
        room = max(2, round(tuning.fade_room * size))
        new = share * _depth(np.pad(has_new[1:-1, 1:-1], 1), room)
        old = (1 - new) * _depth(has_old, room)
        share = (new + np.float32(1e-4) * cut[0]) / (new + old + np.float32(1e-4))
        return cls(share, ramp(coherence, FIBROUS, tuning.fully_fibrous))

    @property
    def reach(self) -> Array:
        """The coarse pixels at which the piece shows."""
        return dilated(self.share > 1 / 256, 4)


def _gaps(window: Composite, new: Planes, pixels: Array) -> Array:
    return at_pixels(window.planes, pixels) - at_pixels(new, pixels)


def _light_share(gaps: Array, areas: Array, source: Source) -> float:
    """Return how much of the gaps looks like light: the same in all colours, and all over each area."""
    colors = source.photo.colors_in(gaps)
    sums, counts = np.bincount(areas, colors.mean(0)), np.bincount(areas)
    return float((sums**2 / np.maximum(counts, 1)).sum() / ((colors**2).mean(0).sum() + 1e-9))


def _trust(gaps: Array, source: Source) -> Array:
    """Return how surely each gap along the seam is a difference in tone, and not one of shapes."""
    clash = source.describer.lead(gaps) ** 2
    trust = 1 / (1 + clash / (tuning.clash_limit * np.median(clash) + np.float32(tuning.least_clash)))
    if source.photo.kinds:
        trust /= 1 + tuning.kind_distrust * (gaps[-source.photo.kinds :] ** 2).sum(0)
    return trust


def _meet_tone(
    window: Composite, new: Planes, seam: Array, joints: Plane, fade: Fade | None, source: Source
) -> None:
    """Add a smooth correction to the piece, so that it meets the old picture along the seam."""
    factor, shape = source.factor, window.free.shape
    (rows, columns), gaps = np.divmod(seam, shape[1]), _gaps(window, new, seam)
    side = tuning.tone_area * factor
    areas = rows // side * (shape[1] // side + 1) + columns // side
    light = float(np.interp(_light_share(gaps, areas, source), tuning.light_shares, (0, 1)))
    trust = np.maximum(_trust(gaps, source), light * (not source.photo.kinds))
    if source.has_stones:  # A joint parts two stones, which keep their own tones.
        trust *= 1 - tuning.joint_shield * joints[rows // factor, columns // factor]
    gaps *= np.minimum(trust / tuning.full_trust, 1)
    if fade:
        faded = fade.fibrous[rows // factor, columns // factor] * window.free.take(seam)
        gaps *= 1 - (1 - tuning.streak_tone) * faded
    light *= min(1, float(np.mean(source.describer.lead(gaps) ** 2)) / tuning.wide_gap) ** 2
    reach = tuning.tone_reach + light * (tuning.rim_tone_reach - tuning.tone_reach)
    if not window.free.take(seam).all():
        reach = tuning.foreign_tone_reach if source.is_foreign else tuning.rim_tone_reach
    pitch = max(2, round(tuning.tone_pitch * factor))
    correction = membrane(rows, columns, gaps, trust, shape, pitch, reach * max(factor, 2) / pitch)
    tone = Enlarged(correction, pitch, shape)
    for_strips(lambda strip: np.add(new[:, strip], tone.rows(strip), out=new[:, strip]), *shape)


def _meet_rim(window: Composite, new: Planes, rim: Array) -> None:
    """Lead the piece into pixels that must not change, where no cut or fade can hide its edge."""
    sums = np.zeros((len(new) + 1, *window.free.shape), np.float32)
    sums.reshape(len(sums), -1)[:, rim] = [*_gaps(window, new, rim), np.ones(len(rim))]
    sums = binomial_blur(binomial_blur(binomial_blur(sums)), 2)
    new += sums[:-1] / np.maximum(sums[-1], np.float32(tuning.rim_density))


def _feathered(mask: Array, pixels: Array) -> Array:
    """Return a mask's values at these flat pixel numbers, after a blur over five pixels."""
    (height, width), steps = mask.shape, np.arange(-2, 3)[:, None]
    rows, columns = np.divmod(pixels, width)
    starts, columns = (rows + steps).clip(0, height - 1) * width, (columns + steps).clip(0, width - 1)
    return np.einsum("abn,ab->n", mask.take(starts[:, None] + columns).astype(np.float32), _FEATHER)


def _fade_in(window: Composite, new: Planes, cut: Plane, fade: Fade, describer: Describer) -> None:
    """Mix the piece in by the fade where there are fibres, and give back the contrast that mixing loses."""
    factor, shape = describer.factor, cut.shape
    has_old = ~any_in_block(~window.filled, factor)
    coarse_old, coarse_new = padded_block_mean(window.planes, factor), padded_block_mean(new, factor)
    faded = np.where(has_old, coarse_old + (coarse_new - coarse_old) * fade.share, coarse_new)
    mean = broad_blur(faded, tuning.contrast_width)
    gaps = describer.lead(new[:, ::factor, ::factor] - window.planes[:, ::factor, ::factor])
    gap_power, variance = broad_blur(np.array([gaps**2 * has_old, describer.lead(faded - mean) ** 2]), 3)
    unrelated = np.minimum(gap_power / (variance + np.float32(tuning.least_clash)) / tuning.unrelated_gap, 1)
    controls = Enlarged(np.array([fade.share, fade.fibrous, fade.fibrous * unrelated]), factor, shape)
    means = Enlarged(mean, factor, shape)

    def fade_strip(rows: slice) -> None:
        wide, fibrous, restored = controls.rows(rows)
        share = cut[rows] + (wide - cut[rows]) * fibrous * (window.filled[rows] & window.free[rows])
        mixed = window.planes[:, rows] + (new[:, rows] - window.planes[:, rows]) * share
        lost_contrast = 1 / np.sqrt(share**2 + (1 - share) ** 2) - 1
        window.planes[:, rows] = mixed + (mixed - means.rows(rows)) * (lost_contrast * restored)

    for_strips(fade_strip, *shape)


def blend(
    window: Composite, new: Planes, taken: Array, joints: Plane, fade: Fade | None, source: Source
) -> None:
    """Put the taken pixels of a piece into the window. `joints` are those of both, on the coarse grid."""
    seam = near_border(taken, 2)
    seam = seam[window.filled.take(seam)]
    if source.photo.is_crisp or not len(seam):
        np.copyto(window.planes, new, where=taken)
        return
    _meet_tone(window, new, seam, joints, fade, source)
    if len(rim := seam[~window.free.take(seam)]):
        _meet_rim(window, new, rim)
    seam = seam[window.free.take(seam)]
    shares = _feathered(taken | ~window.free, seam)
    if fade:
        cut = taken.astype(np.float32)
        cut.put(seam, shares)
        _fade_in(window, new, cut, fade, source.describer)
        return
    feathered = at_pixels(new, seam) + _gaps(window, new, seam) * (1 - shares)
    np.copyto(window.planes, new, where=taken)
    window.planes.reshape(len(new), -1)[:, seam] = feathered
