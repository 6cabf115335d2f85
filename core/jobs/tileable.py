"""The photo itself, made to tile."""

from dataclasses import dataclass, replace
from typing import Any

from ..inputs.examination import surface_of
from ..inputs.exemplar import Exemplar
from ..inputs.maps import Texture
from ..inputs.photo import LIGHTINGS, STRAYS, PhotoSettings
from ..inputs.preparation import Target
from ..models.patch.edges import close_edges
from ..monitor import Monitor, OnNote, OnProgress
from ..settings import setting
from .canvas import LARGEST_SIDE, Seeded
from .tiling import TilingSettings


@dataclass(frozen=True)
class TileableSettings(TilingSettings, PhotoSettings, Seeded):
    """The photo is kept, so by default nothing about it changes outside the band."""

    most_pixels = LARGEST_SIDE**2
    lighting: str = setting(
        "keep",
        "Lighting",
        "What to do about uneven light",
        choices=LIGHTINGS,
        section="Photo",
        stored_as="kept_lighting",
    )
    strays: str = setting(
        "keep",
        "Strays",
        "What to do about glare, foreign objects and blurred areas",
        choices=STRAYS,
        section="Photo",
        stored_as="kept_strays",
    )
    band: float = setting(
        0.15,
        "Band",
        "How far in from the edges the photo may change, as a share of it",
        limits=(0.03, 0.3),
        unit="factor",
    )


def make_tileable(
    exemplar: Texture, *, seed: int = 0, progress: OnProgress = None, note: OnNote = None, **options: Any
) -> Texture:
    """The photo itself, with a band along its edges remade so that it tiles.

    With `tiling="horizontal"` or `"vertical"`, only one pair of edges is remade. `options` are further
    fields of `TileableSettings`.
    """
    settings, monitor = TileableSettings.of({**options, "seed": seed}), Monitor(progress, on_note=note)
    source = Exemplar.of(
        exemplar, monitor, settings, target=Target(layered_axis=settings.layered_axis, is_tile=True)
    ).patched
    axes = [axis for axis in (0, 1) if axis != settings.layered_axis and not source.wraps[axis]]
    planes = source.planes
    if axes:
        # Glare that stays in the photo must still not be copied into the band.
        photo = source.photo
        photo = replace(photo, usable=surface_of(planes[: photo.lit or 1], settings.layered_axis))
        band = max(2, round(settings.band * min(planes.shape[1:])))
        planes = close_edges(photo, axes, band, settings.rng("texture"), monitor)
    else:
        monitor.note("The photo tiles already, so its edges were left alone.")
    monitor.progress(1)
    return source.finish(planes)
