"""The slant of a surface without a pattern, from how its features shrink with distance."""

import numpy as np

from ...arrays import Planes
from ...transforms.blocks import block_mean
from ...transforms.color import ColorAxes
from ...transforms.masks import inner_parts
from ...transforms.smoothing import binomial_blur
from ..cells import Cells, Joints
from .sketch import Sketch, centred, looked_up

_BLOCKS, _OCTAVES = 6, 5
_LEAST_CHANGE = 0.9  # of the logarithm of size, across the photo
_LEAST_FIT = 0.7
_STEEPEST = 1.44  # the tilt times the short side
_FEWEST_CELLS = 15
_LEAST_SHIFT = 0.25  # the finest octave must weaken, and the coarsest strengthen, by this much
_LEAST_CELL_CHANGE, _SIGNIFICANT = 0.2, 5  # of the cells' width across the photo, and in standard errors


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
    is_sure = abs(slope) * span > _LEAST_CHANGE and fit > _LEAST_FIT and shifts > _LEAST_SHIFT
    return complex(slope), bool(is_sure)


def _tilt_of_cells(colors: Planes, sketch: Sketch) -> complex:
    """In perspective, the cube root of equal cells' areas grows evenly across the picture."""
    factor = max(1, round(colors.shape[1] / sketch.shape[0] + 0.5))
    small = block_mean(colors, factor)
    zoom = factor * sketch.shape[0] / colors.shape[1]
    is_surface = looked_up(sketch.weight, centred(small.shape[1:]) * np.float32(zoom)) > 0.5
    components = ColorAxes.learn(small).to_components(small)
    joints = Joints.learn(components, is_surface)
    if joints is None:
        return 0j
    is_stone = (joints.membership(components) < 0.5) & is_surface
    cells = Cells.of(inner_parts(is_stone, is_surface))
    if len(cells.areas) < _FEWEST_CELLS:
        return 0j
    places = (cells.centres + centred(is_stone.shape)[0, 0]) * zoom
    terms = np.column_stack([np.ones(len(places)), places.real, places.imag])
    sizes = np.cbrt(cells.areas)
    fit = np.linalg.lstsq(terms, sizes, rcond=None)[0]
    fitted = terms @ fit
    is_sure = fitted.std() * np.sqrt(len(sizes)) > _SIGNIFICANT * (sizes - fitted).std()
    is_plain = np.ptp(fitted) > _LEAST_CELL_CHANGE * sizes.mean()
    return complex(*fit[1:]) / fit[0] if is_sure and is_plain and fit[0] > 0 else 0j


def find_slant(colors: Planes, sketch: Sketch) -> complex:
    """The tilt at which near and far come out one size, or 0 if they do already."""
    tilt = _tilt_of_cells(colors, sketch)
    if not tilt:
        slope, is_slanted = _size_slope(sketch)
        # Sizes grow faster than the tilt says, because rows are foreshortened as well.
        tilt = 0.9 * slope * is_slanted
    return tilt * min(1.0, _STEEPEST / (abs(tilt) * min(sketch.shape))) if tilt else 0j
