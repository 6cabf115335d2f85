"""Formats that say little more than their size."""

import math
import re
import struct

from .header import DamagedError, Data, Header, require_length

_SMALL_BLOCKS = {b"DXT1", b"ATI1", b"BC4U", b"BC4S", 70, 71, 72, 79, 80, 81}  # by name, or by DXGI number
_DXGI_BLOCKS, _DXGI_FLOATS = {*range(70, 85), *range(94, 100)}, {2, 6, 10, 95, 96}
_DPX_LOGARITHMIC = (1, 3)
_TGA_RUN_LENGTHS, _SGI_HEADER = 8, 512


def dds_header(data: Data) -> Header:
    height, width, code, bits = struct.unpack_from("<II64x4sI", data, 12)
    start, is_blocks = 128, code[:3] in (b"DXT", b"ATI", b"BC4", b"BC5")
    if code == b"DX10":
        (code,) = struct.unpack_from("<I", data, start)
        start, is_blocks, bits = 148, code in _DXGI_BLOCKS, 8
    block_bytes = 8 if code in _SMALL_BLOCKS else 16
    blocks = math.ceil(width / 4) * math.ceil(height / 4)
    require_length(data, start + (blocks * block_bytes if is_blocks else width * height * bits // 8))
    return Header("DDS", (width, height), is_linear=code in _DXGI_FLOATS)


def bmp_header(data: Data) -> Header:
    start, header_length, width, height, bits, compression = struct.unpack_from("<IIii2xHI", data, 10)
    if header_length < 40:  # of OS/2
        return Header("BMP")
    if compression in (0, 3):
        require_length(data, start + abs(height) * (width * bits // 8))
    is_embedded = header_length >= 124 and data[70:74] == b"DEBM"
    at, length = struct.unpack_from("<II", data, 126) if is_embedded else (0, 0)
    return Header("BMP", (width, abs(height)), profile=data[14 + at : 14 + at + length])


def tga_header(data: Data) -> Header:
    kind, width, height, bits = struct.unpack_from("<2xB9xHHB", data)
    if not kind & _TGA_RUN_LENGTHS:
        require_length(data, 18 + width * height * bits // 8)
    return Header("Targa", (width, height))


def radiance_header(data: Data) -> Header:
    match = re.search(rb"\n[-+][XY] (\d+) [-+][XY] (\d+)\n", data[:65536])
    if not match:
        raise DamagedError
    stated = re.search(rb"\nPRIMARIES=((?:\s+-?\d*\.?\d+){8})", data[: match.start()].replace(b"=", b"= "))
    primaries = tuple(map(float, stated[1].split())) if stated else ()
    return Header("Radiance", (int(match[2]), int(match[1])), is_linear=True, chromaticities=primaries)


def dpx_header(data: Data) -> Header:
    order = ">" if data[:4] == b"SDPX" else "<"
    (start,) = struct.unpack_from(order + "I", data, 4)
    width, height, descriptor, transfer, bits = struct.unpack_from(order + "II20xBBxB", data, 772)
    channels = 3 if descriptor >= 50 else 1
    require_length(data, start + width * height * channels * bits // 8)
    return Header("DPX", (width, height), is_linear=transfer in _DPX_LOGARITHMIC)


def cineon_header(data: Data) -> Header:
    return Header("Cineon", struct.unpack_from(">II", data, 200), is_linear=True)


def jpeg_2000_header(data: Data) -> Header:
    start = data.find(b"\xff\x4f\xff\x51")
    if start < 0 or data.find(b"\xff\xd9", start) < 0:
        raise DamagedError
    found = re.search(rb"(....)colr[\x02\x03]..", data[:start], re.DOTALL)
    profile = data[found.end() : found.start() + int.from_bytes(found[1])] if found else b""
    return Header("JPEG 2000", struct.unpack_from(">II", data, start + 8), profile=profile)


def gif_header(data: Data) -> Header:
    return Header("GIF", struct.unpack_from("<HH", data, 6))


def sgi_header(data: Data) -> Header:
    has_runs, depth, width, height, channels = struct.unpack_from(">2xBB2xHHH", data)
    rows = height * channels
    if has_runs:
        table = struct.unpack_from(f">{2 * rows}I", data, _SGI_HEADER)  # each row's start, then its length
        require_length(data, max(map(sum, zip(table[:rows], table[rows:], strict=True)), default=0))
    else:
        require_length(data, _SGI_HEADER + rows * width * depth)
    return Header("Iris", (width, height))
