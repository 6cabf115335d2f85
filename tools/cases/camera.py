"""What a camera does to a flat surface: perspective, a lens's bend, blur, noise and JPEG."""

import io
from dataclasses import dataclass

import numpy as np
from PIL import Image
from scipy import ndimage
from scipy.spatial.transform import Rotation

from ...core.arrays import Field, Planes, Shape
from ...core.transforms.blocks import block_mean
from ...core.transforms.points import at_pixels, middle_of, nearest, places

SHAPES = ((720, 960), (960, 720), (1024, 1024), (576, 1024), (480, 640))


@dataclass(frozen=True)
class Camera:
    shape: Shape
    focal_length: float  # in long sides of the photo
    turn: Rotation
    bend: float  # the share by which a corner's ray lies further out than through a pinhole

    @classmethod
    def any(cls, rng: np.random.Generator, degrees: float, shape: Shape | None = None) -> "Camera":
        """Return a hand-held camera with this slant, which mostly looks from one side of the surface."""
        azimuth = rng.integers(4) * np.pi / 2 + rng.normal(0, 0.35)
        slant = Rotation.from_rotvec(np.radians(degrees) * np.array([np.cos(azimuth), np.sin(azimuth), 0]))
        roll = Rotation.from_euler("z", rng.normal(0, 4), degrees=True)
        shape = shape or SHAPES[rng.integers(len(SHAPES))]
        return cls(shape, rng.uniform(0.72, 1.15), roll * slant, rng.uniform(-0.015, 0.03))

    def seen(self, oversampling: int = 1) -> Field:
        """Return the place on the surface that each pixel shows, in pixels at the photo's middle."""
        shape = tuple(side * oversampling for side in self.shape)
        pixels = (places(shape) - middle_of(shape)) / oversampling
        pixels *= 1 + self.bend * np.abs(pixels / pixels[0, 0]) ** 2
        focal, matrix = self.focal_length * max(self.shape), self.turn.as_matrix()
        x, y, depth = (row[0] * pixels.real + row[1] * pixels.imag + row[2] * focal for row in matrix)
        on_surface = (x + 1j * y) / np.maximum(depth, 0.05 * focal) * matrix[2, 2]
        return ((on_surface - complex(*matrix[:2, 2])) * focal).astype(np.complex64)

    def photo_of(self, tile: Planes, zoom: float, shift: complex) -> Planes:
        rows, columns = nearest(self.seen(2) / zoom + shift)
        height, width = tile.shape[1:]
        return block_mean(at_pixels(tile, rows % height * width + columns % width), 2)


def developed(colors: Planes, rng: np.random.Generator, most_blur: float = 1.0) -> Planes:
    """Return a picture with a lens's blur, a sensor's noise and the faults of JPEG."""
    blur = rng.uniform(0.3, most_blur)
    colors = ndimage.gaussian_filter(colors, (0, blur, blur), truncate=3)
    colors += rng.uniform(0, 0.012) * rng.standard_normal(colors.shape[1:], np.float32)
    stored = io.BytesIO()
    pixels = (colors.clip(0, 1) * 255 + 0.5).astype(np.uint8).transpose(1, 2, 0)
    Image.fromarray(pixels).save(stored, "JPEG", quality=int(rng.integers(70, 98)))
    return np.asarray(Image.open(stored), np.float32).transpose(2, 0, 1) / 255


def distortion(seen: Field) -> float:
    """Return the factor by which lengths on the surface differ by place or direction. It is 1 square on."""
    down, across = np.gradient(seen[::8, ::8])
    turning, mirroring = np.abs(across - 1j * down), np.abs(across + 1j * down)
    return float(np.quantile(turning + mirroring, 0.8) / np.quantile(np.abs(turning - mirroring), 0.2))
