"""A picture that patches are taken from, and the search for the best one."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Image, Planes, Shape
from ...transforms.fourier import padded_spectrum
from ...transforms.sampling import block_mean

_COARSE_PIXELS = 140**2
_PROBES = 400
_OFF_GRID = 0.4  # a patch that keeps the photo's own grid of 2 and 4 pixels also keeps its mipmaps


def window_sums(plane: Array, shape: Shape) -> Array:
    """The sum under a window at each top left corner where it fits."""
    running = np.pad(plane.cumsum(0).cumsum(1), (1, 0))
    height, width = shape
    return (
        running[height:, width:]
        - running[:-height, width:]
        - running[height:, :-width]
        + running[:-height, :-width]
    )


def off_grid(down: Array, right: Array) -> Array:
    """A surcharge on shifts that are not multiples of 4."""
    either = down | right
    return 1 + np.float32(_OFF_GRID) * ((either & 1) + (either & 3 > 0))


def _smooth_length(length: int) -> int:
    """The next length that transforms quickly."""
    return min(factor << max(0, int(np.ceil(np.log2(length / factor)))) for factor in (1, 3, 5, 9))


@dataclass(frozen=True)
class Source:
    pixels: Image
    features: Image  # what patches are compared by
    factor: int  # by which the first search is coarser
    spectra: Array  # of the coarse features, and last of their energy
    grid: Shape
    unusable: Array  # coarse
    energy: Array  # coarse

    @classmethod
    def of(cls, planes: Planes, features: Planes, usable: Array, side: int) -> "Source":
        factor = 1 << max(
            0, min(round(np.log2(usable.size / _COARSE_PIXELS) / 2), int(np.log2(max(side / 10, 1))))
        )
        coarse = block_mean(features, factor)
        grid = tuple(map(_smooth_length, coarse.shape[1:]))
        spectra = padded_spectrum(np.concatenate([-2 * coarse, (coarse**2).sum(0, keepdims=True)]), grid)
        unusable = block_mean((~usable).astype(np.float32), factor) > 0
        return cls(
            np.dstack(list(planes)),
            np.dstack(list(features)),
            factor,
            spectra,
            grid,
            unusable,
            block_mean((features**2).sum(0), factor),
        )

    def coarse_shape(self, shape: Shape) -> Shape:
        return tuple(max(1, side // self.factor) for side in shape)

    def fits(self, shape: Shape) -> Array:
        """At which coarse corners a window lies on usable pixels, even after `refined` has moved it."""
        margin = int(self.factor > 1)
        covered = tuple(side + 3 * margin for side in self.coarse_shape(shape))
        room = tuple(
            max(0, (length - side) // self.factor + 1)
            for length, side in zip(self.pixels.shape[:2], shape, strict=True)
        )
        padded = np.pad(self.unusable, (margin, 3 * margin), "edge").astype(np.int32)
        return window_sums(padded, covered)[: room[0], : room[1]] == 0

    def distances(self, wanted: Image, weight: Array) -> Array:
        """The weighted mean squared distance to the window at each coarse corner."""
        coarse_weight = block_mean(weight, self.factor)
        weighted = block_mean(wanted.transpose(2, 0, 1) * weight, self.factor)
        templates = np.concatenate([weighted, coarse_weight[None]])
        transformed = padded_spectrum(templates, self.grid)
        total = np.fft.irfft2((transformed.conj() * self.spectra).sum(0), self.grid)
        total += (weighted**2 / (coarse_weight + 1e-9)).sum()
        return np.maximum(total, 0) / (coarse_weight.sum() + 1e-9)

    def refined(
        self, corners: Array, wanted: Image, weight: Array, target: Array | None, rng: np.random.Generator
    ) -> tuple[Array, Array]:
        """Near each coarse corner, the best corner at full size and its distance, judged on a few pixels."""
        height, width = weight.shape
        pitch, limits = self.features.shape[1], np.array(self.features.shape[:2]) - weight.shape
        candidates = np.flatnonzero(weight)
        probes = candidates[rng.integers(candidates.size, size=_PROBES)]
        offsets, values = probes // width * pitch + probes % width, wanted.reshape(height * width, -1)[probes]
        rows, shares = (
            self.features.reshape(-1, wanted.shape[2]),
            weight.take(probes) / weight.take(probes).sum(),
        )
        corners, step = corners * self.factor, self.factor
        around = np.array(
            [(0, 0), *((down, right) for down in (-1, 0, 1) for right in (-1, 0, 1) if down or right)]
        )
        while True:
            step //= 2
            tries = np.clip(corners[:, None] + (around if step else around[:1]) * step, 0, limits)
            differences = rows.take((tries[..., 0] * pitch + tries[..., 1])[..., None] + offsets, 0) - values
            distances = np.einsum("ctpf,ctpf,p->ct", differences, differences, shares)
            if target is not None:
                distances *= off_grid(tries[..., 0] - target[0], tries[..., 1] - target[1])
            corners = tries[np.arange(len(tries)), distances.argmin(1)]
            if step <= 1:
                return corners, distances.min(1)
