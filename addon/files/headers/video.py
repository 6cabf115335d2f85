"""What a movie's container says of its colours and its rotation."""

import re
import struct
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from .header import Data

# Numbered as in ITU-T H.273.
BT2020, DISPLAY_P3 = 9, 12
PQ, HLG = 16, 18

_MATROSKA, _MATROSKA_HEAD = b"\x1a\x45\xdf\xa3", 1 << 14
_ORIENTATIONS = {(0, 1): 6, (-1, 0): 3, (0, -1): 8}  # by the first row of a track's matrix


@dataclass(frozen=True)
class VideoHeader:
    primaries: int = 0
    transfer: int = 0
    orientation: int = 1  # as EXIF numbers it


def _boxes(data: Data, wanted: bytes) -> Iterator[bytes]:
    at = 0
    while at + 8 <= len(data):
        length, kind = struct.unpack_from(">I4s", data, at)
        if length == 1:
            (length,) = struct.unpack_from(">Q", data, at + 8)
        if kind == wanted:
            yield data[at + 8 : at + length]
        at += length or len(data)


def _track_header(track: bytes) -> VideoHeader:
    placement = b"".join(_boxes(track, b"tkhd"))
    cosine, sine = struct.unpack_from(">hxxh", placement, len(placement) - 44)
    colors = re.search(rb"colrncl[cx](....)", track, re.DOTALL)
    primaries, transfer = struct.unpack(">HH", colors[1]) if colors else (0, 0)
    return VideoHeader(primaries, transfer, _ORIENTATIONS.get((cosine, sine), 1))


def _matroska_value(head: bytes, element: bytes) -> int:
    _, found, rest = head.partition(element + b"\x81")
    return rest[0] if found and rest else 0


def video_header(data: Data) -> VideoHeader:
    """Of MP4, MOV, MKV and WebM. Other containers are taken to hold plain video."""
    if data[:4] == _MATROSKA:
        head = data[:_MATROSKA_HEAD].partition(b"\x1f\x43\xb6\x75")[0]  # before the first frames
        return VideoHeader(_matroska_value(head, b"\x55\xbb"), _matroska_value(head, b"\x55\xba"))
    with suppress(struct.error):
        for track in _boxes(b"".join(_boxes(data, b"moov")), b"trak"):
            if re.search(rb"hdlr.{8}vide", track, re.DOTALL):
                return _track_header(track)
    return VideoHeader()
