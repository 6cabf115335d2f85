"""A piece's pixels at full size. Most are copied, and only those that are bent are resampled."""

import numpy as np

from ...arrays import Array, Field, Planes
from ...parallel import for_each
from ...transforms.blocks import Enlarged
from ...transforms.masks import dilated
from ...transforms.warp import sample_cubic
from .pose import places
from .quilt import read
from .source import Source

_BLOCK = (40, 800)  # pixels that are resampled together, and stay in cache


def _is_beyond(source: Source, points: Field, margin: int) -> Array:
    """Of an edge at which the photo does not tile."""
    beyond = np.zeros(points.shape, bool)
    for place, length, wraps in zip(
        (points.imag, points.real), source.lead.shape, source.photo.wraps, strict=True
    ):
        if not wraps:
            beyond |= (place < 0) | (place > length - margin)
    return beyond


def _usual_move(moves: Field) -> complex:
    values, counts = np.unique(moves.ravel()[:: 1 + moves.size // 500], return_counts=True)
    return complex(np.rint(values[counts.argmax()]))


def sampled(source: Source, moves: Field, needed: Array) -> Planes:
    """`moves` and `needed` are coarse. What lies elsewhere is of no meaning."""
    factor, usual = source.factor, _usual_move(moves)
    shape = needed.shape[0] * factor, needed.shape[1] * factor
    new = read(source.photo.planes, (int(usual.imag), int(usual.real)), shape)
    is_other = dilated(moves != usual, 2) | _is_beyond(source, places(moves.shape) * factor + usual, factor)
    is_other &= needed
    if not is_other.any():
        return new
    shifts = [Enlarged(part, factor, shape) for part in (moves.imag, moves.real)]
    high, wide = (max(1, side // factor) for side in _BLOCK)
    bordered = source.bordered

    def sample_band(top: int) -> None:
        band = is_other[top : top + high]
        if not band.any():
            return
        rows = slice(top * factor, (top + len(band)) * factor)
        down, right = (one.rows(rows) for one in shifts)
        down += np.arange(rows.start, rows.stop, dtype=np.float32)[:, None]
        right += np.arange(shape[1], dtype=np.float32)
        for start, end in _runs(band.any(0), wide):
            columns = slice(start * factor, end * factor)
            there = source.folded_parts(down[:, columns].ravel(), right[:, columns].ravel())
            new[:, rows, columns] = sample_cubic(bordered, there[0] + 2, there[1] + 2).reshape(
                len(new), len(down), -1
            )

    for_each(sample_band, range(0, len(needed), high))
    return new


def _runs(mask: Array, longest: int) -> list[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
    return [(at, min(at + longest, end)) for start, end in edges for at in range(start, end, longest)]
