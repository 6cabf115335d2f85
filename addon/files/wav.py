"""WAV through the standard library. Blender's audio module pads what it writes, which breaks a loop."""

import io
import wave
from pathlib import Path

import numpy as np

from ...core.arrays import Array


def encode_wav(samples: Array, rate: int) -> bytes:
    buffer = io.BytesIO()
    with wave.open(buffer, "wb") as file:
        file.setparams((samples.shape[1], 2, rate, len(samples), "NONE", ""))
        file.writeframes(np.rint(np.clip(samples, -1, 1) * 32767).astype("<i2").tobytes())
    return buffer.getvalue()


def read_wav(path: Path, most: int) -> tuple[Array, int] | None:
    """Up to `most` samples and their rate, or None if the file is no plain WAV."""
    try:
        with wave.open(str(path)) as file:
            channels, width, rate = file.getparams()[:3]
            raw = np.frombuffer(file.readframes(most), np.uint8)
    except (wave.Error, EOFError):
        return None
    whole = len(raw) // (width * channels) * width * channels
    digits = raw[:whole].reshape(-1, width)
    if width == 1:  # only these samples are unsigned
        digits = digits ^ np.uint8(128)
    as_int32 = np.pad(digits[:, -4:], ((0, 0), (max(0, 4 - width), 0))).view("<i4")
    return as_int32.reshape(-1, channels) / np.float32(2**31), rate
