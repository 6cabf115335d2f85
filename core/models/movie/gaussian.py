"""The clip's Gaussian model in space and time: white noise, convolved with the clip itself."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from ...arrays import Array, Planes, Shape
from ...transforms.fourier import padded_spectrum, periodic_component, plane_of
from ...transforms.random_phase import random_phases, taper

LONGEST_MEMORY = 48  # frames


def gaussian_frames(clip: Array, shape: Shape, frames: int, loop: bool, seed: int) -> Iterator[Planes]:
    """Frames with the clip's mean and spread. The noise repeats if they loop."""
    piece = clip[:, :LONGEST_MEMORY, : shape[0], : shape[1]]
    mean, duration = clip.mean((1, 2, 3))[:, None, None], piece.shape[1]
    window = np.outer(
        *(
            taper(side) if side < whole else np.ones(side, np.float32)
            for side, whole in zip(piece.shape[2:], shape, strict=True)
        )
    )
    kernel = [
        padded_spectrum(
            np.array([periodic_component(plane - plane.mean()) for plane in planes]) * (window * fade), shape
        )
        for planes, fade in zip(
            piece.swapaxes(0, 1),
            np.sin(np.pi * (np.arange(duration, dtype=np.float32) + 0.5) / duration),
            strict=True,
        )
    ]
    noise: deque[Array] = deque(maxlen=duration)
    for time in range(1 - duration, frames):
        noise.appendleft(
            random_phases(shape, np.random.default_rng([seed, (time % frames if loop else time) + duration]))
        )
        if time >= 0:
            total = np.zeros_like(kernel[0])
            for gain, phases in zip(kernel, noise, strict=True):
                total += gain * phases
            planes = np.array([plane_of(spectrum, shape) for spectrum in total])
            yield mean + planes * np.float32((piece[:, 0] - mean).std() / (planes.std() + 1e-20))
