"""An OpenEXR encoder: 32-bit float scan lines with ZIP compression."""

import itertools
import struct
import zlib
from collections.abc import Iterator

import numpy as np

from ...core.arrays import Array, Image
from ...core.parallel import parallel_map

_ZIP, _ZIP_ROWS, _FLOAT = 3, 16, 2
_LONGEST_TEXT = 255  # FFmpeg 5 refuses a file with a longer attribute


def _attribute(name: str, kind: str, value: bytes) -> bytes:
    return f"{name}\0{kind}\0".encode() + struct.pack("<i", len(value)) + value


def _recipe_attributes(recipe: str) -> Iterator[bytes]:
    for number, start in enumerate(range(0, len(recipe), _LONGEST_TEXT), 1):
        name = f"texloom{number}" if number > 1 else "texloom"
        yield _attribute(name, "string", recipe[start : start + _LONGEST_TEXT].encode("ascii"))


def _zipped(rows: Array) -> bytes:
    raw = np.ascontiguousarray(rows, "<f4").view(np.uint8).ravel()
    shuffled = np.concatenate([raw[::2], raw[1::2]])
    shuffled[1:] = np.diff(shuffled) + np.uint8(128)
    return min(raw.tobytes(), zlib.compress(shuffled.tobytes(), 1), key=len)


def encode_exr(image: Image, recipe: str = "", space: str = "") -> bytes:
    """Grey is written as RGB, which more programs read. `space` is a Color Interop name."""
    height, width, channels = image.shape
    sources = {"A": channels - 1} if channels in (2, 4) else {}
    sources |= {"B": 2, "G": 1, "R": 0} if channels > 2 else dict.fromkeys("BGR", 0)
    names = b"".join(name.encode() + struct.pack("<xi4xii", _FLOAT, 1, 1) for name in sources)
    window = struct.pack("<4i", 0, 0, width - 1, height - 1)
    header = b"".join(
        [
            struct.pack("<ii", 20000630, 2),
            _attribute("channels", "chlist", names + b"\0"),
            _attribute("compression", "compression", bytes([_ZIP])),
            _attribute("dataWindow", "box2i", window),
            _attribute("displayWindow", "box2i", window),
            _attribute("lineOrder", "lineOrder", b"\0"),
            _attribute("pixelAspectRatio", "float", struct.pack("<f", 1)),
            _attribute("screenWindowCenter", "v2f", struct.pack("<2f", 0, 0)),
            _attribute("screenWindowWidth", "float", struct.pack("<f", 1)),
            _attribute("colorInteropID", "string", space.encode("ascii")) if space else b"",
            *_recipe_attributes(recipe),
            b"\0",
        ]
    )

    def block(top: int) -> bytes:
        data = _zipped(image[top : top + _ZIP_ROWS].transpose(0, 2, 1)[:, list(sources.values())])
        return struct.pack("<ii", top, len(data)) + data

    blocks = parallel_map(block, range(0, height, _ZIP_ROWS))
    offsets = itertools.accumulate(map(len, blocks[:-1]), initial=len(header) + 8 * len(blocks))
    return b"".join([header, struct.pack(f"<{len(blocks)}Q", *offsets), *blocks])
