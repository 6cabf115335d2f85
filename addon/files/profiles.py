"""ICC profiles of the kind that cameras and editors embed: a curve for each channel, then a matrix."""

import struct
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Array, Image
from ...core.parallel import parallel_map, strips
from ...core.transforms.color import linear_to_srgb
from .primaries import converted, from_d50_xyz

_TOP = 65535
LEVELS = np.linspace(0, 1, _TOP + 1)
_PARAMETER_COUNTS = (1, 3, 4, 5, 7)  # by the type of a parametric curve


@dataclass(frozen=True)
class ColorProfile:
    curves: Array  # (3, 65536): linear light for each level
    primaries: Array  # from that to Rec. 709

    def to_srgb(self, colors: Array) -> Image:
        """Take floats or bytes. Colours that sRGB lacks are clipped."""
        encoded, result = linear_to_srgb(LEVELS), np.empty(colors.shape, np.float32)
        are_bytes = colors.dtype == np.uint8
        curves = np.ascontiguousarray(self.curves[:, :: _TOP // 255]) if are_bytes else self.curves

        def convert_strip(rows: slice) -> None:
            planes = np.moveaxis(colors[rows] if are_bytes else _levels(np.nan_to_num(colors[rows])), 2, 0)
            linear = np.array([curve.take(plane) for curve, plane in zip(curves, planes, strict=False)])
            in_rec709 = converted(np.moveaxis(linear, 0, 2), self.primaries)
            for channel in range(len(linear)):
                result[rows, :, channel] = encoded.take(_levels(in_rec709[..., channel]))

        parallel_map(convert_strip, strips(*colors.shape[:2]))
        return result


def _levels(values: Array) -> Array:
    return (np.clip(values, 0, 1) * _TOP + 0.5).astype(np.intp)


def _fixed_point(data: bytes, at: int, count: int) -> Array:
    return np.frombuffer(data, ">i4", count, at) / 65536


def _parametric_curve(data: bytes, at: int) -> Array:
    """ICC.1, table 68. Each type is a special case of the last."""
    (kind,) = struct.unpack_from(">H", data, at + 8)
    given = _fixed_point(data, at + 12, _PARAMETER_COUNTS[kind])
    gamma, a, b, c, d, e, f = np.concatenate([given, (1, 1, 0, 0, 0, 0, 0)[len(given) :]])
    power = np.maximum(a * LEVELS + b, 0) ** gamma
    return power + c if kind < 3 else np.where(d <= LEVELS, power + e, c * LEVELS + f)


def _curve(data: bytes, at: int) -> Array:
    if data[at : at + 4] == b"para":
        return _parametric_curve(data, at)
    (count,) = struct.unpack_from(">I", data, at + 8)
    table = np.frombuffer(data, ">u2", count, at + 12)
    if count < 2:
        return LEVELS ** (table[0] / 256 if count else 1)
    return np.interp(LEVELS, np.linspace(0, 1, count), table / 65535)


def _parsed(data: bytes) -> ColorProfile:
    (count,) = struct.unpack_from(">I", data, 128)
    places = dict(struct.unpack_from(">4sI", data, 132 + 12 * number) for number in range(count))
    if data[16:20] == b"GRAY":
        return ColorProfile(np.array([_curve(data, places[b"kTRC"])] * 3, np.float32), np.eye(3))
    curves = [_curve(data, places[letter + b"TRC"]) for letter in (b"r", b"g", b"b")]
    colorants = [_fixed_point(data, places[letter + b"XYZ"] + 8, 3) for letter in (b"r", b"g", b"b")]
    return ColorProfile(np.array(curves, np.float32), from_d50_xyz(np.transpose(colorants)))


def read_profile(data: bytes) -> ColorProfile | None:
    """None if it is broken or of another kind, as a printer's is."""
    try:
        with np.errstate(all="raise", under="ignore"):
            return _parsed(data)
    except (struct.error, LookupError, ValueError, FloatingPointError):
        return None
