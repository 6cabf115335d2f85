"""Any length from short stretches. Several play at once, and each takes over bit by bit, bright parts first.

Some part of the picture is always changing hands, so no frame jumps and none is a frame of the clip.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from ...arrays import Array, Plane, Planes, Shape
from ...transforms.color import luminance
from ...transforms.fourier import blur

_PLAYING = 2.5  # stretches at once
_FIRMNESS, _DRIFT, _PROMINENCE = 3.0, 2.2, 1.0


@dataclass(frozen=True)
class _Stretch:
    clip: Array
    corner: tuple[int, int]
    claim: Plane  # its standing at each pixel, apart from time and brightness


def _arch(count: int) -> Array:
    return _FIRMNESS * np.log(np.sin(np.pi * (np.arange(count, dtype=np.float32) + 0.5) / count))


def _corners(piece: Shape, canvas: Shape, rng: np.random.Generator) -> list[tuple[int, int]]:
    counts = [int(np.ceil(2 * side / length)) for side, length in zip(canvas, piece, strict=True)]
    starts = [
        np.arange(count) * side // count + rng.integers(side)
        for count, side in zip(counts, canvas, strict=True)
    ]
    return [(int(top), int(left)) for top, left in product(*starts)]


def weave(
    draw: Callable[[np.random.Generator], Array],
    duration: int,
    shape: Shape,
    in_place: bool,
    frames: int,
    loop: bool,
    seed: int,
) -> Iterator[Planes]:
    """`draw` gives a clip of at least `duration` frames. Unless `in_place`, pieces of it cover a torus."""
    count = max(1, int(np.ceil(frames * _PLAYING / duration)))
    hop = frames / count if loop else duration / _PLAYING
    arch = _arch(duration)

    def stretches(number: int) -> list[_Stretch]:
        rng = np.random.default_rng([seed, (number % count if loop else number) + 2**16])
        first = draw(rng)
        piece = tuple(min(own, side) for own, side in zip(first.shape[2:], shape, strict=True))
        found: list[_Stretch] = []
        for corner in [(0, 0)] if in_place else _corners(piece, shape, rng):
            clip = draw(rng) if found else first
            start, top, left = (
                rng.integers(own - side + 1)
                for own, side in zip(clip.shape[1:], (duration, *piece), strict=True)
            )
            drift = blur(rng.standard_normal(piece, np.float32), min(piece) / 12)
            claim = _DRIFT * drift / (drift.std() + np.float32(1e-9)) + (
                0 if in_place else _arch(piece[0])[:, None] + _arch(piece[1])
            )
            found.append(
                _Stretch(
                    clip[:, start : start + duration, top : top + piece[0], left : left + piece[1]],
                    corner,
                    claim,
                )
            )
        return found

    playing: dict[int, list[_Stretch]] = {}
    for frame in range(frames):
        ages = {
            number: frame - round(number * hop)
            for number in range(int((frame - duration) // hop) - 1, int(frame // hop) + 2)
        }
        playing = {
            number: playing.get(number) or stretches(number)
            for number, age in ages.items()
            if 0 <= age < duration
        }
        yield _blended(
            [(one, ages[number], arch[ages[number]]) for number, some in playing.items() for one in some],
            shape,
        )


def _blended(parts: list[tuple[_Stretch, int, float]], shape: Shape) -> Planes:
    total = np.zeros((len(parts[0][0].clip) + 1, *shape), np.float32)
    for stretch, age, standing in parts:
        planes = stretch.clip[:, age]
        grey = luminance(planes)
        brightness = np.clip((grey - grey.mean()) / (grey.std() + np.float32(1e-6)), -3, 3)
        weight = np.exp(np.maximum(stretch.claim + standing + _PROMINENCE * brightness, -70))
        rows, columns = (
            (start + np.arange(length)) % side
            for start, length, side in zip(stretch.corner, grey.shape, shape, strict=True)
        )
        total[:, rows[:, None], columns] += np.concatenate([planes * weight, weight[None]])
    return total[:-1] / total[-1]
