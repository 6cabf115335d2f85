"""A texton: all that spot noise needs, without its exemplar."""

import json
from dataclasses import dataclass, field

import numpy as np

from ...arrays import Array, Planes
from ...errors import InputError
from ...settings.spot import LARGEST_KERNEL
from ...transforms.histogram import thinned
from .learning import learn_kernel, support

FORMAT, VERSION = "texloom-texton", 1
_COLORS_KEPT = 4096
_ARRAYS = ("kernel", "mean", "colors")
_LARGEST_VALUE = 80  # its exponential still fits in a float32


def _checked(kernel: Array, mean: Array, colors: Array) -> list[Array]:
    side, _, channels = kernel.shape
    count, _ = colors.shape
    fits = kernel.shape == (side, side, channels) and mean.shape == (channels,)
    fits = fits and colors.shape == (count, channels)
    is_bounded = all((np.abs(array) < _LARGEST_VALUE).all() for array in (kernel, mean, colors))
    if not (fits and is_bounded and 1 <= channels <= 4 and side <= LARGEST_KERNEL):
        raise ValueError("The arrays are no texton's.")
    return [array.astype(np.float32) for array in (kernel, mean, colors)]


@dataclass(frozen=True, eq=False)
class Texton:
    """`mean` plus white noise convolved with `kernel` is the Gaussian limit of its spot noise.

    `error` is the paper's relative model error, taken like the paper's before the colour correction.
    Values above 1 are logarithmic: 1 + log(x).
    """

    kernel: Array  # (side, side, channels)
    mean: Array
    error: float
    is_round: bool
    colors: Array  # (count, channels): some of the exemplar's pixels, its extremes among them
    info: dict[str, object] = field(default_factory=dict)  # the caller's own, saved along

    @classmethod
    def learn(cls, exemplar: Planes, side: int, is_round: bool, seed: int) -> "Texton":
        kernel, error = learn_kernel(exemplar, side, is_round, seed)
        pixels = exemplar.reshape(len(exemplar), -1)
        some = thinned(pixels, 1 << 18)
        ranks = ((np.arange(_COLORS_KEPT) + 0.5) * some.shape[1] / _COLORS_KEPT).astype(int)
        typical = some[:, np.argsort(some.sum(0), kind="stable")[ranks]]
        colors = np.hstack([typical, pixels[:, pixels.argmin(1)], pixels[:, pixels.argmax(1)]])
        mean = pixels.mean(1, dtype=float).astype(np.float32)
        return cls(np.ascontiguousarray(kernel.transpose(1, 2, 0)), mean, error, is_round, colors.T.copy())

    def of_channels(self, channels: Array) -> "Texton":
        """One map's share of a texton that was learned from a whole material."""
        kernel, colors = self.kernel[..., channels], self.colors[:, channels]
        return Texton(kernel, self.mean[channels], self.error, self.is_round, colors)

    @property
    def area(self) -> int:
        return int(support(len(self.kernel), self.is_round).sum())

    @property
    def color_planes(self) -> Planes:
        return np.ascontiguousarray(self.colors.T[:, None])

    def to_json(self) -> str:
        """As a .texton file holds it."""
        fields = vars(self).items()
        values = {name: value.tolist() if isinstance(value, np.ndarray) else value for name, value in fields}
        return json.dumps({"format": FORMAT, "version": VERSION, **values}, separators=(",", ":"))

    @classmethod
    def from_json(cls, text: str | bytes) -> "Texton":
        """The texton that `to_json` wrote. A damaged or a newer one raises `InputError`."""
        try:
            data = json.loads(text)
            version = int(data["version"]) if data["format"] == FORMAT else 0
            if version == VERSION:
                kernel, mean, colors = _checked(*(np.array(data[name], float) for name in _ARRAYS))
                error, is_round = float(data["error"]), bool(data["is_round"])
                return cls(kernel, mean, error, is_round, colors, dict(data["info"]))
        except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
            version = 0
        if version > VERSION:
            raise InputError(
                f"The texton has version {version} and this Texloom reads up to {VERSION}: update Texloom."
            )
        raise InputError("The texton is damaged, or is no Texloom texton: learn it again.")
