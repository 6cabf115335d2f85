"""WAV without Blender's audio module. Some builds lack it, and its padding would break a loop."""

import io
import struct
import wave
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ...core.arrays import Array
from .headers.header import Data
from .headers.reading import mapped

_WHOLE, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE


def encode_wav(samples: Array, rate: int) -> bytes:
    buffer = io.BytesIO()
    with wave.open(buffer, "wb") as file:
        file.setparams((samples.shape[1], 2, rate, len(samples), "NONE", ""))
        file.writeframes(np.rint(np.clip(samples, -1, 1) * 32767).astype("<i2").tobytes())
    return buffer.getvalue()


def _chunks(data: Data) -> Iterator[tuple[bytes, slice]]:
    at = 12
    while data[:4] == b"RIFF" and data[8:12] == b"WAVE" and at + 8 <= len(data):
        kind, length = struct.unpack_from("<4sI", data, at)
        yield kind, slice(at + 8, min(at + 8 + length, len(data)))
        at += 8 + length + length % 2


def _from_whole_numbers(digits: Array) -> Array:
    if digits.shape[1] == 1:  # Only these samples are unsigned.
        digits = digits ^ np.uint8(128)
    as_int32 = np.pad(digits[:, -4:], ((0, 0), (max(0, 4 - digits.shape[1]), 0))).view("<i4")
    return as_int32.astype(np.float32) / np.float32(2**31)


def read_wav(path: Path, most: int) -> tuple[Array, int] | None:
    """Return up to `most` samples and their rate, or None if the file is no WAV or is compressed."""
    with mapped(path) as data:
        places = dict(_chunks(data))
        if b"data" not in places or len(layout := data[places.get(b"fmt ", slice(0))]) < 16:
            return None
        kind, channels, rate, step = struct.unpack_from("<HHI4xH", layout)
        kind = int.from_bytes(layout[24:26], "little") if kind == _EXTENSIBLE else kind
        width, samples = step // max(channels, 1), places[b"data"]
        is_known = kind == _WHOLE or (kind == _FLOAT and width in (4, 8))
        if not (is_known and channels and rate and width and step == width * channels):
            return None
        count = min(most, (samples.stop - samples.start) // step)
        raw = data[samples.start : samples.start + step * count]
    digits = np.frombuffer(raw, np.uint8).reshape(-1, width)
    values = digits.view(f"<f{width}").astype(np.float32) if kind == _FLOAT else _from_whole_numbers(digits)
    return values.reshape(-1, channels), rate
