"""The one place that decides what a file's values mean, from what the file declares.

A file may declare several things. The first that is understood counts: CICP numbers, a colour space's name,
an ICC profile, then a gamma and chromaticities. That is the order of PNG and of OpenEXR. A reader for a
format with another order leaves out what does not count.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Array
from ...core.transforms.color import color_count, linear_to_srgb, srgb_to_linear
from .hdr import HLG, PQ, hdr_to_srgb
from .headers.header import UNSPECIFIED, Cicp, Header
from .primaries import NAMED_PRIMARIES, REC709_PRIMARIES, converted, from_chromaticities, is_rec709
from .profiles import LEVELS, ColorProfile, read_profile

# By their numbers in ITU-T H.273. Video's own curves are shown as sRGB, as players on computers do.
_CICP_PRIMARIES = {0: "rec709", 1: "rec709", UNSPECIFIED: "rec709", 5: "pal", 6: "ntsc", 7: "ntsc"}
_CICP_PRIMARIES |= {9: "rec2020", 11: "p3dci", 12: "p3d65"}
_CICP_CURVES = dict.fromkeys((0, 1, UNSPECIFIED, 6, 7, 13, 14, 15), "srgb")
_CICP_CURVES |= {4: "g22", 5: "g28", 8: "lin", 16: PQ, 18: HLG}
_GAMMAS = {"lin": 1, "g18": 1.8, "g22": 2.2, "g24": 2.4, "g26": 2.6, "g28": 2.8}
_USUAL_GAMMA = 2.2  # Programs write it for sRGB.
_NARROW = 16 / 255, 219 / 255  # the black and the span of a signal that is not of full range


@dataclass(frozen=True)
class Colors:
    """How stored values become light."""

    curves: Array | None = None  # (3, 65536), unless they are sRGB's, linear or of HDR
    primaries: Array | None = None  # to Rec. 709, unless they are those and the curve needs no table
    is_linear: bool = False
    hdr: str = ""  # PQ or HLG

    @classmethod
    def of(cls, curves: Array, primaries: Array) -> "Colors":
        own = None if is_rec709(primaries) else primaries
        if np.abs(curves - LEVELS).max() < 1e-3:
            return cls(None, own, is_linear=True)
        is_srgb = np.abs(linear_to_srgb(curves) - LEVELS).max() < 1 / 255
        tables = np.broadcast_to(curves, (3, len(LEVELS))).astype(np.float32)
        return cls() if is_srgb and own is None else cls(tables, primaries)

    def to_srgb(self, colors: Array) -> Array:
        """The channels come last, and frames may come first. With `curves`, they may be bytes."""
        if self.hdr and self.primaries is not None:
            return hdr_to_srgb(colors, self.hdr, self.primaries)
        if self.curves is not None and self.primaries is not None:
            rows = colors.reshape(-1, *colors.shape[-2:])
            return ColorProfile(self.curves, self.primaries).to_srgb(rows).reshape(colors.shape)
        if self.primaries is not None:
            colors = converted(colors, self.primaries)
        return linear_to_srgb(colors) if self.is_linear else colors


def _named(curve: str, primaries: str, is_narrow: bool = False) -> Colors | None:
    if primaries not in NAMED_PRIMARIES or curve not in (*_GAMMAS, "srgb", PQ, HLG):
        return None
    matrix = from_chromaticities(NAMED_PRIMARIES[primaries])
    if curve in (PQ, HLG):
        return None if is_narrow else Colors(None, matrix, hdr=curve)
    signal = np.clip((LEVELS - _NARROW[0]) / _NARROW[1], 0, 1) if is_narrow else LEVELS
    return Colors.of(srgb_to_linear(signal) if curve == "srgb" else signal ** _GAMMAS[curve], matrix)


def _by_cicp(cicp: Cicp, is_narrow: bool) -> Colors | None:
    return _named(_CICP_CURVES.get(cicp[1], ""), _CICP_PRIMARIES.get(cicp[0], ""), is_narrow)


def _by_name(name: str) -> Colors | None:
    """The Color Interop Forum's names have the curve, the primaries, and whether it is a scene's light."""
    curve, primaries, *_ = f"{name}_".split("_")
    return _named(curve, primaries)


def _by_profile(header: Header) -> Colors | None:
    if not (profile := read_profile(header.profile)):
        return None
    # Photoshop's floats are linear, whatever the curves of their profile.
    is_always_linear = header.is_linear and header.format == "Photoshop"
    return Colors.of(LEVELS if is_always_linear else profile.curves, profile.primaries)


def _by_numbers(header: Header) -> Colors | None:
    if header.is_linear:
        curve = LEVELS
    elif header.gamma and not math.isclose(header.gamma, _USUAL_GAMMA, rel_tol=0.02):
        curve = LEVELS**header.gamma
    else:
        curve = srgb_to_linear(LEVELS)
    try:
        with np.errstate(all="raise"):
            matrix = from_chromaticities(header.chromaticities or REC709_PRIMARIES)
    except (np.linalg.LinAlgError, FloatingPointError):
        return None
    return Colors.of(curve, matrix) if np.isfinite(matrix).all() else None


def _declarations(header: Header) -> Iterator[tuple[str, Colors | None]]:
    if header.cicp:
        yield "CICP code {}/{}".format(*header.cicp), _by_cicp(header.cicp, header.is_narrow)
    if header.space:
        yield f"colour space {header.space}", _by_name(header.space)
    if header.profile:
        yield "colour profile", _by_profile(header)
    if header.gamma or header.chromaticities:
        yield "white point or primaries", _by_numbers(header)


def declared_colors(header: Header, name: str) -> tuple[Colors, str]:
    """Return a file's colours, and a warning that names whatever was passed over."""
    passed, found = [], Colors(is_linear=header.is_linear)
    for declaration, colors in _declarations(header):
        if colors:
            found = colors
            break
        passed.append(declaration)
    return (
        found,
        f"The {' and '.join(passed)} of {name} is not understood, so it is ignored." if passed else "",
    )


def clip_in_srgb(clip: Array, colors: Colors) -> Array:
    """Convert (time, height, width, channels) in place."""
    own = clip[..., : color_count(clip.shape[-1])]
    own[...] = np.maximum(colors.to_srgb(own), 0)
    return clip
