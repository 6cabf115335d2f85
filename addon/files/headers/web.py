"""JPEG, PNG, WebP and AVIF."""

import re
import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from .header import DamagedError, Data, Header, require_length
from .tiff import with_exif

_START_OF_SCAN, _EXIF_SEGMENT, _PROFILE_SEGMENT = 0xDA, 0xE1, 0xE2
_FRAME_SEGMENTS = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
_PROFILE_MARK = b"ICC_PROFILE\0"
_MOST_PROFILE_BYTES = 1 << 24


def _jpeg_segments(data: Data) -> Iterator[tuple[int, bytes]]:
    """Those before the pixels."""
    at = 2
    while True:
        at = data.find(b"\xff", at)  # some cameras leave bytes between segments
        if at < 0:
            raise DamagedError
        marker, length = struct.unpack_from(">BH", data, at + 1)
        if marker in (0, 0xFF):
            at += 1
        elif marker != _START_OF_SCAN:
            yield marker, data[at + 4 : at + 2 + length]
            at += 2 + length
        elif data.find(b"\xff\xd9", at) < 0:  # the end of the image
            raise DamagedError
        else:
            return


def jpeg_header(data: Data) -> Header:
    header, profile_parts = Header("JPEG"), {}
    for marker, content in _jpeg_segments(data):
        if marker in _FRAME_SEGMENTS:
            height, width = struct.unpack_from(">HH", content, 1)
            header = replace(header, size=(width, height))
        elif marker == _EXIF_SEGMENT and content.startswith(b"Exif"):
            header = with_exif(header, content)
        elif marker == _PROFILE_SEGMENT and content.startswith(_PROFILE_MARK):
            number, part = content[len(_PROFILE_MARK)], content[len(_PROFILE_MARK) + 2 :]
            profile_parts[number] = part
    return replace(header, profile=b"".join(part for _, part in sorted(profile_parts.items())))


def _png_chunks(data: Data) -> Iterator[tuple[bytes, bytes]]:
    """All but the pixels."""
    at, kind = 8, b""
    while kind != b"IEND" and at < len(data):
        length, kind = struct.unpack_from(">I4s", data, at)
        require_length(data, at + 12 + length)
        if kind != b"IDAT":
            yield kind, data[at + 8 : at + 8 + length]
        at += 12 + length


def png_header(data: Data) -> Header:
    header = Header("PNG", struct.unpack_from(">II", data, 16))
    is_srgb = False
    for kind, content in _png_chunks(data):
        is_srgb |= kind == b"sRGB"
        if kind == b"eXIf":
            header = with_exif(header, content)
        elif kind == b"iCCP":
            deflated = content.partition(b"\0")[2][1:]
            with suppress(zlib.error):
                profile = zlib.decompressobj().decompress(deflated, _MOST_PROFILE_BYTES)
                header = replace(header, profile=profile)
        elif kind == b"cICP" and len(content) == 4:
            header = replace(header, cicp=(content[0], content[1]), is_narrow=not content[3])
        elif kind == b"gAMA" and int.from_bytes(content):
            header = replace(header, gamma=1e5 / int.from_bytes(content))
        elif kind == b"cHRM" and len(content) == 32:
            white_first = [number / 1e5 for number in struct.unpack(">8I", content)]
            header = replace(header, chromaticities=(*white_first[2:], *white_first[:2]))
    return replace(header, gamma=0, chromaticities=(), space="") if is_srgb else header


def webp_header(data: Data) -> Header:
    """Its sides are always within the limit."""
    header, at = Header("WebP"), 12
    end = 8 + struct.unpack_from("<I", data, 4)[0]
    require_length(data, end - 1)  # the last byte may be padding
    while at + 8 <= end:
        kind, length = struct.unpack_from("<4sI", data, at)
        if kind == b"EXIF":
            header = with_exif(header, data[at + 8 : at + 8 + length])
        elif kind == b"ICCP":
            header = replace(header, profile=data[at + 8 : at + 8 + length])
        at += 8 + length + length % 2
    return header


def avif_header(data: Data) -> Header:
    """Its decoder turns and crops it, but leaves its colours. Beside a profile, the numbers do not count."""
    header, description = Header("AVIF", is_foreign=True), data[:_MOST_PROFILE_BYTES].partition(b"mdat")[0]
    if found := re.search(rb"(....)colr(?:prof|rICC)", description, re.DOTALL):
        return replace(header, profile=description[found.end() : found.start() + int.from_bytes(found[1])])
    found = re.search(rb"colrnclx(....)", description, re.DOTALL)
    return replace(header, cicp=struct.unpack(">HH", found[1])) if found else header
