"""How alike a surface looks from place to place once a tilt is undone (after Malik and Rosenholtz 1997).

This tells the slant from the sizes and spacings of things, and needs no lines.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...arrays import Array, Field
from ...transforms.blocks import enlarged
from ...transforms.histogram import ramp
from ...transforms.smoothing import broad_blur
from .sketch import Sketch, centred, dot

_SIDE = 64  # pixels of a window, at each of two scales
_STEPS = (48, 30)  # pixels between windows, at those scales
_COMPRESSION = 0.5  # a power, so that one strong wave does not decide alone
_ENVELOPE = 15  # frequencies; broader changes in a spectrum come from blur
_WINDOW = np.outer(*[np.hanning(_SIDE + 2)[1:-1]] * 2).astype(np.float32)
_FREQUENCIES = (centred((_SIDE + 1,) * 2)[:-1, :-1]).astype(np.complex64)  # in waves for each window
_IS_COMPARED = (np.abs(_FREQUENCIES) > 1.5) & (np.abs(_FREQUENCIES) < 20) & (_FREQUENCIES.imag >= 0)
_COMPARED = _FREQUENCIES[_IS_COMPARED][::2]
_FAR_DEPTHS = (0.3, 0.7)  # of the size in the middle; far windows show too little, and count less


@dataclass(frozen=True)
class Windows:
    """The spectra of windows of one size, with two values for each frequency."""

    places: Field
    spectra: Array

    @classmethod
    def of(cls, sketch: Sketch, step: int, zoom: int) -> "Windows":
        counts = [(side - _SIDE) // step + 1 for side in sketch.shape]
        tops, lefts = map(np.linspace, (0, 0), np.subtract(sketch.shape, _SIDE), np.maximum(counts, 2))

        def windows(planes: Array) -> Array:
            every = sliding_window_view(planes, (1, _SIDE, _SIDE))[..., 0, :, :]
            return every[..., tops.astype(int)[:, None], lefts.astype(int), :, :]

        is_seen = windows(sketch.weight[None])[0].mean((2, 3)) > 0.75
        seen = windows(sketch.planes)[:, is_seen]
        spectra = np.fft.fft2((seen - seen.mean((2, 3), keepdims=True)) * _WINDOW)
        power = np.fft.fftshift((spectra.real**2 + spectra.imag**2).sum(0), (1, 2)).astype(np.float32)
        sizes = (power * np.abs(_FREQUENCIES) ** 2) ** np.float32(_COMPRESSION)
        finer = enlarged(sizes - broad_blur(sizes, _ENVELOPE), 2, (2 * _SIDE,) * 2)
        places = windows(centred(sketch.shape)[None])[0, is_seen, _SIDE // 2, _SIDE // 2] * zoom
        return cls(places[:, None], finer)

    def agreement(self, tilt: complex) -> float:
        """Return the mean correlation between the spectra that two windows have in the flat picture."""
        count, depths = len(self.places), np.maximum(1 + dot(tilt, self.places), _FAR_DEPTHS[0])
        seen = (_COMPARED - np.complex64(tilt) * (dot(_COMPARED, self.places) / depths)) * (2 / depths)
        is_held = np.maximum(np.abs(seen.real), np.abs(seen.imag)) < _SIDE - 2
        rows, columns = ((part + (_SIDE + 1)).astype(np.intp) for part in (seen.imag, seen.real))
        indices = (np.arange(count)[:, None] * 2 * _SIDE + rows) * 2 * _SIDE + columns
        values = self.spectra.take(indices * is_held) * is_held
        values -= values.mean(1, keepdims=True)
        weights = ramp(depths, *_FAR_DEPTHS)
        values *= weights / (np.sqrt(np.einsum("wf,wf->w", values, values))[:, None] + np.float32(1e-9))
        own = (weights**2).sum()
        return float(((values.sum(0) ** 2).sum() - own) / (weights.sum() ** 2 - own + 1))


def spectra_of(sketch: Sketch) -> Callable[[complex], float]:
    """Return the mean agreement of the windows at both scales, as a function of the tilt."""
    copies = zip((sketch, sketch.halved), _STEPS, (1, 2), strict=True)
    scales = [Windows.of(copy, step, zoom) for copy, step, zoom in copies if min(copy.shape) > _SIDE + step]
    return lambda tilt: sum(one.agreement(tilt) for one in scales if len(one.places) > 3) / len(_STEPS)
