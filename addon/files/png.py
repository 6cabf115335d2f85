"""A PNG encoder for 8 and 16 bits."""

import struct
import zlib

import numpy as np

from ...core.arrays import Image
from ...core.parallel import strips

_COLOR_TYPES = {1: 0, 2: 4, 3: 2, 4: 6}
_FILTER_UP = 2


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(data, zlib.crc32(kind)))


def encode_png(image: Image, bits: int, recipe: str = "") -> bytes:
    height, width, channels = image.shape
    header = struct.pack(">IIBBBBB", width, height, bits, _COLOR_TYPES[channels], 0, 0, 0)
    chunks = [b"\x89PNG\r\n\x1a\n", _chunk(b"IHDR", header)]
    if recipe:
        chunks.append(_chunk(b"tEXt", b"texloom\0" + recipe.encode("ascii")))

    # Textures hold few repeats, so searching for them costs time and saves little.
    compressor = zlib.compressobj(1, strategy=zlib.Z_RLE)
    above = np.zeros((1, width * channels * bits // 8), np.uint8)
    for rows in strips(height, width):
        levels = np.clip(image[rows], 0, 1) * (2**bits - 1) + 0.5
        raw = levels.astype(f">u{bits // 8}", order="C").view(np.uint8).reshape(len(levels), -1)
        lines = np.pad(np.diff(raw, axis=0, prepend=above), ((0, 0), (1, 0)), constant_values=_FILTER_UP)
        above = raw[-1:]
        if data := compressor.compress(lines.tobytes()):
            chunks.append(_chunk(b"IDAT", data))
    return b"".join([*chunks, _chunk(b"IDAT", compressor.flush()), _chunk(b"IEND", b"")])
