"""The photo itself, made to tile."""

from dataclasses import replace

from ..inputs.exemplar import Exemplar
from ..inputs.maps import Texture, TextureLike
from ..models.patch.cover import cover
from ..models.patch.placements.edges import Edges
from ..monitor import Monitor, OnNote, OnProgress
from ..photo.examination import surface_of
from ..photo.preparation import Target
from ..settings.photo import TileableSettings


def make_tileable(
    exemplar: TextureLike,
    *,
    seed: int = 0,
    progress: OnProgress = None,
    note: OnNote = None,
    **options: object,
) -> Texture:
    """Keep the photo, and remake only a band along its edges so that it tiles.

    Parameters
    ----------
    exemplar
        An image or a material.
    seed
        Each gives another result of the same kind.
    progress, note
        Called with fractions up to 1, and with sentences about what was done.
    **options
        Further fields of `TileableSettings`.

    Returns
    -------
    An image of the photo's size, or maps if it was given maps.

    References
    ----------
    The cuts follow Kwatra et al. 2003.

    Examples
    --------
    >>> tile = make_tileable(photo, tiling="horizontal", band=0.2)
    >>> np.array_equal(tile[:, 16:-16], photo[:, 16:-16])
    True
    """
    return run_tileable(exemplar, TileableSettings.of(options, seed=seed), Monitor(progress, on_note=note))


def run_tileable(image: TextureLike, settings: TileableSettings, monitor: Monitor) -> Texture:
    target = Target(layered_axis=settings.layered_axis, is_tile=True)
    exemplar = Exemplar.of(image, monitor.part(0, 0.1), settings, target=target)
    exemplar = exemplar.with_guesses(settings, monitor.part(0.1, 0.2)).patched(monitor.part(0.2, 0.3))
    axes = [axis for axis in (0, 1) if axis != settings.layered_axis and not exemplar.wraps[axis]]
    planes = exemplar.planes
    if axes:
        # Glare that stays in the photo must still not be copied into the band.
        photo = exemplar.photo
        photo = replace(photo, usable=surface_of(photo.colors_in(planes), settings.layered_axis))
        band = max(2, round(settings.band * min(planes.shape[1:])))
        planes = cover(photo, Edges(axes, band), settings.rng("texture"), monitor.part(0.3, 0.95)).planes
    else:
        monitor.note("The photo tiles already, so its edges were left alone.")
    monitor.progress(1)
    return exemplar.finish(planes, (settings.layered_axis != 0, settings.layered_axis != 1))
