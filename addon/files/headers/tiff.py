"""TIFF, whose directories of tags also hold the EXIF data of other formats."""

import struct
from contextlib import suppress
from dataclasses import replace

from .header import ADOBE_RGB, DamagedError, Data, Header, require_length

_WIDTH, _HEIGHT, _ORIENTATION, _EXTRA_SAMPLES, _SAMPLE_FORMAT = 256, 257, 274, 338, 339
_STRIPS, _TILES = (273, 279), (324, 325)  # their offsets, and their lengths
_PROFILE, _EXIF, _INTEROPERABILITY, _DNG_VERSION = 34675, 34665, 40965, 50706
_WHITE, _PRIMARIES, _FRACTION = 318, 319, 5  # The last is a type, and holds two numbers.
_FILM_FOCAL_LENGTH = 41989  # in the EXIF directory
_COLOR_RULE = 1  # in the interoperability directory, where cameras write R03 for Adobe RGB
_ALPHA_MODES, _FLOAT = {0: "NONE", 1: "PREMUL"}, 3
_NUMBER_CODES = {1: "B", 2: "B", 3: "H", 4: "I", 5: "I", 7: "B", 13: "I", 16: "Q", 18: "Q"}


class _Directory:
    def __init__(self, data: Data, start: int | None = None) -> None:
        """The first one, unless `start` is given."""
        self._data = data
        self._order = "<" if data[:2] == b"II" else ">"
        is_big = self._read("H", 2)[0] == 43
        self._word, self._word_size = ("Q", 8) if is_big else ("I", 4)
        if start is None:
            (start,) = self._read(self._word, self._word_size)
        (count,) = self._read("Q" if is_big else "H", start)
        first, step = start + (8 if is_big else 2), 4 + 2 * self._word_size
        self._entries = {self._read("H", at)[0]: at for at in range(first, first + count * step, step)}

    def _read(self, codes: str, at: int) -> tuple[int, ...]:
        return struct.unpack_from(self._order + codes, self._data, at)

    def numbers(self, tag: int) -> tuple[int, ...]:
        if tag not in self._entries:
            return ()
        kind, count = self._read("H" + self._word, self._entries[tag] + 2)
        if kind not in _NUMBER_CODES:
            return ()
        codes, at = (
            f"{count * (1 + (kind == _FRACTION))}{_NUMBER_CODES[kind]}",
            self._entries[tag] + 4 + self._word_size,
        )
        if struct.calcsize(self._order + codes) > self._word_size:
            (at,) = self._read(self._word, at)
        return self._read(codes, at)

    def number(self, tag: int, default: int = 0) -> int:
        return next(iter(self.numbers(tag)), default)

    def inner(self, tag: int) -> "_Directory":
        if not self.number(tag):
            raise DamagedError
        return _Directory(self._data, self.number(tag))


def with_exif(header: Header, exif: Data) -> Header:
    """EXIF data is often broken in files whose pixels are sound, so faults in it are passed over."""
    with suppress(struct.error, DamagedError):
        first = _Directory(exif[6:] if exif[:6] == b"Exif\0\0" else exif)
        if 1 <= first.number(_ORIENTATION) <= 8:
            header = replace(header, orientation=first.number(_ORIENTATION))
        camera = first.inner(_EXIF)
        header = replace(header, focal_length=camera.number(_FILM_FOCAL_LENGTH))
        if bytes(camera.inner(_INTEROPERABILITY).numbers(_COLOR_RULE)[:3]) == b"R03":
            header = replace(header, space=ADOBE_RGB)
    return header


def _chromaticities(directory: _Directory) -> tuple[float, ...]:
    parts = directory.numbers(_PRIMARIES) + directory.numbers(_WHITE)
    is_whole = len(parts) == 16 and all(parts[1::2])
    return (
        tuple(above / below for above, below in zip(parts[::2], parts[1::2], strict=True)) if is_whole else ()
    )


def tiff_header(data: Data) -> Header:
    first = _Directory(data)
    if first.numbers(_DNG_VERSION):
        return Header("camera raw", is_foreign=True)
    for offsets, lengths in (_STRIPS, _TILES):
        ends = map(sum, zip(first.numbers(offsets), first.numbers(lengths), strict=False))
        require_length(data, max(ends, default=0))
    header = Header(
        "TIFF",
        (first.number(_WIDTH), first.number(_HEIGHT)),
        is_linear=first.number(_SAMPLE_FORMAT) == _FLOAT,
        alpha_mode=_ALPHA_MODES.get(first.number(_EXTRA_SAMPLES, -1), "STRAIGHT"),
        profile=bytes(first.numbers(_PROFILE)),
        chromaticities=_chromaticities(first),
    )
    return with_exif(header, data)
