"""The colours that a codec's own set-up declares: H.264 (7.3.2.1), H.265 (7.3.2.2), AV1 (5.5) and VP9.

Each puts them behind many fields of varying length, which must all be passed in their order.
"""

import re
from contextlib import suppress

from ..headers.header import UNSPECIFIED, Cicp

_NONE = UNSPECIFIED, UNSPECIFIED
_H264_HIGH_PROFILES = (44, 83, 86, 100, 110, 118, 122, 128, 134, 135, 138, 139, 244)
_OWN_ASPECT = 255
_MOST_REPEATS = 256  # of any field; more mean that the set-up is damaged


class _Bits:
    def __init__(self, data: bytes) -> None:
        self._value, self._left = int.from_bytes(data), 8 * len(data)

    @classmethod
    def unescaped(cls, data: bytes) -> "_Bits":
        return cls(data.replace(b"\0\0\3", b"\0\0"))

    def read(self, count: int = 1) -> int:
        """Beyond the end, the negative shift raises ValueError."""
        self._left -= count
        return self._value >> self._left & (1 << count) - 1

    def golomb(self) -> int:
        zeros = 0
        while not self.read():
            zeros += 1
        return (1 << zeros) - 1 + self.read(zeros)

    def skip_golombs(self, count: int) -> None:
        for _ in range(count):
            self.golomb()

    def repeats(self) -> range:
        return range(min(self.golomb(), _MOST_REPEATS))


def _usability(bits: _Bits) -> Cicp:
    """Both H.264 and H.265 begin their video usability information so."""
    if not bits.read():
        return _NONE
    if bits.read() and bits.read(8) == _OWN_ASPECT:
        bits.read(32)
    bits.read(bits.read())  # overscan
    if not bits.read():
        return _NONE
    bits.read(4)  # format and range
    return (bits.read(8), bits.read(8)) if bits.read() else _NONE


def _skip_h264_scaling(bits: _Bits, lists: int) -> None:
    for size in ([16] * 6 + [64] * 6)[:lists]:
        scale = 8
        for _ in range(size * bits.read()):
            change = bits.golomb()
            scale = (scale + ((change + 1) // 2 if change % 2 else -change // 2)) % 256
            if not scale:
                break


def _h264(setup: bytes) -> Cicp:
    bits = _Bits.unescaped(setup[9 : 8 + int.from_bytes(setup[6:8])])
    profile = bits.read(24) >> 16
    bits.golomb()
    if profile in _H264_HIGH_PROFILES:
        is_full_chroma = bits.golomb() == 3
        bits.read(is_full_chroma)
        bits.skip_golombs(2)  # depths
        bits.read()
        _skip_h264_scaling(bits, bits.read() * (12 if is_full_chroma else 8))
    bits.golomb()
    order_type = bits.golomb()
    bits.skip_golombs(order_type == 0)
    if order_type == 1:
        bits.read()
        bits.skip_golombs(2)
        bits.skip_golombs(len(bits.repeats()))
    bits.golomb()
    bits.read()
    bits.skip_golombs(2)  # size
    bits.read(2 - bits.read())  # fields
    bits.skip_golombs(4 * bits.read())  # crop
    return _usability(bits)


def _skip_h265_scaling(bits: _Bits) -> None:
    for size in (0,) * 6 + (1,) * 6 + (2,) * 6 + (3,) * 2:
        bits.skip_golombs((size > 1) + min(64, 16 << 2 * size) if bits.read() else 1)


def _skip_h265_references(bits: _Bits) -> None:
    pictures = 0
    for number in bits.repeats():
        if number and bits.read():  # It is given by the set before it.
            bits.read()
            bits.golomb()
            pictures = sum(bits.read() or bits.read() for _ in range(pictures + 1))
            continue
        pictures = len(bits.repeats()) + len(bits.repeats())
        for _ in range(pictures):
            bits.golomb()
            bits.read()


def _h265(setup: bytes) -> Cicp:
    found = re.search(rb"[\x21\xa1]\x00[\x01-\x0f](..)\x42\x01", setup[23:], re.DOTALL)
    if not found:
        return _NONE
    bits = _Bits.unescaped(setup[23 + found.end() :][: int.from_bytes(found[1])])
    layers = bits.read(8) >> 1 & 7
    bits.read(96)  # profile and level
    present = [bits.read(2) for _ in range(8 * bool(layers))][:layers]
    bits.read(sum(88 * (flags >> 1) + 8 * (flags & 1) for flags in present))
    bits.golomb()
    bits.read(bits.golomb() == 3)
    bits.skip_golombs(2)  # size
    bits.skip_golombs(4 * bits.read() + 2)  # crop and depths
    order_bits = bits.golomb() + 4
    bits.skip_golombs(3 * (1 + layers * bits.read()) + 6)  # buffers and block sizes
    if bits.read() and bits.read():
        _skip_h265_scaling(bits)
    bits.read(2)
    if bits.read():  # raw blocks
        bits.read(8)
        bits.skip_golombs(2)
        bits.read()
    _skip_h265_references(bits)
    if bits.read():
        bits.read(len(bits.repeats()) * (order_bits + 1))
    bits.read(2)
    return _usability(bits)


def _av1(setup: bytes) -> Cicp:
    bits = _Bits(setup[6 + (setup[5] > 127) :][:256])
    profile, is_still = bits.read(3), bits.read(2) & 1
    if is_still or bits.read():  # Stills and streams with their own timing are not followed.
        return _NONE
    has_delays = bits.read()
    for _ in range(bits.read(5) + 1):
        bits.read(bits.read(17) & 31 > 7)  # a tier, above that level
        bits.read(4 * (has_delays and bits.read()))
    bits.read(bits.read(4) + bits.read(4) + 2)  # size
    bits.read(7 * bits.read() + 7)  # frame numbers and tools
    has_order = bits.read()
    bits.read(2 * has_order)
    if bits.read() or bits.read():  # tools for screens
        bits.read(1 - bits.read())
    bits.read(3 * has_order + 3)
    bits.read(bits.read() and profile == 2)  # depth
    bits.read(profile != 1)  # grey
    return (bits.read(8), bits.read(8)) if bits.read() else _NONE


def _vp9(setup: bytes) -> Cicp:
    return setup[7], setup[8]


_READERS = {b"avcC": _h264, b"hvcC": _h265, b"av1C": _av1, b"vpcC": _vp9}


def bitstream_cicp(codec: bytes, setup: bytes) -> Cicp:
    """`codec` is the name of the set-up's box in an MP4."""
    with suppress(LookupError, ValueError):
        return _READERS[codec](setup)
    return _NONE
