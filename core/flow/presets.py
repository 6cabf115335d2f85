"""Ready-made flows that tile (compare Peyré 2009, figure 11). Each follows the contours of a height field."""

import numpy as np

from ..arrays import Array, Field, Shape
from .fields import curl, unit


def _offsets(shape: Shape, centre: complex) -> Field:
    """The shortest way on the torus from a point to each pixel."""
    height, width = shape
    right = (np.arange(width) - centre.real + width / 2) % width - width / 2
    down = (np.arange(height) - centre.imag + height / 2) % height - height / 2
    return (right - 1j * down[:, None]).astype(np.complex64)


def _centres(shape: Shape, count: int, rng: np.random.Generator) -> list[complex]:
    """The middle, then points that are random but keep apart."""
    centres = [complex(shape[1] / 2, shape[0] / 2)]
    room: Array = np.abs(_offsets(shape, centres[0]))
    while len(centres) < count:
        row, column = max(rng.integers(shape, size=(8, 2)), key=lambda spot: room[spot[0], spot[1]])
        centres.append(complex(column, row))
        room = np.minimum(room, np.abs(_offsets(shape, centres[-1])))
    return centres


def _spacing(shape: Shape, count: int) -> float:
    return min(float(np.sqrt(shape[0] * shape[1] / count)), min(shape))


def waves(shape: Shape, angle: float, count: int) -> Field:
    """About `count` bends across the tile, rounded to whole ones along each side."""
    per_pixel = count / max(shape) * np.exp(1j * angle)
    across, up = round(per_pixel.real * shape[1]), round(per_pixel.imag * shape[0])
    if across == up == 0:
        across, up = (1, 0) if abs(per_pixel.real) > abs(per_pixel.imag) else (0, 1)
    turns = across * np.arange(shape[1]) / shape[1] - up * np.arange(shape[0])[:, None] / shape[0]
    return unit((np.exp(1j * angle) * (1 + 0.8j * np.cos(2 * np.pi * turns))).astype(np.complex64))


def rings(shape: Shape, count: int, rng: np.random.Generator) -> Field:
    """Circles around each centre, which merge softly where they meet."""
    softness = _spacing(shape, count) / 24
    height = np.full(shape, -np.inf)
    for centre in _centres(shape, count, rng):
        height = np.logaddexp(height, -np.abs(_offsets(shape, centre)) / softness)
    return unit(curl(height.astype(np.float32)))


def knots(shape: Shape, angle: float, count: int, rng: np.random.Generator) -> Field:
    """Straight grain that parts around an eye at each centre."""
    heading = np.complex64(np.exp(1j * angle))
    flow = np.full(shape, heading)
    for centre in _centres(shape, count, rng):
        radius = _spacing(shape, count) * rng.uniform(0.1, 0.15)
        offset = _offsets(shape, centre) * heading.conj() / radius
        distance = np.hypot(offset.real / 1.4, offset.imag)
        # The grain is pushed aside as by a cylinder in a stream, and circles inside it.
        inside = np.exp(-(distance**4))
        parting = -radius * offset.imag * np.exp(-((distance / 1.7) ** 2))
        flow += curl((parting * (1 - inside) - radius * offset.imag * inside).astype(np.float32))
        flow += curl((0.5 * radius * np.exp(-2 * distance**2)).astype(np.float32))
    return unit(flow)


def whirls(shape: Shape, count: int, rng: np.random.Generator) -> Field:
    """Vortices that turn opposite ways by turns."""
    reach = _spacing(shape, count) / 3.5
    height = np.zeros(shape, np.float32)
    for number, centre in enumerate(_centres(shape, count, rng)):
        offset = _offsets(shape, centre)
        # Chords instead of arcs keep the distance smooth on the far side of the torus.
        arcs = zip(shape, (offset.imag, offset.real), strict=True)
        chords = [side / np.pi * np.sin(np.pi * arc / side) for side, arc in arcs]
        height += (-1) ** number * np.exp(-(chords[0] ** 2 + chords[1] ** 2) / reach**2)
    return unit(curl(height))
