"""Any length from short stretches. Several play at once, and each takes over bit by bit, bright parts first.

Some part of the picture is always passing to a new stretch, so no frame jumps or is a frame of the clip.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import TypeAlias

import numpy as np

from ...arrays import Array, Plane, Planes, Shape
from ...transforms.color import luminance
from ...transforms.fourier import blur

Draw: TypeAlias = Callable[[np.random.Generator], Array]  # It picks a clip.
_PLAYING = 2.5  # stretches at once
# A stretch's weight is the exponential of these times its window, a random field and its brightness.
_WINDOW_GAIN, _RANDOM_GAIN, _BRIGHTNESS_GAIN = 3.0, 2.2, 1.0
_FARTHEST = 8  # deviations of that field; in a frame of a few pixels it has hardly any


@dataclass(frozen=True)
class _Stretch:
    clip: Array
    corner: tuple[int, int]
    log_weight: Plane  # apart from time and brightness


def _log_window(count: int) -> Array:
    return _WINDOW_GAIN * np.log(np.sin(np.pi * (np.arange(count, dtype=np.float32) + 0.5) / count))


def _corners(piece: Shape, canvas: Shape, rng: np.random.Generator) -> list[tuple[int, int]]:
    counts = [int(np.ceil(2 * side / length)) for side, length in zip(canvas, piece, strict=True)]
    sides = zip(counts, canvas, strict=True)
    starts = [np.arange(count) * side // count + rng.integers(side) for count, side in sides]
    return [(int(top), int(left)) for top, left in product(*starts)]


def weave(
    draw: Draw, duration: int, shape: Shape, in_place: bool, frames: int, loop: bool, seed: int
) -> Iterator[Planes]:
    """`draw` gives a clip of at least `duration` frames. Unless `in_place`, pieces of it cover a torus."""
    count = max(1, int(np.ceil(frames * _PLAYING / duration)))
    hop = frames / count if loop else duration / _PLAYING
    window = _log_window(duration)

    def started(number: int) -> list[_Stretch]:
        """Return the stretches that start together and cover the frame."""
        rng = np.random.default_rng([seed, (number % count if loop else number) + 2**16])
        clip = draw(rng)
        height, width = piece = tuple(min(own, side) for own, side in zip(clip.shape[2:], shape, strict=True))
        stretches: list[_Stretch] = []
        for corner in [(0, 0)] if in_place else _corners(piece, shape, rng):
            if stretches:
                clip = draw(rng)
            spare = np.subtract(clip.shape[1:], (duration, height, width)).tolist()
            start, top, left = (rng.integers(length + 1) for length in spare)
            field = blur(rng.standard_normal(piece, np.float32), min(piece) / 12)
            field /= field.std() + np.float32(1e-9)
            log_weight = _RANDOM_GAIN * np.clip(field, -_FARTHEST, _FARTHEST)
            if not in_place:
                log_weight = log_weight + (_log_window(height)[:, None] + _log_window(width))
            frames = clip[:, start : start + duration, top : top + height, left : left + width]
            stretches.append(_Stretch(frames, corner, log_weight))
        return stretches

    playing: dict[int, list[_Stretch]] = {}
    for frame in range(frames):
        numbers = range(int((frame - duration) // hop) - 1, int(frame // hop) + 2)
        ages = {number: frame - round(number * hop) for number in numbers}
        current = [number for number in ages if 0 <= ages[number] < duration]
        playing = {number: playing.get(number) or started(number) for number in current}
        parts = [(one, ages[number], window[ages[number]]) for number in playing for one in playing[number]]
        yield _blended(parts, shape)


def _blended(parts: list[tuple[_Stretch, int, float]], shape: Shape) -> Planes:
    total = np.zeros((len(parts[0][0].clip) + 1, *shape), np.float32)
    for stretch, age, in_time in parts:
        planes = stretch.clip[:, age]
        grey = luminance(planes)
        brightness = np.clip((grey - grey.mean()) / (grey.std() + np.float32(1e-6)), -3, 3)
        weight = np.exp(np.maximum(stretch.log_weight + in_time + _BRIGHTNESS_GAIN * brightness, -70))
        spans = zip(stretch.corner, grey.shape, shape, strict=True)
        rows, columns = ((start + np.arange(length)) % side for start, length, side in spans)
        total[:, rows[:, None], columns] += np.concatenate([planes * weight, weight[None]])
    return total[:-1] / total[-1]
