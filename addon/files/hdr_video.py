"""From the signal of an HDR or wide-gamut movie to sRGB (ITU-R BT.2100 and BT.2408)."""

import numpy as np

from ...core.arrays import Array
from ...core.transforms.color import color_count, linear_to_srgb, srgb_to_linear
from .headers.video import BT2020, DISPLAY_P3, HLG, PQ, VideoHeader
from .primaries import P3_PRIMARIES, REC2020_PRIMARIES, converted, from_chromaticities

_PRIMARIES = {BT2020: REC2020_PRIMARIES, DISPLAY_P3: P3_PRIMARIES}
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


def _light(signal: Array, header: VideoHeader) -> Array:
    """Linear Rec. 709, where 1 is the white of paper."""
    signal = np.clip(signal, 0, 1)
    if header.transfer in (HLG, PQ):
        light = (_hlg_nits if header.transfer == HLG else _pq_nits)(signal) / _WHITE_NITS
    else:
        light = srgb_to_linear(signal)
    if header.primaries in _PRIMARIES:
        light = converted(light, from_chromaticities(_PRIMARIES[header.primaries]))
    return np.maximum(light, 0)


def _rolled_off(light: Array, peak: float) -> Array:
    """Highlights are pressed together so that `peak` becomes white. Hues are kept."""
    brightest = np.maximum(light.max(-1, keepdims=True), _KNEE)
    excess = brightest - _KNEE
    bend = 1 / (1 - _KNEE) - 1 / (peak - _KNEE)
    return light * (_KNEE + excess / (1 + bend * excess)) / brightest


def as_srgb(clip: Array, header: VideoHeader) -> Array:
    """(time, height, width, channels). One curve serves all frames, so that none flickers."""
    if header.transfer not in (HLG, PQ) and header.primaries not in _PRIMARIES:
        return clip
    colors = slice(0, color_count(clip.shape[-1]))
    peak = float(np.quantile(_light(clip[:, ::4, ::4, colors], header).max(-1), 0.999))
    is_hdr = header.transfer in (HLG, PQ) and peak > 1
    result = clip.copy()
    for frame in result:
        light = _light(frame[..., colors], header)
        frame[..., colors] = linear_to_srgb(np.minimum(_rolled_off(light, peak) if is_hdr else light, 1))
    return result
