"""A TIFF encoder for 8 and 16 bits and floats.

Blender writes no floats, and declares any alpha premultiplied.
"""

import itertools
import struct
import zlib

import numpy as np

from ...core.arrays import Image
from ...core.errors import InputError
from ...core.parallel import parallel_map

_ROWS = 64
_SHORT, _LONG = 3, 4
_DEFLATE, _ASSOCIATED, _UNASSOCIATED, _WHOLE, _FLOAT = 8, 1, 2, 1, 3
_MOST_BYTES = 2**32 - 2**20  # offsets have 32 bits


def _directory(tags: dict[int, tuple[int, list[int]]], start: int) -> bytes:
    """`tags` have a type and values. Values that do not fit in their entry follow the directory."""
    entries, overflow = [], b""
    overflow_start = start + 6 + 12 * len(tags)
    for tag, (kind, values) in sorted(tags.items()):
        packed = struct.pack(f"<{len(values)}{'H' if kind == _SHORT else 'I'}", *values)
        if len(packed) > 4:
            place = struct.pack("<I", overflow_start + len(overflow))
            overflow += packed
            packed = place
        entries.append(struct.pack("<HHI4s", tag, kind, len(values), packed))
    return b"".join([struct.pack("<H", len(tags)), *entries, bytes(4), overflow])


def encode_tiff(image: Image, bits: int) -> bytes:
    """Floats have premultiplied alpha, and whole numbers straight alpha."""
    height, width, channels = image.shape

    def strip(top: int) -> bytes:
        rows = image[top : top + _ROWS]
        if bits < 32:
            rows = np.clip(rows, 0, 1) * (2**bits - 1) + 0.5
        return zlib.compress(rows.astype("<f4" if bits == 32 else f"<u{bits // 8}").tobytes(), 1)

    strips = parallel_map(strip, range(0, height, _ROWS))
    *offsets, end = itertools.accumulate(map(len, strips), initial=8)
    if end > _MOST_BYTES:
        raise InputError("A TIFF file holds at most 4 GB: write an .exr.")
    tags = {
        256: (_LONG, [width]),
        257: (_LONG, [height]),
        258: (_SHORT, [bits] * channels),
        259: (_SHORT, [_DEFLATE]),
        262: (_SHORT, [2 if channels > 2 else 1]),  # RGB or grey
        273: (_LONG, offsets),
        277: (_SHORT, [channels]),
        278: (_LONG, [_ROWS]),
        279: (_LONG, list(map(len, strips))),
        339: (_SHORT, [_FLOAT if bits == 32 else _WHOLE] * channels),
    }
    if channels in (2, 4):
        tags[338] = (_SHORT, [_ASSOCIATED if bits == 32 else _UNASSOCIATED])
    padding = bytes(end % 2)
    start = end + len(padding)
    return b"".join([b"II*\0", struct.pack("<I", start), *strips, padding, _directory(tags, start)])
