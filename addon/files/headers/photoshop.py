"""PSD and PSB."""

import struct
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .header import Data, Header, require_length
from .tiff import with_exif

_PROFILE, _EXIF = 1039, 1058
_RAW, _RUN_LENGTHS = 0, 1


def _resources(data: Data, at: int, end: int) -> Iterator[tuple[int, bytes]]:
    while at < end:
        number, name_length = struct.unpack_from(">HB", data, at + 4)
        at += 6 + (name_length + 2) // 2 * 2
        (length,) = struct.unpack_from(">I", data, at)
        yield number, data[at + 4 : at + 4 + length]
        at += 4 + length + length % 2


def _require_pixels(data: Data, at: int, rows: int, row_bytes: int, is_big: bool) -> None:
    (compression,) = struct.unpack_from(">H", data, at)
    if compression == _RAW:
        require_length(data, at + 2 + rows * row_bytes)
    elif compression == _RUN_LENGTHS:
        kind = np.dtype(">u4" if is_big else ">u2")
        table_end = at + 2 + rows * kind.itemsize
        require_length(data, table_end)
        require_length(
            data, table_end + int(np.frombuffer(data[at + 2 : table_end], kind).sum(dtype=np.int64))
        )


def psd_header(data: Data) -> Header:
    version, channels, height, width, depth, palette_length = struct.unpack_from(">H6xHIIH2xI", data, 4)
    header = Header("Photoshop", (width, height), is_linear=depth == 32)
    start = 34 + palette_length
    end = start + struct.unpack_from(">I", data, start - 4)[0]
    for number, content in _resources(data, start, end):
        if number == _PROFILE:
            header = replace(header, profile=content)
        elif number == _EXIF:
            header = with_exif(header, content)
    is_big = version == 2
    layers = struct.Struct(">Q" if is_big else ">I")
    pixels = end + layers.size + layers.unpack_from(data, end)[0]
    _require_pixels(data, pixels, channels * height, width * depth // 8, is_big)
    return header
