"""Names for the kinds of array that the core passes around."""

from typing import TypeAlias

import numpy as np

Array: TypeAlias = np.ndarray
Image: TypeAlias = Array  # float32 (height, width, channels), top row first
Plane: TypeAlias = Array  # float32 (height, width)
Planes: TypeAlias = Array  # float32 (channels, height, width)
Angles: TypeAlias = Array  # float32 (height, width), radians counter-clockwise from the right
Field: TypeAlias = Array  # complex64 (height, width) vectors: real is right, imaginary is up
Shape: TypeAlias = tuple[int, ...]  # numpy's order: (height, width)
Size: TypeAlias = tuple[int, int]  # Blender's order: (width, height)
Pair: TypeAlias = tuple[float, float]  # down and across
