"""OpenEXR. Blender crashes on one that ends early."""

import itertools
import math
import re
import struct
from dataclasses import dataclass

from ....core.arrays import Size
from .header import ACES, DamagedError, Data, Header, require_length

_TILED, _MULTIPART = 0x200, 0x1000
_ROWS_PER_CHUNK = {
    3: 16,
    4: 32,
    5: 16,
    6: 32,
    7: 32,
    8: 32,
    9: 256,
    10: 256,
    11: 32,
}  # by compression; else 1


def _text(data: Data, at: int) -> tuple[str, int]:
    end = data.find(b"\0", at)
    if end < 0:
        raise DamagedError
    return data[at:end].decode("latin-1"), end + 1


@dataclass(frozen=True)
class _Part:
    header: bytes
    attributes: dict[str, bytes]

    @classmethod
    def at(cls, data: Data, start: int) -> "_Part":
        attributes, at = {}, start
        while data[at]:
            name, at = _text(data, at)
            _, at = _text(data, at)
            (length,) = struct.unpack_from("<I", data, at)
            attributes[name] = data[at + 4 : at + 4 + length]
            at += 4 + length
        return cls(data[start : at + 1], attributes)

    @property
    def size(self) -> Size:
        left, top, right, bottom = struct.unpack("<4i", self.attributes["dataWindow"])
        return right - left + 1, bottom - top + 1

    @property
    def is_tiled(self) -> bool:
        return "tiles" in self.attributes

    @property
    def chunk_count(self) -> int:
        """Without the smaller levels of a tiled file, which Blender does not read."""
        width, height = self.size
        if "chunkCount" in self.attributes:
            return struct.unpack("<I", self.attributes["chunkCount"])[0]
        if self.is_tiled:
            across, down = struct.unpack_from("<II", self.attributes["tiles"])
            return math.ceil(width / across) * math.ceil(height / down)
        return math.ceil(height / _ROWS_PER_CHUNK.get(self.attributes["compression"][0], 1))


def _flags(data: Data) -> int:
    return struct.unpack_from("<I", data, 4)[0]


def _parts(data: Data) -> list[tuple[_Part, list[slice]]]:
    """Each with the places of its chunks, which leave out the number of the part."""
    is_multipart = bool(_flags(data) & _MULTIPART)
    parts: list[_Part] = []
    at = 8
    while not parts or (is_multipart and data[at]):
        parts.append(_Part.at(data, at))
        at += len(parts[-1].header)
    at += is_multipart
    placed = []
    for part in parts:
        offsets = struct.unpack_from(f"<{part.chunk_count}Q", data, at)
        at += 8 * len(offsets)
        if not all(offsets):  # the writer fills the table last
            raise DamagedError
        placed.append((part, [_chunk(data, offset + 4 * is_multipart, part.is_tiled) for offset in offsets]))
    return placed


def _chunk(data: Data, start: int, is_tiled: bool) -> slice:
    length_at = start + (16 if is_tiled else 4)
    end = length_at + 4 + struct.unpack_from("<I", data, length_at)[0]
    require_length(data, end)
    return slice(start, end)


def exr_header(data: Data) -> Header:
    parts = _parts(data)
    first = parts[0][0]
    chromaticities = first.attributes.get("chromaticities")
    name = first.attributes.get("colorInteropID", b"").decode("latin-1")
    is_aces = any(first.attributes.get("acesImageContainerFlag", b""))
    return Header(
        "OpenEXR",
        first.size,
        is_linear=True,
        alpha_mode="PREMUL",
        space=ACES if is_aces else "" if name == "unknown" else name,
        chromaticities=struct.unpack("<8f", chromaticities) if chromaticities else (),
        is_multipart=len(parts) > 1,
    )


def _without_layer_names(part: _Part) -> bytes:
    """Its header, with channels named as in a plain image."""
    old = part.attributes["channels"]
    new = re.sub(rb"(?:[^\0]*\.)?([^\0]+\0.{16})", rb"\1", old, flags=re.DOTALL)
    return part.header.replace(struct.pack("<I", len(old)) + old, struct.pack("<I", len(new)) + new)


def combined_part(data: Data) -> bytes:
    """Of a multipart file, the part with the Combined pass, or else the first, as a file of its own."""
    part, chunks = max(_parts(data), key=lambda placed: b"Combined" in placed[0].attributes["channels"])
    flags = _flags(data) & ~_MULTIPART | _TILED * part.is_tiled
    head = data[:4] + struct.pack("<I", flags) + _without_layer_names(part)
    lengths = (chunk.stop - chunk.start for chunk in chunks[:-1])
    offsets = itertools.accumulate(lengths, initial=len(head) + 8 * len(chunks))
    return b"".join([head, struct.pack(f"<{len(chunks)}Q", *offsets), *(data[chunk] for chunk in chunks)])
