"""MKV and WebM (RFC 9559)."""

import math
import struct
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..headers.header import UNSPECIFIED, Data
from .bitstreams import bitstream_cicp
from .header import MovieHeader, container_first, even_times, orientation_of_matrix

SIGNATURE = b"\x1a\x45\xdf\xa3"
_TRACK, _NUMBER, _TYPE, _CODEC, _CODEC_SETUP, _FRAME_LENGTH = 0xAE, 0xD7, 0x83, 0x86, 0x63A2, 0x23E383
_PRIMARIES, _TRANSFER, _YAW, _ROLL = 0x55BB, 0x55BA, 0x7673, 0x7675
_TIME_UNIT, _DURATION, _CLUSTER_TIME, _BLOCKS = 0x2AD7B1, 0x4489, 0xE7, (0xA1, 0xA3)
# The segment, its information, the tracks, a track's video, colour and projection, a cluster, a block's group
_PARENTS = (0x18538067, 0x1549A966, 0x1654AE6B, 0xE0, 0x55B0, 0x7670, 0x1F43B675, 0xA0)
_CODECS = {b"V_MPEG4/ISO/AVC": b"avcC", b"V_MPEGH/ISO/HEVC": b"hvcC", b"V_AV1": b"av1C"}
_VIDEO = 1
_MOST_FRAMES = 400  # whose times are looked at; no more are read of a clip


def _number_at(data: Data, at: int) -> tuple[int, int]:
    """Return a number that starts with a mark for its length, and that length."""
    length = 9 - data[at].bit_length()
    return int.from_bytes(data[at : at + length]), length


def _elements(data: Data, at: int, end: int) -> Iterator[tuple[int, slice]]:
    """Yield each one's kind and the place of its content. Parents are entered, so they need no size."""
    while at + 2 <= end:
        kind, kind_length = _number_at(data, at)
        size, size_length = _number_at(data, at + kind_length)
        at += kind_length + size_length
        if kind not in _PARENTS:
            place = slice(at, at + size - (1 << 7 * size_length))
            yield kind, place
            at = max(at, place.stop)


@dataclass(frozen=True)
class _Values:
    data: Data
    places: dict[int, slice]

    def raw(self, kind: int) -> bytes:
        return self.data[self.places[kind]] if kind in self.places else b""

    def whole(self, kind: int, default: int = 0) -> int:
        return int.from_bytes(self.raw(kind)) or default

    def real(self, kind: int) -> float:
        raw = self.raw(kind)
        return struct.unpack(">f" if len(raw) == 4 else ">d", raw)[0] if raw else 0

    def set_to(self, kind: int, value: float) -> list[tuple[int, bytes]]:
        """Return the edit that changes a real number, if the file has it."""
        raw = self.raw(kind)
        return [(self.places[kind].start, struct.pack(">f" if len(raw) == 4 else ">d", value))] if raw else []


def _contents(data: Data) -> tuple[_Values, list[tuple[int, int, int]]]:
    """Return the file's and its video's values, and each frame's cluster time, own time and its place."""
    values, frames, cluster_time = _Values(data, {}), [], 0
    for kind, place in _elements(data, 0, len(data)):
        if kind == _TRACK:
            track = _Values(data, dict(_elements(data, place.start, place.stop)))
            if track.whole(_TYPE) == _VIDEO and _NUMBER not in values.places:
                values.places.update(track.places)
        elif kind in (_TIME_UNIT, _DURATION):
            values.places[kind] = place
        elif kind == _CLUSTER_TIME:
            cluster_time = int.from_bytes(data[place])
        elif (
            kind in _BLOCKS and place.stop <= len(data) and data[place.start] == 0x80 + values.whole(_NUMBER)
        ):
            time = cluster_time + struct.unpack_from(">h", data, place.start + 1)[0]
            frames.append((cluster_time, time, place.start + 1))
        if len(frames) == _MOST_FRAMES:
            break
    return values, frames


def _orientation(values: _Values) -> int:
    """The roll is counter-clockwise, and a yaw of half a turn mirrors the picture."""
    mirror = -1 if abs(values.real(_YAW)) == 180 else 1
    angle = math.radians(-mirror * values.real(_ROLL))
    cosine, sine = round(math.cos(angle)), round(math.sin(angle))
    return orientation_of_matrix(mirror * cosine, sine, -mirror * sine, cosine)


def matroska_header(data: Data) -> MovieHeader:
    values, frames = _contents(data)
    container = values.whole(_PRIMARIES, UNSPECIFIED), values.whole(_TRANSFER, UNSPECIFIED)
    bitstream = bitstream_cicp(_CODECS.get(values.raw(_CODEC), b""), values.raw(_CODEC_SETUP))
    orientation = _orientation(values)
    unturned = values.set_to(_ROLL, 0) + values.set_to(_YAW, 0) if orientation > 1 else []
    header = MovieHeader(container_first(container, bitstream), orientation, edits=unturned)
    if len(frames) < 2:
        return header
    cluster_times, times, places = np.array(frames, np.int64).T
    stated = values.whole(_FRAME_LENGTH) / values.whole(_TIME_UNIT, 10**6)
    step = stated or np.ptp(times) / (len(times) - 1)
    if (times == even_times(times, step)).all():
        return header
    even = (even_times(times, step) - cluster_times).clip(-(2**15), 2**15 - 1)
    edits = [(int(at), struct.pack(">h", int(time))) for at, time in zip(places, even, strict=True)]
    edits += values.set_to(_DURATION, max(values.real(_DURATION), float(times.min() + step * len(times))))
    return replace(header, retimed=range(len(times)), edits=unturned + edits)
