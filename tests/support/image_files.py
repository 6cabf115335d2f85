"""Image files as cameras and other programs write them."""

import shutil
import struct
import subprocess
import sys
from pathlib import Path

import bpy
import numpy as np
import pytest

needs_ffmpeg = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")

# The XYZ of red, green and blue under D50, as the standard profiles give them.
DISPLAY_P3_XYZ = ((0.51512, 0.24120, -0.00105), (0.29198, 0.69225, 0.04189), (0.15710, 0.06657, 0.78407))
ADOBE_XYZ = ((0.60974, 0.31111, 0.01947), (0.20528, 0.62567, 0.06087), (0.14919, 0.06322, 0.74457))


def _fixed(*numbers):
    return struct.pack(f">{len(numbers)}i", *(round(65536 * number) for number in numbers))


SRGB_CURVE = b"para" + struct.pack(">4xH2x", 3) + _fixed(2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045)
POWER_CURVE = b"curv" + struct.pack(">4xIH2x", 1, 563)
TABLE_CURVE = b"curv" + struct.pack(
    ">4xI256H", 256, *np.rint(65535 * np.linspace(0, 1, 256) ** 1.8).astype(int)
)


def icc_profile(colorants, curve):
    white = _fixed(0.9642, 1, 0.8249)
    tags = {b"wtpt": b"XYZ \0\0\0\0" + white}
    for letter, xyz in zip((b"r", b"g", b"b"), colorants, strict=True):
        tags |= {letter + b"XYZ": b"XYZ \0\0\0\0" + _fixed(*xyz), letter + b"TRC": curve}
    table, at = b"", 132 + 12 * len(tags)
    for name, content in tags.items():
        table += struct.pack(">4sII", name, at, len(content))
        at += len(content)
    head = struct.pack(">I4xI12s12x4s28x12s48xI", at, 4 << 24, b"mntrRGB XYZ ", b"acsp", white, len(tags))
    return head + table + b"".join(tags.values())


def openimageio():
    """The copy inside Blender's wheel, as a writer and reader that is not ours."""
    folders = [
        str(path) for path in Path(bpy.utils.resource_path("LOCAL")).glob("python/lib/*/site-packages")
    ]
    sys.path += folders
    try:
        return pytest.importorskip("OpenImageIO")
    finally:
        del sys.path[len(sys.path) - len(folders) :]


def write_image(path, pixels, kind="uint8", channels=None, **attributes):
    oiio = openimageio()
    spec = oiio.ImageSpec(pixels.shape[1], pixels.shape[0], pixels.shape[2], kind)
    spec.channelnames = channels or spec.channelnames
    if "tiles" in attributes:
        spec.tile_width = spec.tile_height = attributes.pop("tiles")
    for name, value in attributes.items():
        spec.attribute(name.replace("__", ":"), value)
    output = oiio.ImageOutput.create(str(path))
    assert output.open(str(path), spec) and output.write_image(np.ascontiguousarray(pixels, np.float32))
    output.close()
    return path


def ffmpeg(*arguments):
    return subprocess.run(
        ["ffmpeg", "-v", "error", "-y", *map(str, arguments)], check=True, capture_output=True
    ).stdout
