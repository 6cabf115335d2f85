"""A look at the photo as the other jobs learn it."""

from typing import Any

from ..arrays import Array, Size
from ..inputs.exemplar import Exemplar
from ..inputs.maps import Texture
from ..inputs.photo import FittedPhotoSettings
from ..inputs.preparation import Target
from ..monitor import Monitor, OnNote, OnProgress
from .canvas import Canvas, size_keywords


def prepare(
    photo: Texture,
    corners: Any = None,
    *,
    size: Size | None = None,
    ignore: Array | None = None,
    progress: OnProgress = None,
    note: OnNote = None,
    **options: Any,
) -> Texture:
    """The photo as it is learned: straight, evenly lit, and with pieces of its surface over any strays.

    `corners` are four (x, y) as shares of the photo, clockwise from the top left.
    With a `size`, it is also scaled as for a tile of that size. A material gives a material.
    `options` are fields of `FittedPhotoSettings`.
    """
    settings, monitor = (
        FittedPhotoSettings.of({**options, "corners": corners}),
        Monitor(progress, on_note=note),
    )
    tile = None if size is None else settings.tile_to_fit(Canvas.of(size_keywords(size)).shape)
    source = Exemplar.of(photo, monitor, settings, "photo", ignore, target=Target(tile))
    monitor.progress(0.4)
    prepared = source.finish(source.patched.planes)
    monitor.progress(1)
    return prepared
