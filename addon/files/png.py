"""A PNG encoder for 8 and 16 bits."""

import struct
import zlib

import numpy as np

from ...core.arrays import Image
from ...core.parallel import parallel_map, strips

_COLOR_TYPES = {1: 0, 2: 4, 3: 2, 4: 6}
_FILTER_UP = 2
_ADLER_MODULUS = 65521


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(data, zlib.crc32(kind)))


def _joined_checksum(first: int, second: int, second_length: int) -> int:
    """Return the Adler-32 of two runs of bytes from that of each, so that neither need be kept."""
    (first_high, first_low), (second_high, second_low) = divmod(first, 1 << 16), divmod(second, 1 << 16)
    low = (first_low + second_low - 1) % _ADLER_MODULUS
    high = (first_high + second_high + second_length * (first_low - 1)) % _ADLER_MODULUS
    return high << 16 | low


def encode_png(image: Image, bits: int, recipe: str = "") -> bytes:
    height, width, channels = image.shape
    header = struct.pack(">IIBBBBB", width, height, bits, _COLOR_TYPES[channels], 0, 0, 0)
    chunks = [b"\x89PNG\r\n\x1a\n", _chunk(b"IHDR", header)]
    if recipe:
        chunks.append(_chunk(b"tEXt", b"texloom\0" + recipe.encode("ascii")))

    def compressed(rows: slice) -> tuple[bytes, int, int]:
        """Return a chunk, with the checksum and the length of what it holds."""
        levels = np.clip(image[max(rows.start - 1, 0) : rows.stop], 0, 1).astype(np.float32, copy=False)
        levels *= 2**bits - 1
        levels += 0.5
        raw = levels.astype(f">u{bits // 8}", order="C").view(np.uint8).reshape(len(levels), -1)
        lines = np.full((rows.stop - rows.start, 1 + raw.shape[1]), _FILTER_UP, np.uint8)
        lines[0, 1:] = raw[0]
        np.subtract(raw[1:], raw[:-1], out=lines[len(lines) + 1 - len(raw) :, 1:])
        # Textures hold few repeats, so searching for them costs time and saves little.
        compressor, data = zlib.compressobj(1, wbits=-15, strategy=zlib.Z_HUFFMAN_ONLY), lines.tobytes()
        piece = compressor.compress(data) + compressor.flush(zlib.Z_SYNC_FLUSH)
        return _chunk(b"IDAT", piece), zlib.adler32(data), len(data)

    # Strips that are compressed apart, each on a thread, join into one stream.
    chunks.append(_chunk(b"IDAT", b"\x78\x01"))
    checksum = 1
    for chunk, own_checksum, length in parallel_map(compressed, strips(height, width)):
        checksum = _joined_checksum(checksum, own_checksum, length)
        chunks.append(chunk)
    ending = _chunk(b"IDAT", b"\x03\x00" + struct.pack(">I", checksum))
    return b"".join([*chunks, ending, _chunk(b"IEND", b"")])
