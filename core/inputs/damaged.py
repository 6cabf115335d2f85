"""A picture with holes, as Repair reads it. Unlike an exemplar's, its known pixels stay as they are."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, Planes
from ..errors import InputError
from ..models.repair.regions import Region
from ..photo.cropping import require_size
from ..photo.straightening.corners import Marked
from ..photo.straightening.lens import Lens
from ..transforms.areas import spread
from ..transforms.masks import dilated
from .exemplar import Exemplar, compressed
from .images import as_map, channels_like
from .maps import Stacking, TextureLike, read_maps

_OPAQUE = 0.98
_MARGIN = 32


def _holes(planes: Planes, mask: ArrayLike) -> Array:
    marked = as_map(mask, "mask", 0, 1) > 0.5
    if marked.shape != planes.shape[1:]:
        raise InputError(
            f"The mask has shape {marked.shape} and the image {planes.shape[1:]}: give them one size."
        )
    holes = marked | ~np.isfinite(planes).all(0)
    if holes.all():
        raise InputError("The mask covers the whole image: leave some pixels to learn from.")
    return holes


def _smoothly_filled(planes: Planes, known: Array) -> Planes:
    """Only the box around what is not known takes part, with a margin."""
    filled = np.where(known, planes, np.float32(0))
    if known.all():
        return filled
    lines = (np.flatnonzero(~known.all(1 - axis)) for axis in (0, 1))
    box = tuple(slice(max(0, found[0] - _MARGIN), found[-1] + 1 + _MARGIN) for found in lines)
    filled[:, *box] = spread(filled[:, *box], known[box].astype(np.float32))
    return filled


@dataclass(frozen=True)
class Damaged:
    planes: Planes  # all maps, with normals in the caller's convention
    stacking: Stacking
    holes: Array

    @classmethod
    def of(cls, image: TextureLike, mask: ArrayLike) -> "Damaged":
        stacking, parts = read_maps(image, "image")
        stacking, planes = stacking.stack(parts)
        require_size(planes.shape[1:], "image")
        return cls(planes, stacking, _holes(planes, mask))

    def within(self, corners: Array, focal_length: float) -> "Damaged":
        """The part within the corners, seen square on."""
        rectangle = Marked.of(corners, self.holes.shape, Lens.of(self.holes.shape, focal_length))
        require_size(rectangle.shape, "image within its corners")
        stacking = self.stacking
        parts = stacking.green_converted(stacking.split(_smoothly_filled(self.planes, ~self.holes)))
        _, planes = stacking.stack(stacking.green_converted(rectangle.maps_within(parts)))
        marked = rectangle.within(dilated(self.holes)[None].astype(np.float32))[0]
        return Damaged(planes, stacking, marked > 0.3)

    def window(self, region: Region) -> Exemplar:
        """With a smooth first guess in its holes."""
        is_known = ~self.holes[region.pixels]
        if not is_known.any():
            raise InputError("A hole has no known pixels around it: mask less.")
        rows, columns = (line.ravel() for line in region.pixels)
        planes = _smoothly_filled(self.planes.take(rows, 1).take(columns, 2), is_known)
        return Exemplar(compressed(planes), self._unconverted, is_known & region.is_real)

    def source(self, image: TextureLike) -> Exemplar:
        """A second picture, with this one's maps and channels. Its transparent pixels are not used."""
        own_stacking, parts = read_maps(image, "source")
        for role, _ in self.stacking.parts:
            if role not in parts:
                raise InputError(f"The source has no {role} map: give it the same maps as the image.")
        parts = self.stacking.green_converted(own_stacking.green_converted(parts))
        first = next(iter(parts.values()))
        require_size(first.shape[1:], "source")
        usable = np.all([np.isfinite(part).all(0) for part in parts.values()], 0)
        if len(first) in (2, 4) and self.stacking.parts[0][1] in (1, 3):
            usable &= first[-1] >= _OPAQUE
        if not usable.any():
            raise InputError("The source is wholly transparent or NaN: pick another.")
        planes = np.concatenate([channels_like(parts[role], count) for role, count in self.stacking.parts])
        return Exemplar(compressed(_smoothly_filled(planes, usable)), self._unconverted, usable)

    @property
    def _unconverted(self) -> Stacking:
        """Filling never turns the picture, so normals need not pass through OpenGL's convention."""
        return replace(self.stacking, directx=False)
