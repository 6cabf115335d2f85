"""The clip's Gaussian model in space and time: white noise, convolved with the clip itself."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from ...arrays import Array, Planes, Shape
from ...transforms.fourier import padded_spectrum, periodic_component, plane_of
from ...transforms.random_phase import random_phases, taper

LONGEST_MEMORY = 48  # frames


def _kernel(piece: Array, shape: Shape) -> list[Array]:
    """The spectra of a piece of the clip, frame by frame. It fades toward its ends in space and time."""
    sides = zip(piece.shape[2:], shape, strict=True)
    window = np.outer(*(taper(side) if side < whole else np.ones(side, np.float32) for side, whole in sides))
    duration = piece.shape[1]
    fades = np.sin(np.pi * (np.arange(duration, dtype=np.float32) + 0.5) / duration)
    spectra = []
    for planes, fade in zip(piece.swapaxes(0, 1), fades, strict=True):
        periodic = np.array([periodic_component(plane - plane.mean()) for plane in planes])
        spectra.append(padded_spectrum(periodic * (window * fade), shape))
    return spectra


def gaussian_frames(clip: Array, shape: Shape, frames: int, loop: bool, seed: int) -> Iterator[Planes]:
    """Frames with the clip's mean and spread. The noise repeats if they loop."""
    piece = clip[:, :LONGEST_MEMORY, : shape[0], : shape[1]]
    mean = clip.mean((1, 2, 3))[:, None, None]
    spread = (piece[:, 0] - mean).std()
    kernel = _kernel(piece, shape)
    noise: deque[Array] = deque(maxlen=len(kernel))
    for time in range(1 - len(kernel), frames):
        number = time % frames if loop else time
        noise.appendleft(random_phases(shape, np.random.default_rng([seed, number + len(kernel)])))
        if time < 0:
            continue
        total = np.zeros_like(kernel[0])
        for gain, phases in zip(kernel, noise, strict=True):
            total += gain * phases
        planes = np.array([plane_of(spectrum, shape) for spectrum in total])
        yield mean + planes * np.float32(spread / (planes.std() + 1e-20))
