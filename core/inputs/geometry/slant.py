"""The slant of a surface without a pattern, from how its features shrink with distance."""

import numpy as np

from ...transforms.sampling import block_mean
from ...transforms.smoothing import binomial_blur
from .sketch import Sketch, centred

_BLOCKS, _OCTAVES = 6, 5
_LEAST_CHANGE = 0.9  # of the logarithm of size, across the photo
_LEAST_FIT = 0.7
_LEAST_SHIFT = 0.25  # the finest octave must weaken, and the coarsest strengthen, by this much


def _size_slope(sketch: Sketch) -> tuple[complex, bool]:
    """How fast the logarithm of feature size grows, and whether a slant explains that."""
    block, level, powers = min(sketch.shape) // _BLOCKS, sketch.detail, []
    for octave in range(_OCTAVES):
        coarser = binomial_blur(level, 2**octave)
        powers.append(block_mean((level - coarser) ** 2, block))
        level = coarser
    shares = np.array(powers) + 1e-9
    shares /= shares.sum(0)
    seen = block_mean(sketch.weight, block) > 0.7
    if seen.mean() < 0.7:
        return 0j, False
    places = (centred(seen.shape) * block)[seen]
    terms = np.column_stack([np.ones(len(places)), places.real, places.imag])
    sizes = np.einsum("o,oyx->yx", np.arange(_OCTAVES) * np.log(2), shares)[seen]
    values = np.column_stack([sizes, np.log(shares[:2].sum(0))[seen], np.log(shares[-2:].sum(0))[seen]])
    fits = np.linalg.lstsq(terms, values, rcond=None)[0]
    slope, fine, coarse = fits[1] + 1j * fits[2]
    span = np.ptp((places * np.conj(slope)).real) / (abs(slope) + 1e-12) + block
    along = span * np.conj(slope) / (abs(slope) + 1e-12)
    fit = 1 - (sizes - terms @ fits[:, 0]).var() / (sizes.var() + 1e-12)
    shifts = min(-(fine * along).real, (coarse * along).real)
    return complex(slope), bool(
        abs(slope) * span > _LEAST_CHANGE and fit > _LEAST_FIT and shifts > _LEAST_SHIFT
    )


def find_slant(sketch: Sketch) -> complex:
    """The tilt at which near and far come out one size, or 0 if they do already."""
    slope, is_slanted = _size_slope(sketch)
    if not is_slanted:
        return 0j
    # Sizes grow faster than the tilt says, because rows are foreshortened as well.
    return 0.9 * slope * min(1.0, 1.6 / (abs(slope) * min(sketch.shape)))
