"""A small picture of a whole image."""

from ..arrays import Image
from .resizing import resize_lanczos


def thumbnail(image: Image, longest_side: int = 256) -> Image:
    zoom = min(1, longest_side / max(image.shape[:2]))
    shape = tuple(max(1, round(zoom * side)) for side in image.shape[:2])
    step = max(1, int(0.25 / zoom))  # sixteen samples for each pixel are enough
    return resize_lanczos(image[::step, ::step].transpose(2, 0, 1), shape).transpose(1, 2, 0)
