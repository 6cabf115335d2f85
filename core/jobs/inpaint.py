"""Filling the holes of a picture, or of all a material's maps."""

from numpy.typing import ArrayLike

from ..errors import InputError
from ..inputs.damaged import Damaged
from ..inputs.maps import Texture, TextureLike
from ..methods.repairs import RepairSettings, repaired
from ..monitor import Monitor, OnNote, OnProgress
from ..settings.corners import corner_points


def inpaint(
    image: TextureLike,
    mask: ArrayLike,
    method: str = "auto",
    *,
    source: TextureLike | None = None,
    seed: int = 0,
    progress: OnProgress = None,
    note: OnNote = None,
    **options: object,
) -> Texture:
    """Fill the pixels under a mask, and any that are NaN.

    Parameters
    ----------
    image
        An image or a material.
    mask
        (height, width), true in the holes. They may cross the edges.
    method
        "auto", "patch", "fourier" or "grouplet".
    source
        A picture to take the pieces from, instead of the holes' surroundings.
    seed
        Each gives another result of the same kind.
    progress, note
        Called with fractions up to 1, and with sentences about what was done.
    **options
        Further fields of `RepairSettings`.

    Returns
    -------
    A copy, whose known pixels are unchanged unless `noise` or `corners` is given.

    References
    ----------
    For the method "grouplet": Peyré 2009, section IV and table 4.

    Examples
    --------
    >>> holes = np.zeros(photo.shape[:2], bool)
    >>> holes[20:24, 30:50] = True
    >>> np.array_equal(inpaint(photo, holes)[~holes], photo[~holes])
    True
    """
    settings = RepairSettings.of(options, method=method, seed=seed)
    return run_repair(image, mask, source, settings, Monitor(progress, on_note=note))


def run_repair(
    image: TextureLike,
    mask: ArrayLike,
    source: TextureLike | None,
    settings: RepairSettings,
    monitor: Monitor,
) -> Texture:
    if settings.noise and (settings.method == "patch" or source is not None):
        raise InputError("Pieces cannot remove noise: choose another method, or no denoising.")
    if source is not None and settings.method not in ("auto", "patch"):
        raise InputError("Only Pieces can come from a source: choose that method, or leave the source out.")
    damaged = Damaged.of(image, mask)
    corners = corner_points(settings.corners)
    if corners is not None:
        damaged = damaged.within(corners, settings.focal_length)
    planes = repaired(damaged, None if source is None else damaged.source(source), settings, monitor)
    monitor.progress(1)
    return damaged.stacking.as_given(damaged.stacking.split(planes))
