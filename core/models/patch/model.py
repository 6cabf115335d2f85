"""What patch synthesis learns from an exemplar."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Field, Planes, Shape
from ...errors import InputError
from ...flow.estimate import gradient
from ...parallel import parallel_map
from ...transforms.color import ColorAxes
from ...transforms.fourier import blur, resize
from ...transforms.sampling import block_mean
from .source import Source

SMALLEST_PATCH = 6
_FEATURES = 3


def describe(planes: Planes, colors: ColorAxes, spread: float) -> Planes:
    """What patches are compared by: the two main colour components, and how busy the picture is."""
    components = colors.to_components(planes)[: _FEATURES - 1] / np.float32(spread)
    features = np.zeros((_FEATURES, *planes.shape[1:]), np.float32)
    padded = np.pad(components, ((0, 0), (4, 4), (4, 4)), "reflect")
    features[: len(components)] = [blur(plane, 0.7)[4:-4, 4:-4] for plane in padded]
    busy = blur(np.abs(gradient(padded[0])), 2)[4:-4, 4:-4]
    features[-1] = 0.5 * (busy / (busy.mean() + np.float32(1e-9)) - 1)
    return features


def patch_side(exemplar: Shape, canvas: Shape, share: float) -> int:
    return max(SMALLEST_PATCH, int(min(share * min(exemplar), 0.6 * min(canvas))))


@dataclass(frozen=True)
class PatchModel:
    source: Source
    side: int
    usable: Array
    colors: ColorAxes
    spread: float
    tensor: Field  # coarse: the doubled orientation, as long as the slopes are steep

    @classmethod
    def learn(cls, exemplar: Planes, side: int, usable: Array | None = None) -> "PatchModel":
        """Patches shrink until enough of them fit between the pixels that are not `usable`."""
        usable = np.ones(exemplar.shape[1:], bool) if usable is None else usable
        colors = ColorAxes.learn(exemplar)
        spread = float(colors.lead(exemplar).std()) + 1e-6
        features = describe(exemplar, colors, spread)
        while True:
            source = Source.of(exemplar, features, usable, side)
            room = source.fits((side, side)).sum() * source.factor**2
            if room >= 0.15 * usable.sum() or (side == SMALLEST_PATCH and room):
                return cls(
                    source,
                    side,
                    usable,
                    colors,
                    spread,
                    block_mean(-(gradient(features[0]) ** 2), source.factor),
                )
            if side == SMALLEST_PATCH:
                raise InputError("Too little of the picture is left to take patches from: mask less of it.")
            side = max(SMALLEST_PATCH, side * 3 // 4)

    def resized(self, shape: Shape) -> "PatchModel":
        if shape == self.usable.shape:
            return self
        planes = np.array(
            parallel_map(lambda plane: resize(plane, shape), self.source.pixels.transpose(2, 0, 1))
        )
        return self.learn(planes, self.side, resize(self.usable.astype(np.float32), shape) > 0.9)

    def describe(self, planes: Planes) -> Array:
        return np.dstack(list(describe(planes, self.colors, self.spread)))
