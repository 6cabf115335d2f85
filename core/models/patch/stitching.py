"""Sewing planned pieces together at full size."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Array, Field, Planes, Shape
from ...monitor import Monitor
from ...transforms.blocks import Enlarged, any_in_block, enlarged
from ...transforms.masks import dilated, eroded, near_border
from ...transforms.smoothing import binomial_blur, broad_blur
from . import alignment
from .blending import blend
from .composite import Composite
from .fading import Fade, has_grain
from .outline import band_around, cheapest_path, filled_polygon
from .pattern import Pattern
from .pose import nearest, places
from .quilt import read, write
from .sampling import sampled
from .slot import Piece
from .source import Source

_SECTOR = 28  # pixels of seam for each point that is moved
_STIFFNESS, _PULL = 30, 0.04
_PATTERN_PULL = 0.04
_WORTH_BENDING = 0.17  # of the mean mismatch; chance alone gains less, and resampling costs time
_EDGE, _JOINT, _LENGTH = 0.06, 250, 0.02  # as for the planned cut
_ON_STONE = 0.25  # added where a cut leaves a plain joint


def _across_pattern(pattern: Pattern, reach: int) -> Array:
    """For each move, the square of how far it takes a piece off the pattern."""
    steps = np.arange(-reach, reach + 1, dtype=np.float32) ** 2
    return steps[:, None] * bool(pattern.cell[0]) + steps * bool(pattern.cell[1])


def _aligned(source: Source, window: Composite, taken: Array, moves: Field, bends: bool) -> Field:
    """The coarse field of moves, corrected so that the finest detail meets too."""
    factor, shape = source.factor, taken.shape
    seam = near_border(taken, 4)
    seam = seam[window.filled.take(seam)]
    count, reach = len(seam) // (8 * _SECTOR), factor // 2 + 2
    if not count or min(source.lead.shape) <= 4 * reach:
        return moves
    probes = alignment.sectors(seam, shape, count)
    rows, columns = np.divmod(probes, shape[1])
    here = (columns + 1j * rows).astype(np.complex64)
    there = source.folded(here + Enlarged(moves, factor, shape).at(rows, columns))
    wanted = source.describer.lead(window.planes[:, rows, columns])
    costs = alignment.mismatches(wanted[None], source.lead[None], *nearest(there[1] + 1j * there[0]), reach)
    if source.photo.pattern:  # it is in phase already, and its lines must stay straight
        costs += _PATTERN_PULL * costs.mean() * _across_pattern(source.photo.pattern, reach)
    rigid = alignment.best_move(costs)
    if count < 4 or not bends:
        return moves + rigid
    costs /= costs.mean() + np.float32(1e-9)
    straight = alignment.cost_of(costs, np.full(count, rigid))
    if straight - costs.min((1, 2)).mean() < _WORTH_BENDING:
        return moves + rigid
    centres = here.mean(1)
    steps = alignment.smoothest_moves(costs + _PULL * alignment.move_sizes(reach, rigid), centres, _STIFFNESS)
    if straight - alignment.cost_of(costs, steps) < _WORTH_BENDING:
        return moves + rigid
    bend = alignment.spread_moves(centres, steps - rigid, shape, _SECTOR)
    return moves + rigid + enlarged(bend, _SECTOR / factor, moves.shape)


def _beside(values: Array, side: int) -> Array:
    """The mean of the three steps inside each step of a band, or with `side` -1 outside it."""
    padded = np.pad(values[:, ::side], ((0, 0), (3, 0)), "edge")
    return ((padded[:, :-3] + padded[:, 1:-2] + padded[:, 2:-1]) / 3)[:, ::side]


def _on_stone(grey: Array) -> Array:
    """0 at the bottom of a joint that crosses a band, and 1 well above it or where there is none."""
    grey = binomial_blur(grey)
    depths = grey.max(1, keepdims=True) - grey
    return 1 - depths / np.maximum(depths.max(1, keepdims=True), np.float32(1.5))


def _fine_cut(source: Source, window: Composite, new: Planes, outline: Field) -> Array:
    """The pixels within the outline, once it has moved to where the two pictures agree best."""
    height, width = window.filled.shape
    band = band_around(outline, int(1.3 * source.factor + 1))
    rows, columns = nearest(band)
    near_edge = (rows < 2) | (columns < 2) | (rows >= height - 2) | (columns >= width - 2)
    pixels = rows.clip(0, height - 1) * width + columns.clip(0, width - 1)
    bands = [part.reshape(len(part), -1).take(pixels, 1) for part in (window.planes, new)]
    before, after = map(source.describer.lead, bands)
    known = window.filled.take(pixels)
    gaps = (before - after) * known
    gaps -= 0.7 * broad_blur(gaps, 8)  # blending evens out tone
    edges = np.gradient(before, axis=1) ** 2 + np.gradient(after, axis=1) ** 2
    sign = source.describer.joint_sign
    joints = np.maximum(sign * (_beside(after, 1) - _beside(after, -1)), 0)
    joints += np.maximum(sign * (_beside(before, -1) - _beside(before, 1)), 0) * known
    if source.photo.pattern and source.photo.pattern.basis:
        joints *= 0  # both pictures have the same ones, so a cut belongs in them and not beside them
    costs = (binomial_blur(gaps**2) + _LENGTH) / (
        1 + edges * (source.factor**1.5 / _EDGE) + _JOINT * joints**2
    )
    if source.describer.joints:
        on_old, on_new = (_on_stone(source.describer.joint_grey(band)) for band in bands)
        costs += _ON_STONE * (on_old + on_new + 2 * on_old * on_new)
    costs += 0.3 * near_edge + 0.5 * ~known
    inside = filled_polygon(band[np.arange(len(band)), cheapest_path(costs)], (height, width))
    return np.pad(inside[2:-2, 2:-2], 2)


def _cut_reach(factor: int) -> int:
    """Coarse pixels on each side of a planned cut that stitching reads."""
    return 2 + -(-4 // factor)


def stitch_piece(
    composite: Composite, source: Source, piece: Piece, bends: bool, fades: bool, lasting: Array | None = None
) -> Array:
    """Returns the pixels of its window that it took. Those that are not `lasting` need not be right."""
    factor = source.factor
    corner = piece.corner[0] * factor, piece.corner[1] * factor
    shape = piece.taken.shape[0] * factor, piece.taken.shape[1] * factor
    window = Composite(
        *(read(values, corner, shape) for values in (composite.planes, composite.filled, composite.free))
    )
    # Bare pixels all take the piece. Those beyond its outline are still bare in the plan, and get another.
    bare = window.free & ~window.filled
    outline = piece.outline * factor + np.complex64((factor - 1) / 2 * (1 + 1j))
    planned = (filled_polygon(outline, shape) & window.free) | bare
    # Rounding keeps whole pixels whole, and those need no resampling.
    moves = np.round((piece.points - places(piece.taken.shape)) * factor, 2)
    moves = _aligned(source, window, planned, moves, bends)

    fade, needed = None, dilated(piece.taken | any_in_block(bare, factor), _cut_reach(factor))
    if lasting is not None:
        needed &= lasting
    if fades and window.filled.any():
        indices = source.indices(piece.points)
        leads = np.array([piece.old_lead, source.features[0].take(indices)])
        mirrored = source.is_usable_folded(piece.points * factor)
        old_valid = ~any_in_block(~window.filled, factor)
        fade = Fade.plan(leads, piece.taken, old_valid, source.usable.take(indices), mirrored)
        needed |= dilated(fade.share > 0.004, 4)
    new = sampled(source, moves, needed)
    if (window.filled & window.free).any() and factor > 1:
        planned = (_fine_cut(source, window, new, outline) & window.free) | bare
    if source.photo.is_crisp or not window.filled.any():
        np.copyto(window.planes, new, where=planned)
    else:
        blend(window, new, planned, fade, source)
    write(composite.planes, corner, window.planes)
    write(composite.filled, corner, window.filled | window.free)
    return planned


def may_fade(source: Source) -> bool:
    pattern = source.photo.pattern
    has_cells = bool(pattern and not pattern.is_planks)  # a fade would leave ghosts of their ends
    return not source.photo.is_crisp and not has_cells and has_grain(source.features[0], source.usable)


def _lasting_parts(pieces: Sequence[Piece], shape: Shape, factor: int) -> list[Array]:
    """Of each piece's window, the coarse pixels that show in the end or that some cut reads."""
    # One more, as the coarse torus may be longer than the tile by part of a pixel.
    lasting, reach = np.ones([-(-side // factor) for side in shape], bool), _cut_reach(factor) + 1
    parts = []
    for piece in reversed(pieces):
        taken, inner = np.pad(piece.taken, reach), slice(reach, -reach)
        corner, hidden = (piece.corner[0] - reach, piece.corner[1] - reach), eroded(taken, reach)
        around = read(lasting, corner, taken.shape) | (dilated(taken, reach) & ~hidden)
        parts.append(around[inner, inner])
        write(lasting, corner, around & ~hidden)
    return parts[::-1]


def stitch(
    composite: Composite, source: Source, pieces: Sequence[Piece], bends: bool, monitor: Monitor
) -> None:
    fades = may_fade(source)
    lasting = _lasting_parts(pieces, composite.free.shape, source.factor)
    for done, (piece, part) in enumerate(zip(pieces, lasting, strict=True), 1):
        stitch_piece(composite, source, piece, bends, fades, None if fades else part)
        monitor.progress(done / len(pieces))
