"""MP4 and MOV (ISO/IEC 14496-12)."""

import re
import struct
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from ....core.arrays import Array
from ..headers.header import UNSPECIFIED, Cicp, Data
from .bitstreams import bitstream_cicp
from .header import MovieHeader, container_first, even_times, orientation_of_matrix

_CONTAINERS = (b"trak", b"edts", b"mdia", b"minf", b"stbl")
_UNTURNED = struct.pack(">9i", 1 << 16, 0, 0, 0, 1 << 16, 0, 0, 0, 1 << 30)
_MATRIX = slice(-44, -8)  # in a track's header
_MOST_FRAMES = 10**8


def _places(data: Data) -> Iterator[tuple[bytes, int, int, int]]:
    """Yield each whole box's kind, and where it starts, where its content starts and where it ends."""
    at = 0
    while at + 8 <= len(data):
        (length, kind), content = struct.unpack_from(">I4s", data, at), at + 8
        if length == 1:
            (length,), content = struct.unpack_from(">Q", data, content), at + 16
        end = at + length if length else len(data)
        if not content <= end <= len(data):
            return
        yield kind, at, content, end
        at = end


def _leaves(data: bytes) -> dict[bytes, bytes]:
    """Return the contents of a track's boxes by their kind, from any depth."""
    found: dict[bytes, bytes] = {}
    for kind, _, start, end in _places(data):
        found = (_leaves(data[start:end]) if kind in _CONTAINERS else {kind: data[start:end]}) | found
    return found


def _box(kind: bytes, content: bytes) -> bytes:
    return struct.pack(">I4s", 8 + len(content), kind) + content


def _rebuilt(data: bytes, replacements: Mapping[bytes, bytes]) -> bytes:
    boxes = []
    for kind, at, start, end in _places(data):
        own = _box(kind, _rebuilt(data[start:end], replacements)) if kind in _CONTAINERS else data[at:end]
        boxes.append(replacements.get(kind, own))
    return b"".join(boxes)


def _expanded(table: bytes) -> Array:
    """Return a value for each frame, from runs of equal ones."""
    counts, values = np.frombuffer(table, ">i4", 2 * int.from_bytes(table[4:8]), 8).reshape(-1, 2).T
    if counts.sum(dtype=np.int64) > _MOST_FRAMES:
        raise ValueError
    return values.astype(np.int64).repeat(counts)


def _table(kind: bytes, counts: Array, values: Array) -> bytes:
    return _box(kind, struct.pack(">4xI", len(values)) + np.array([counts, values], ">i4").T.tobytes())


def _first_shown_time(edit_list: bytes) -> int:
    """A trimmed movie keeps earlier frames, which later ones are built on."""
    layout = ">8xq4x" if edit_list[:1] == b"\1" else ">4xi4x"
    return next((time for (time,) in struct.iter_unpack(layout, edit_list[8:]) if time >= 0), 0)


def _even_tables(times: Array, step: int) -> dict[bytes, bytes]:
    offsets = even_times(times, step) - step * np.arange(len(times))
    lengths = _table(b"stts", np.array([len(times)]), np.array([step]))
    delays = _table(b"ctts", np.ones_like(offsets), offsets - offsets.min())
    return {b"stts": lengths + delays, b"ctts": b"", b"edts": b""}


def _cicp(descriptions: bytes) -> Cicp:
    stated = re.search(rb"colrncl[cx](....)", descriptions, re.DOTALL)
    container = struct.unpack(">HH", stated[1]) if stated else (UNSPECIFIED, UNSPECIFIED)
    codec = re.search(rb"avcC|hvcC|av1C|vpcC", descriptions)
    return (
        container_first(container, bitstream_cicp(codec[0], descriptions[codec.end() :]))
        if codec
        else container
    )


def mp4_header(data: Data) -> MovieHeader:
    at, start, end = {kind: place for kind, *place in _places(data)}[b"moov"]
    index = data[start:end]
    tracks = (index[first:last] for kind, _, first, last in _places(index) if kind == b"trak")
    track = next((one for one in tracks if re.search(rb"hdlr.{8}vide", one, re.DOTALL)), b"")
    boxes = _leaves(track)
    placement, lengths = bytearray(boxes[b"tkhd"]), _expanded(boxes[b"stts"])
    orientation = orientation_of_matrix(*struct.unpack_from(">2i4x2i", placement[_MATRIX]))
    placement[_MATRIX] = _UNTURNED
    header = MovieHeader(_cicp(boxes[b"stsd"]), orientation, len(lengths))
    if len(lengths) > 1:  # A file in fragments lists no frames here.
        times = lengths.cumsum() - lengths + (_expanded(boxes[b"ctts"]) if b"ctts" in boxes else 0)
        step = max(1, round(np.ptp(times) / (len(times) - 1)))
        if (times != even_times(times, step)).any():
            tables = _even_tables(times, step) | {b"tkhd": _box(b"tkhd", bytes(placement))}
            even = _box(b"mvhd", _leaves(index)[b"mvhd"]) + _box(b"trak", _rebuilt(track, tables))
            hidden = int((times < _first_shown_time(boxes.get(b"elst", b""))).sum())
            # The new index is longer, and the frames must stay where they are, so it goes last.
            edits = [(at + 4, b"free"), (len(data), _box(b"moov", even))]
            return replace(header, retimed=range(hidden, len(times)), edits=edits)
    unturned = [(start + index.index(boxes[b"tkhd"]), bytes(placement))]
    return replace(header, edits=unturned) if orientation > 1 else header
