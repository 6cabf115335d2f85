"""A look at the photo as the other jobs learn it."""

from numpy.typing import ArrayLike

from ..arrays import Shape, Size
from ..inputs.exemplar import Exemplar
from ..inputs.maps import Texture, TextureLike
from ..monitor import Monitor, OnNote, OnProgress
from ..photo.preparation import Target
from ..settings.canvas import Canvas, size_keywords
from ..settings.photo import FittedPhotoSettings, PhotoSettings


def prepare(
    photo: TextureLike,
    corners: ArrayLike | None = None,
    *,
    size: Size | int | None = None,
    ignore: ArrayLike | None = None,
    progress: OnProgress = None,
    note: OnNote = None,
    **options: object,
) -> Texture:
    """Show the photo as it is learned: straight, evenly lit, and with its surface over any strays.

    Parameters
    ----------
    photo
        An image or a material.
    corners
        Four (x, y) as shares of the photo, clockwise from the top left. That part is seen square on.
    size
        Of a tile. With it, the photo is also scaled as for that tile.
    ignore
        True where the photo shows something unwanted.
    progress, note
        Called with fractions up to 1, and with sentences about what was done.
    **options
        Further fields of `FittedPhotoSettings`.

    Returns
    -------
    An image, or maps if it was given maps.

    Examples
    --------
    >>> prepare(photo, corners=[(0, 0), (0.5, 0), (0.5, 1), (0, 1)]).shape
    (64, 32, 3)
    """
    settings = FittedPhotoSettings.of(options, corners=corners)
    tile = None if size is None else settings.tile_to_fit(Canvas.of(size_keywords(size)).shape)
    return run_preparation(photo, ignore, tile, settings, Monitor(progress, on_note=note))


def run_preparation(
    photo: TextureLike,
    ignore: ArrayLike | None,
    tile: Shape | None,
    settings: PhotoSettings,
    monitor: Monitor,
) -> Texture:
    exemplar = Exemplar.of(photo, monitor.part(0, 0.3), settings, "photo", ignore, Target(tile))
    exemplar = exemplar.with_guesses(settings, monitor.part(0.3, 0.4))
    prepared = exemplar.finish(exemplar.patched(monitor.part(0.4, 0.95)).planes, exemplar.wraps)
    monitor.progress(1)
    return prepared
