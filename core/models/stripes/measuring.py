"""A picture's local waves, by a windowed Fourier transform (section 3.1)."""

import numpy as np

from ...arrays import Array, Field, Plane
from ...flow.direction import Flow
from ...flow.fields import unit
from ...parallel import parallel_map, strips
from ...transforms.fourier import blur, periodic_component, periodic_spectrum, radial_frequency
from .waves import Waves, are_opposed

_FEWEST_TURNS = 1.6  # of a wave within its window; slower ones are the window's own shape


def _typical_period(plane: Plane) -> float:
    """The geometric mean, weighted by power."""
    radius = radial_frequency(plane.shape)
    power = np.abs(periodic_spectrum(plane)) ** 2 * (radius > 2 / min(plane.shape)) + 1e-30
    period = np.exp(-(power * np.log(radius + 1e-9)).sum() / power.sum())
    return float(np.clip(period, 3, min(plane.shape) / 3))


def _peak_offset(before: Array, peak: Array, after: Array) -> Array:
    """Of the parabola through three values."""
    return np.clip((after - before) / (2 * (2 * peak - before - after) + 1e-9), -0.5, 0.5)


def _strongest_waves(squares: Array) -> tuple[Array, Array]:
    """Equation 3: the vector and the value at the middle, for each of a stack of square pictures."""
    side = squares.shape[1]
    size = 2 * side  # padding samples the spectrum more finely
    taper = np.hanning(side + 1)[:-1].astype(np.float32)
    window = np.outer(taper, taper)
    spectra = np.fft.fft2(squares * window, (size, size))
    strength = np.log(np.abs(spectra) + 1e-12)
    down, right = np.fft.fftfreq(size)[:, None], np.fft.rfftfreq(size)
    searched = strength[..., : side + 1] - 1e3 * (np.hypot(down, right) < _FEWEST_TURNS / side)
    y, x = np.divmod(searched.reshape(len(squares), -1).argmax(1), side + 1)

    each = np.arange(len(squares))
    peak = strength[each, y, x]
    fine_y = _peak_offset(strength[each, y - 1, x], peak, strength[each, (y + 1) % size, x])
    fine_x = _peak_offset(strength[each, y, x - 1], peak, strength[each, y, (x + 1) % size])
    vectors = 2 * np.pi * (right[x] + fine_x / size - 1j * (down[y, 0] + fine_y / size))
    to_middle = 1j ** ((y + x) % 4)
    return vectors, 2 * spectra[each, y, x] * to_middle / window.sum()


def _unwrapped(vectors: Field, values: Field) -> Waves:
    """Equation 5: with signs that agree between neighbours."""
    across = 1j * Flow.of(-(unit(vectors) ** 2), periodic=False).directions(vectors.shape)
    flipped = are_opposed(vectors, across)
    return Waves(np.where(flipped, -vectors, vectors), np.where(flipped, values.conj(), values))


def measure_waves(plane: Plane) -> Waves:
    """The strongest wave in a window around each node."""
    period = _typical_period(plane)
    side = 2 * int(np.clip(2 * period, 8, max(8, min(plane.shape) / 4)))

    def nodes_along(length: int) -> Array:
        count = max(4, round(length / max(side / 6, 4)))
        return np.rint(np.arange(count) * length / count).astype(int)

    rows, columns = map(nodes_along, plane.shape)
    detail = plane - blur(periodic_component(plane), 1.5 * period)
    squares = np.lib.stride_tricks.sliding_window_view(np.pad(detail, side // 2), (side, side))
    tops, lefts = (nodes.ravel() for nodes in np.meshgrid(rows, columns, indexing="ij"))
    runs = strips(len(tops), side**2)
    found = parallel_map(lambda run: _strongest_waves(squares[tops[run], lefts[run]]), runs)
    vectors, values = (np.concatenate(parts).reshape(len(rows), -1) for parts in zip(*found, strict=True))
    return _unwrapped(vectors.astype(np.complex64), values.astype(np.complex64))
