"""Sewing a planned piece on to the result at full size."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Field, Plane, Planes
from ...parallel import for_strips
from ...transforms.alignment import Alignment, sector_probes
from ...transforms.blocks import Enlarged, any_in_block, enlarged
from ...transforms.masks import dilated, near_border
from ...transforms.outline import band_around, cheapest_path, filled_polygon
from ...transforms.points import at_pixels, nearest, places
from ...transforms.smoothing import binomial_blur, broad_blur
from ...transforms.torus import Corner, read
from . import parameters as tuning
from .blend import Composite, Fade, blend
from .slot import Piece
from .source import Source

_MARGIN = 2  # pixels along a window's edge that stay as they are, so that the seam can be feathered


def sample_piece(source: Source, moves: Field, needed: Array) -> Planes:
    """Return a piece's pixels wherever they are needed, given a move for each coarse pixel.

    Most pixels move alike and are copied. Only those that are bent, or lie beyond the photo, are resampled.
    """
    photo, factor = source.photo, source.factor
    shape = needed.shape[0] * factor, needed.shape[1] * factor
    values, counts = np.unique(moves.ravel()[:: 1 + moves.size // 500], return_counts=True)
    usual = complex(np.rint(values[counts.argmax()]))
    new = read(photo.planes, (int(usual.imag), int(usual.real)), shape)
    is_resampled, starts = dilated(moves != usual, 2), places(moves.shape) * factor + usual
    for start, length, wraps in zip((starts.imag, starts.real), photo.shape, photo.wraps, strict=True):
        if not wraps:
            is_resampled |= (start < 0) | (start > length - factor)
    is_resampled &= needed
    if not is_resampled.any():
        return new
    shifts, mask = Enlarged(moves, factor, shape), is_resampled.repeat(factor, 1).repeat(factor, 0)

    def sample_strip(strip: slice) -> None:
        rows, columns = np.divmod(np.flatnonzero(mask[strip]), shape[1])
        moved = shifts.rows(strip)[mask[strip]]
        down = moved.imag + (rows + strip.start).astype(np.float32)
        right = moved.real + columns.astype(np.float32)
        for plane, values in zip(new[:, strip], photo.sampler.at(down, right), strict=True):
            plane[mask[strip]] = values

    for_strips(sample_strip, *shape)
    return new


def _aligned(source: Source, window: Composite, taken: Array, moves: Field, may_bend: bool) -> Field:
    """Return the coarse moves, corrected so that the finest detail meets too."""
    factor, shape, pattern = source.factor, taken.shape, source.photo.pattern
    seam = near_border(taken, 4)
    seam = seam[window.filled.take(seam)]
    count, reach = len(seam) // (8 * tuning.bend_sector), int(tuning.bend_reach * factor) + 2
    if not count or min(source.lead.shape) <= 4 * reach:
        return moves
    rows, columns = np.divmod(sector_probes(seam, shape, count), shape[1])
    here = (columns + 1j * rows).astype(np.complex64)
    there = source.photo.sampler.folded(here + Enlarged(moves, factor, shape).at(rows, columns))
    wanted = source.describer.lead(window.planes[:, rows, columns])
    alignment = Alignment.of(wanted, here, source.lead, there, reach)
    unit, tried = float(alignment.costs.mean()), alignment.moves
    if pattern:
        off_pattern = tried.imag**2 * bool(pattern.cell[0]) + tried.real**2 * bool(pattern.cell[1])
        alignment = alignment.with_penalty(tuning.pattern_pull * unit * off_pattern)
    shift, unit = alignment.best_shift(), float(alignment.costs.mean())
    most_cost = alignment.mean_cost(shift) - tuning.least_bend_gain * unit
    if not may_bend or count < tuning.fewest_sectors or alignment.costs.min((1, 2)).mean() >= most_cost:
        return moves + shift
    pulled = alignment.with_penalty(tuning.bend_pull * unit * np.abs(tried - shift))
    steps = pulled.smoothest_moves(tuning.bend_stiffness * unit)
    if alignment.mean_cost(steps) >= most_cost:
        return moves + shift
    bend = alignment.spread(steps - shift, shape, tuning.bend_sector)
    return moves + shift + enlarged(bend, tuning.bend_sector / factor, moves.shape)


def _drop_outward(values: Array) -> Array:
    """Return how far the three steps inside each step of a band stand above the three outside it."""
    padded = np.pad(values, ((0, 0), (3, 3)), "edge")
    means = (padded[:, :-2] + padded[:, 1:-1] + padded[:, 2:]) / 3
    return means[:, :-4] - means[:, 4:]


def _fine_cut(source: Source, window: Composite, new: Planes, outline: Field) -> Array:
    """Return the pixels within the outline, once it has moved to where the two pictures agree best."""
    describer, pattern, (height, width) = source.describer, source.photo.pattern, window.filled.shape
    reach = tuning.joint_reach if source.has_stones else tuning.fine_reach
    band = band_around(outline, int(reach * source.factor + 1))
    rows, columns = nearest(band)
    pixels = rows.clip(0, height - 1) * width + columns.clip(0, width - 1)
    old_band, new_band = at_pixels(window.planes, pixels), at_pixels(new, pixels)
    known = window.filled.take(pixels)
    old_lead, new_lead = describer.lead(old_band), describer.lead(new_band)
    gaps = (old_lead - new_lead) * known
    gaps -= tuning.fine_tone_ignored * broad_blur(gaps, tuning.fine_tone_width)
    slopes = np.gradient(old_lead, axis=1) ** 2 + np.gradient(new_lead, axis=1) ** 2
    discount = slopes * (source.factor**1.5 / tuning.edge_slope)
    if not pattern or not pattern.basis:  # On a lattice both have the same joints, and a cut belongs in them.
        kept_joints = np.maximum(_drop_outward(describer.joint_grey(new_band)), 0)
        kept_joints += np.maximum(-_drop_outward(describer.joint_grey(old_band)), 0) * known
        discount += tuning.fine_joint_discount * kept_joints**2
    costs = (binomial_blur(gaps**2) + tuning.fine_length_cost) / (1 + discount)
    to_edge = np.minimum(np.minimum(rows, height - 1 - rows), np.minimum(columns, width - 1 - columns))
    costs += tuning.straight_cut_cost * ((to_edge < _MARGIN) | ~known)
    inside = filled_polygon(band[np.arange(len(band)), cheapest_path(costs)], (height, width))
    return np.pad(inside[_MARGIN:-_MARGIN, _MARGIN:-_MARGIN], _MARGIN)


def _keep_old_at_strays(source: Source, window: Composite, new: Planes, moves: Field, needed: Array) -> None:
    """Put the old picture's pixels in place of any strays that a piece shows where it is needed."""
    factor, shape = source.factor, window.filled.shape
    middles = (places(moves.shape) + np.complex64(0.5 + 0.5j)) * factor + moves
    rows, columns = nearest(source.photo.sampler.folded(middles) / factor)
    is_near = needed & source.near_strays[rows % source.extent[0], columns % source.extent[1]]
    if not is_near.any():
        return
    pixels = np.flatnonzero(is_near.repeat(factor, 1).repeat(factor, 0) & window.filled)
    rows, columns = np.divmod(pixels, shape[1])
    here = (columns + 1j * rows).astype(np.complex64)
    strays = pixels[source.photo.is_stray(here + Enlarged(moves, factor, shape).at(rows, columns))]
    new.reshape(len(new), -1)[:, strays] = at_pixels(window.planes, strays)


def stitch_piece(composite: Composite, source: Source, piece: Piece) -> Array:
    """Sew a piece on, and return the pixels of its window that it took."""
    factor = source.factor
    corner = piece.corner[0] * factor, piece.corner[1] * factor
    shape = piece.taken.shape[0] * factor, piece.taken.shape[1] * factor
    window = composite.window(corner, shape)
    allowed = window.free & ~source.shows_strays(piece.points)
    # Bare pixels all take the piece. Those beyond its outline are still bare in the plan, and get another.
    bare = allowed & ~window.filled
    outline = piece.outline * factor + np.complex64((factor - 1) / 2 * (1 + 1j))
    taken = (filled_polygon(outline, shape) & allowed) | bare
    # Rounding keeps whole pixels whole, and those need no resampling.
    moves = np.round((piece.points - places(piece.taken.shape)) * factor, 2)
    moves = _aligned(source, window, taken, moves, piece.may_bend)

    cut_reach = 2 + -(-4 // factor)  # coarse pixels that the fine cut and the feathering read
    needed = dilated(piece.taken | any_in_block(bare, factor), cut_reach)
    fade = Fade.plan(source, piece, window.filled) if source.may_fade and window.filled.any() else None
    if fade:
        needed |= fade.reach
    new, photo = sample_piece(source, moves, needed), source.photo
    if not photo.usable.all():  # Aligning moves a piece a little, and feathering reads beyond its cut.
        _keep_old_at_strays(source, window, new, moves, needed)
    if (window.filled & window.free).any() and factor > 1:
        taken = (_fine_cut(source, window, new, outline) & allowed) | bare
    blend(window, new, taken, piece.joints, fade, source)
    window.filled[...] |= taken
    if window.origins is not None:
        window.origins[taken] = source.photo.trace((places(shape) + enlarged(moves, factor, shape))[taken])
    composite.put(corner, window)
    return taken


@dataclass(frozen=True)
class Inlay:
    """A piece that was planned at full size, with the share that it has of each pixel."""

    corner: Corner
    points: Field  # where each pixel comes from
    share: Plane

    @property
    def transposed(self) -> "Inlay":
        return Inlay(self.corner[::-1], 1j * self.points.T.conj(), self.share.T)


def stitch_inlay(composite: Composite, source: Source, inlay: Inlay) -> None:
    window = composite.window(inlay.corner, inlay.points.shape)
    new = source.photo.sampler.at(inlay.points.imag, inlay.points.real)
    window.planes[...] += (new - window.planes) * inlay.share
    if window.origins is not None:
        np.copyto(window.origins, source.photo.trace(inlay.points), where=inlay.share > 0.5)
    composite.put(inlay.corner, window)
