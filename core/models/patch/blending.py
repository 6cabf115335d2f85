"""Joining a piece to what lies around it, with no step in tone."""

import numpy as np

from ...arrays import Array, Plane, Planes
from ...parallel import for_strips
from ...transforms.blocks import Enlarged, enlarged, padded_block_mean
from ...transforms.masks import dilated, near_border
from ...transforms.membrane import membrane
from ...transforms.smoothing import binomial_blur, broad_blur
from .composite import Composite
from .fading import Fade
from .features import Describer
from .source import Source

# Coarse pixels from a seam, at which a correction of tone has halved.
_TONE_REACH, _RIM_REACH, _FOREIGN_REACH = 5, 20, 1
_NATURAL_EDGE = 4  # times the usual squared slope
_OTHER_KIND = 60
_RIM_DENSITY = 0.36  # what the blur leaves of a rim two pixels wide, just inside it


def _at(planes: Planes, pixels: Array) -> Array:
    return planes.reshape(len(planes), -1).take(pixels, 1)


def _gaps(window: Composite, new: Planes, pixels: Array) -> Array:
    return _at(window.planes, pixels) - _at(new, pixels)


def _squared_slopes(planes: Planes, pixels: Array, describer: Describer) -> Array:
    flat, steps = planes.reshape(len(planes), -1), np.array([[1], [planes.shape[2]]])
    ahead, behind = (describer.lead(flat.take(pixels + sign * steps, 1, mode="clip")) for sign in (1, -1))
    return ((ahead - behind) ** 2).sum(0)


def _tone(
    window: Composite, new: Planes, seam: Array, fade: Fade | None, source: Source, reach: float
) -> Enlarged:
    """What to add to the piece, so that it meets the old picture. Shapes that clash count little."""
    describer, factor, shape = source.describer, source.factor, window.free.shape
    rows, columns = np.divmod(seam, shape[1])
    gaps = _gaps(window, new, seam)
    clash = describer.lead(gaps) ** 2
    # On an edge of either picture, a difference in tone is natural.
    edges = (
        _squared_slopes(window.planes, seam, describer) + _squared_slopes(new, seam, describer)
    ) / describer.slope**2
    trust = 1 / (1 + clash / (4 * np.median(clash) + np.float32(0.01))) / (1 + edges / _NATURAL_EDGE)
    if describer.joints:  # a joint that meets a stone is no difference in tone
        trust /= 1 + 8 * np.maximum(np.abs(describer.joint_grey(gaps)) - 0.7, 0) ** 2
    if source.photo.kinds:  # nor is another kind of surface
        trust /= 1 + _OTHER_KIND * (gaps[-source.photo.kinds :] ** 2).sum(0)
    gaps *= np.minimum(1.7 * trust, 1)
    if fade:  # a fade deals with streaks, which the membrane would smear
        gaps *= 1 - 0.5 * fade.streaked[rows // factor, columns // factor] * window.free.take(seam)
    pitch = max(2, round(0.8 * factor))
    reach *= max(factor, 2) / pitch
    return Enlarged(membrane(rows, columns, gaps, trust, shape, pitch, reach), pitch, shape)


def _meet_rim(window: Composite, new: Planes, seam: Array, fade: Fade | None, source: Source) -> None:
    """Lead the piece into pixels that must not change, where no cut or fade can hide its edge."""
    factor, shape, is_foreign = source.factor, window.free.shape, source.photo.is_foreign
    rim = seam[~window.free.take(seam)]
    if fade and not is_foreign:
        rows, columns = np.divmod(rim, shape[1])
        new += enlarged(
            fade.carried_on(rows // factor, columns // factor, _gaps(window, new, rim)), factor, shape
        )
    new += _tone(window, new, seam, fade, source, _FOREIGN_REACH if is_foreign else _RIM_REACH).rows(
        slice(None)
    )
    sums = np.zeros((len(new) + 1, *shape), np.float32)
    sums.reshape(len(sums), -1)[:, rim] = [*_gaps(window, new, rim), np.ones(len(rim))]
    sums = binomial_blur(binomial_blur(binomial_blur(sums)), 2)
    new += sums[:-1] / np.maximum(sums[-1], np.float32(_RIM_DENSITY))


def _feathered(taken: Array) -> Array:
    """Out of 256, after a binomial blur of five pixels."""
    share = np.pad(taken, 2, "edge").astype(np.uint16)
    for _ in range(4):
        share = share[1:] + share[:-1]
        share = share[:, 1:] + share[:, :-1]
    return share


def _lost_contrast(share: Plane) -> Plane:
    """The gain, less 1, that gives a mix of two unrelated pictures their contrast back."""
    return 1 / np.sqrt(share**2 + (1 - share) ** 2) - 1


class _FullFade:
    """A fade at full size. It gives back the contrast that averaging two pictures loses."""

    def __init__(self, fade: Fade, window: Composite, new: Planes, describer: Describer) -> None:
        factor, shape = describer.factor, window.filled.shape
        filled = padded_block_mean(window.filled.astype(np.float32), factor) > 0.99
        coarse_old, coarse_new = padded_block_mean(window.planes, factor), padded_block_mean(new, factor)
        faded = np.where(filled, coarse_old + (coarse_new - coarse_old) * fade.share, coarse_new)
        mean = broad_blur(faded, 5)
        gaps = describer.lead(new[:, ::factor, ::factor] - window.planes[:, ::factor, ::factor])
        unlike = broad_blur(gaps**2 * filled, 3) / (
            broad_blur(describer.lead(faded - mean) ** 2, 3) + np.float32(0.01)
        )
        unlike = np.minimum(unlike / 2.5, 1)  # a piece that matches the old one loses nothing
        restored = fade.streaks(faded - mean) * (_lost_contrast(fade.share) * unlike * (1 - fade.fibrous))
        self._controls = Enlarged(np.array([fade.share, fade.fibrous, fade.fibrous * unlike]), factor, shape)
        self._streaks = Enlarged(fade.streaks((coarse_new - coarse_old) * filled), factor, shape)
        self._mean, self._restored = Enlarged(mean, factor, shape), Enlarged(restored, factor, shape)

    def blended(self, old: Planes, new: Planes, cut: Plane, overlap: Array, rows: slice) -> Planes:
        wide, fibrous, restored = self._controls.rows(rows)
        toward_wide = (wide - cut) * overlap
        share = cut + fibrous * toward_wide
        blended = old + (new - old) * share
        blended += self._streaks.rows(rows) * ((1 - fibrous) * toward_wide)
        blended += (blended - self._mean.rows(rows)) * (_lost_contrast(share) * restored)
        return blended + self._restored.rows(rows) * overlap


def _fade_in(window: Composite, new: Planes, taken: Array, tone: Enlarged | None, fade: _FullFade) -> None:
    feathered = np.where(dilated(taken, 3), _feathered(taken | ~window.free), 0)

    def blend_strip(rows: slice) -> None:
        overlap = window.filled[rows] & window.free[rows]
        share = np.where(overlap, feathered[rows] * np.float32(1 / 256), window.free[rows]).astype(np.float32)
        toned = new[:, rows] + tone.rows(rows) if tone else new[:, rows]
        window.planes[:, rows] = fade.blended(window.planes[:, rows], toned, share, overlap, rows)

    for_strips(blend_strip, *taken.shape)


def _feathered_at(mask: Array, pixels: Array) -> Array:
    """As `_feathered`, from 0 to 1."""
    (height, width), steps = mask.shape, np.arange(-2, 3)[:, None]
    rows, columns = np.divmod(pixels, width)
    starts, columns = (rows + steps).clip(0, height - 1) * width, (columns + steps).clip(0, width - 1)
    weights = np.array([1, 4, 6, 4, 1], np.float32) / 16
    return np.einsum(
        "abn,ab->n", mask.take(starts[:, None] + columns).astype(np.float32), np.outer(weights, weights)
    )


def _cut_in(window: Composite, new: Planes, taken: Array, tone: Enlarged | None, seam: Array) -> None:
    seam = seam[window.free.take(seam)]
    rows, columns = np.divmod(seam, taken.shape[1])
    old, toned = _at(window.planes, seam), _at(new, seam)
    if tone:
        toned += tone.at(rows, columns)

    def copy_strip(strip: slice) -> None:
        if tone:
            new[:, strip] += tone.rows(strip)
        np.copyto(window.planes[:, strip], new[:, strip], where=taken[strip])

    for_strips(copy_strip, *taken.shape)
    feathered = old + (toned - old) * _feathered_at(taken | ~window.free, seam)
    for plane, values in zip(window.planes, feathered, strict=True):
        plane.put(seam, values)


def blend(window: Composite, new: Planes, taken: Array, fade: Fade | None, source: Source) -> None:
    """Put the `taken` pixels of a piece into the window."""
    seam = near_border(taken, 2)
    seam, tone = seam[window.filled.take(seam)], None
    if not window.free.take(seam).all():
        _meet_rim(window, new, seam, fade, source)
    elif len(seam):
        tone = _tone(window, new, seam, fade, source, _TONE_REACH)
    if fade:
        _fade_in(window, new, taken, tone, _FullFade(fade, window, new, source.describer))
    else:
        _cut_in(window, new, taken, tone, seam)
