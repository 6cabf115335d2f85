"""Telling a file's format by its first bytes, and refusing what cannot be decoded."""

import mmap
import re
import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from ....core.arrays import Size
from ....core.errors import InputError
from ....core.memory import free_memory
from ....core.settings.canvas import LARGEST_SIDE
from ..names import shown_name
from . import others
from .exr import exr_header
from .header import ADOBE_RGB, DamagedError, Data, Header
from .photoshop import psd_header
from .tiff import tiff_header
from .web import avif_header, jpeg_header, png_header, webp_header

_READERS: dict[bytes, Callable[[Data], Header]] = {
    rb"\xff\xd8\xff": jpeg_header,
    rb"\x89PNG": png_header,
    rb"RIFF....WEBP": webp_header,
    rb"....ftyp.{0,40}avi[fs]": avif_header,
    rb"II[*+]\0|MM\0[*+]": tiff_header,
    rb"v/1\x01": exr_header,
    rb"8BPS": psd_header,
    rb"DDS ": others.dds_header,
    rb"BM": others.bmp_header,
    rb"#\?(RADIANCE|RGBE)": others.radiance_header,
    rb"SDPX|XPDS": others.dpx_header,
    rb"\x80\x2a\x5f\xd7": others.cineon_header,
    rb"....jP  |\xff\x4f\xff\x51": others.jpeg_2000_header,
    rb"GIF8": others.gif_header,
    rb"\x01\xda": others.sgi_header,
}
_RAW = "camera raw"
_FOREIGN = {
    rb"....ftyp(hei[cxms]|hev[cx]|m[is]f1)": "HEIC",
    rb"....ftypcrx |FUJIFILM|IIR[OS]|IIU\0": _RAW,
    rb"\xff\x0a|....JXL ": "JPEG XL",
    rb"II\xbc": "JPEG XR",
    rb"%PDF": "PDF",
    rb"(\xef\xbb\xbf)?\s*<(\?xml|svg)": "SVG",
    rb"gimp xcf": "GIMP",
    rb"\xabKTX": "KTX",
    rb"qoif": "QOI",
    rb"PK\x03\x04": "ZIP",
    rb"P[1-7fF]\s": "Netpbm",
}
_RAW_ENDINGS = (".cr2", ".nef", ".nrw", ".arw", ".sr2", ".pef", ".srw", ".3fr", ".iiq")  # TIFF inside
_BYTES_PER_PIXEL = 36  # Blender's buffer, and our copy of it


@contextmanager
def mapped(path: Path) -> Iterator[Data]:
    """A file's bytes, of which only those that are looked at are read."""
    if not path.stat().st_size:
        yield b""
        return
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        yield data


def unreadable(header: Header, name: str) -> InputError:
    """Why Blender made nothing of a file."""
    if header.is_foreign:
        return InputError(
            f"{name} is in the {header.format} format, which this Blender cannot read: "
            "save it as JPEG, PNG or TIFF."
        )
    if header.format:
        return InputError(f"{name} is damaged: copy or download it again.")
    return InputError(f"{name} is damaged or no image: pick another.")


def require_decodable(size: Size, name: str) -> None:
    width, height = size
    if width * height > LARGEST_SIDE**2:
        raise InputError(f"{name} is {width}x{height}, above the limit of {LARGEST_SIDE}x{LARGEST_SIDE}.")
    needed = width * height * _BYTES_PER_PIXEL
    if needed > 1e8 and needed > free_memory():
        raise InputError(f"{name} is {width}x{height}, too large for the free memory: shrink it first.")


def _parsed(data: Data, name: str) -> Header:
    start, ending = data[:64], Path(name).suffix.lower()
    if ending in _RAW_ENDINGS:
        return Header(_RAW, is_foreign=True)
    for signature, reader in _READERS.items():
        if re.match(signature, start, re.DOTALL):
            return reader(data)
    for signature, format_name in _FOREIGN.items():
        if re.match(signature, start, re.DOTALL):
            return Header(format_name, is_foreign=True)
    return others.tga_header(data) if ending == ".tga" else Header()  # Targa has no signature


def read_header(data: Data, name: str) -> Header:
    if not len(data):
        raise InputError(f"{name} is an empty file: pick another.")
    try:
        header = _parsed(data, name)
    except (DamagedError, struct.error, LookupError, ArithmeticError):
        raise InputError(f"{name} is damaged: copy or download it again.") from None
    if header.profile and header.space == ADOBE_RGB:  # A camera's mark only stands in for a profile.
        header = replace(header, space="")
    if header.format == _RAW:  # Blender would read its thumbnail
        raise unreadable(header, name)
    require_decodable(header.size, name)
    return header


def file_header(path: Path) -> Header:
    with mapped(path) as data:
        return read_header(data, shown_name(path))
