"""From an HDR signal to sRGB (ITU-R BT.2100 and BT.2408)."""

import numpy as np

from ...core.arrays import Array
from ...core.transforms.color import linear_to_srgb
from .primaries import converted

PQ, HLG = "pq", "hlg"
_WHITE_NITS, _HLG_PEAK_NITS, _HLG_GAMMA = 203, 1000, 1.2
_LUMA = np.array([0.2627, 0.6780, 0.0593], np.float32)
_KNEE = 0.5  # light below this is left as it is


def _hlg_nits(signal: Array) -> Array:
    scene = np.where(
        signal <= 0.5, signal**2 / 3, (np.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12
    )
    luma = (scene * _LUMA).sum(-1, keepdims=True)
    return _HLG_PEAK_NITS * scene * luma ** (_HLG_GAMMA - 1)


def _pq_nits(signal: Array) -> Array:
    root = signal ** (32 / 2523)
    return 10000 * (np.maximum(root - 107 / 128, 0) / (2413 / 128 - 2392 / 128 * root)) ** (8192 / 1305)


def _light(signal: Array, curve: str, primaries: Array) -> Array:
    """Return linear Rec. 709, where 1 is the white of paper."""
    nits = (_hlg_nits if curve == HLG else _pq_nits)(np.clip(signal, 0, 1))
    return np.maximum(converted(nits / _WHITE_NITS, primaries), 0)


def _rolled_off(light: Array, peak: float) -> Array:
    """Highlights are pressed together so that `peak` becomes white. Hues are kept."""
    brightest = np.maximum(light.max(-1, keepdims=True), _KNEE)
    excess = brightest - _KNEE
    bend = 1 / (1 - _KNEE) - 1 / (peak - _KNEE)
    return light * (_KNEE + excess / (1 + bend * excess)) / brightest


def hdr_to_srgb(signal: Array, curve: str, primaries: Array) -> Array:
    """Convert a picture or a clip, with its channels last. One curve serves all frames, so none flickers."""
    peak = float(np.quantile(_light(signal[..., ::4, ::4, :], curve, primaries).max(-1), 0.999))
    result = np.empty(signal.shape, np.float32)
    for number, part in enumerate(signal):
        light = _light(part, curve, primaries)
        result[number] = linear_to_srgb(np.minimum(_rolled_off(light, peak) if peak > 1 else light, 1))
    return result
