"""Waves known at the nodes of a coarse grid: measured in a picture, or grown to fit a field.

A wave vector points across the stripes, and its length is radians per pixel.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from ...arrays import Array, Field, Plane, Shape
from ...flow.direction import Flow
from ...flow.fields import integrate, slope_of, unit
from ...parallel import parallel_map, strips
from ...transforms.fourier import blur, periodic_component, radial_frequency, spectrum_of

_RELAXATIONS, _NORMALIZATIONS = 160, 60


def _turns(angle: Array) -> Field:
    return np.cos(angle) + np.complex64(1j) * np.sin(angle)


@dataclass(frozen=True)
class Waves:
    vectors: Field
    values: Field  # amplitude and phase

    def at_pixels(self, shape: Shape) -> Field:
        """Each pixel continues the waves of the four nodes around it. The grid spans `shape` as a torus."""
        result, grid = np.zeros(shape, np.complex64), self.values.shape
        places = [np.arange(side) * nodes / side for side, nodes in zip(shape, grid, strict=True)]

        def fill(strip: slice) -> None:
            down, right = places[0][strip], places[1]
            nearest = self.vectors[
                np.ix_(np.rint(down).astype(int) % grid[0], np.rint(right).astype(int) % grid[1])
            ]
            for below, beside in product((0, 1), (0, 1)):
                rows, columns = down.astype(int) + below, right.astype(int) + beside
                way_down, way_right = (
                    (down - rows).astype(np.float32)[:, None],
                    (right - columns).astype(np.float32),
                )
                vectors, values = (
                    field[rows % grid[0]].take(columns % grid[1], 1) for field in (self.vectors, self.values)
                )
                values = values * _turns(
                    vectors.real * way_right * (shape[1] / grid[1])
                    - vectors.imag * way_down * (shape[0] / grid[0])
                )
                np.conjugate(values, out=values, where=(vectors * nearest.conj()).real < 0)
                result[strip] += values * ((1 - np.abs(way_down)) * (1 - np.abs(way_right)))

        parallel_map(fill, strips(*shape))
        return result


def typical_period(plane: Plane) -> float:
    """Halfway, in octaves, between where the picture's power lies and where that of its slopes does."""
    radius = radial_frequency(plane.shape)
    power = np.abs(spectrum_of(periodic_component(plane))) ** 2 * (radius > 2 / min(plane.shape)) + 1e-30
    return float(
        np.clip(np.exp(-(power * np.log(radius + 1e-9)).sum() / power.sum()), 3, min(plane.shape) / 3)
    )


def _peak_offset(before: Array, peak: Array, after: Array) -> Array:
    return np.clip((after - before) / (2 * (2 * peak - before - after) + 1e-9), -0.5, 0.5)


def measure_waves(plane: Plane) -> Waves:
    """The strongest frequency in a window around each node (equation 3), unwrapped (equation 5)."""
    period = typical_period(plane)
    side = 2 * int(np.clip(2 * period, 8, max(8, min(plane.shape) / 4)))
    grid = tuple(max(4, round(length / max(side / 6, 4))) for length in plane.shape)
    padded = np.pad(plane - blur(periodic_component(plane), 1.5 * period), side // 2)
    taper = np.hanning(side + 1)[:-1].astype(np.float32)
    window, size = np.outer(taper, taper), 2 * side
    down, right = np.fft.fftfreq(size)[:, None], np.fft.rfftfreq(size)
    views = np.lib.stride_tricks.sliding_window_view(padded, (side, side))
    rows, columns = (
        np.rint(np.arange(nodes) * length / nodes).astype(int)
        for nodes, length in zip(grid, plane.shape, strict=True)
    )

    def row_of_nodes(row: int) -> tuple[Array, Array]:
        windows, nodes = views[row, columns] * window, np.arange(len(columns))
        spectra = np.fft.fft2(windows, (size, size))
        strength = np.log(np.abs(spectra) + 1e-12)
        searched = strength[..., : side + 1] - 1e3 * (np.hypot(down, right) < 1.6 / side)
        y, x = np.divmod(searched.reshape(len(nodes), -1).argmax(1), side + 1)
        peak = strength[nodes, y, x]
        fine_y = _peak_offset(strength[nodes, y - 1, x], peak, strength[nodes, (y + 1) % size, x])
        fine_x = _peak_offset(strength[nodes, y, x - 1], peak, strength[nodes, y, (x + 1) % size])
        vectors = 2 * np.pi * (right[x] + fine_x / size - 1j * (down[y, 0] + fine_y / size))
        return vectors, 2 * spectra[nodes, y, x] * 1j ** ((y + x) % 4) / window.sum()

    vectors, values = (
        np.array(part, np.complex64) for part in zip(*parallel_map(row_of_nodes, rows), strict=True)
    )
    across = 1j * Flow.of(-(unit(vectors) ** 2), periodic=False).directions(grid)
    flipped = (vectors * across.conj()).real < 0
    return Waves(np.where(flipped, -vectors, vectors), np.where(flipped, values.conj(), values))


def phase_along(vectors: Field) -> Plane:
    """The phase whose slope is nearest to `vectors`, in radians per node.

    The Poisson equation drops the mean slope, so that is added back, rounded to whole turns across the tile.
    """
    mean, (height, width) = vectors.mean(), vectors.shape
    across, up = round(float(mean.real) * width / (2 * np.pi)), round(float(mean.imag) * height / (2 * np.pi))
    ramp = 2 * np.pi * (across * np.arange(width) / width - up * np.arange(height)[:, None] / height)
    return integrate(vectors) + ramp.astype(np.float32)


def free_vectors(frequency: Plane, smoothness: float, rng: np.random.Generator) -> Field:
    """Section 3.2: from smooth noise, alternate between the right length and being a slope, per node."""
    phase = blur(rng.standard_normal(frequency.shape, np.float32), smoothness)
    for _ in range(20):
        phase = integrate(frequency * unit(slope_of(phase)))
    return frequency * unit(slope_of(phase))


def grow_waves(vectors: Field, shape: Shape) -> Waves:
    """Waves with these vectors on a tile of `shape`.

    No single phase has both any direction and an even spacing. So after the Poisson solve each node moves
    toward what its neighbours predict, which lets stripes fork where they must, as on a finger.
    """
    per_node = vectors.real * (shape[1] / vectors.shape[1]) + np.complex64(1j) * vectors.imag * (
        shape[0] / vectors.shape[0]
    )
    values, links = _turns(phase_along(per_node)), []
    for (axis, way), shift in product(((0, 1j), (1, -1)), (-1, 1)):
        theirs = np.roll(per_node, shift, axis)
        opposed = (theirs * per_node.conj()).real < 0
        between = (per_node + np.where(opposed, -theirs, theirs)) / 2
        links.append(
            (axis, shift, opposed, _turns(-shift * (between * np.conj(way)).real.astype(np.float32)))
        )
    for sweep in range(_RELAXATIONS):
        total = values.copy()
        for axis, shift, opposed, turn in links:
            theirs = np.roll(values, shift, axis)
            total += np.conjugate(theirs, out=theirs, where=opposed) * turn
        values = (
            unit(total)
            if sweep % 25 == 0 or sweep >= _RELAXATIONS - _NORMALIZATIONS
            else total * np.float32(0.2)
        )
    return Waves(vectors, values)


def wave_grid(shape: Shape, shortest_period: float) -> Shape:
    return tuple(max(2, round(side / max(2.0, shortest_period / 3))) for side in shape)
