"""A material's other maps, and its true colours, from one picture."""

import math
from numbers import Real

import numpy as np

from ..errors import InputError
from ..inputs.maps import Maps, Texture, TextureLike, read_maps
from ..models.relief.guess import guessed_parts
from ..models.relief.maps import DERIVED
from ..monitor import Monitor, OnNote, OnProgress
from ..photo.wrapping import unbroken_axes
from ..settings.relief import ReliefSettings, relief_asked_by
from ..settings.spec import Settings


def derive_maps(
    image: TextureLike,
    light_from: float | None = None,
    made_of: str = "auto",
    *,
    seed: int = 0,
    progress: OnProgress = None,
    note: OnNote = None,
) -> Maps:
    """Guess a material's other maps from its colours, or from the maps that it has.

    Parameters
    ----------
    image
        A colour or grey picture, or a material. Its own maps count first: height follows its normals.
    light_from
        The side that the light comes from, in radians counter-clockwise from the right. None estimates it.
    made_of
        "auto", "stone", "polished", "ground", "plants", "wood", "fabric", "leather", "painted" or "metal".
    seed
        It has no effect.
    progress, note
        Called with fractions up to 1, and with sentences such as where the light comes from.

    Returns
    -------
    Height, normals, roughness and occlusion, and for a metal also a metallic map. They tile if the image
    does. Normals are OpenGL's unless they were given.

    Examples
    --------
    >>> sorted(derive_maps(photo, made_of="stone"))
    ['height', 'normal', 'occlusion', 'roughness']
    """
    settings = ReliefSettings.among({"derive": True, "made_of": made_of, **_light(light_from)})
    maps = run_derivation(image, settings, Monitor(progress, on_note=note))
    if not isinstance(maps, Maps) or "height" not in maps:
        raise InputError("The material has no color, height or normal map to derive the others from.")
    for role in maps.keys() - {*DERIVED, "metallic"}:
        del maps[role]
    return maps


def delight(
    photo: TextureLike,
    strength: float = 1.0,
    light_from: float | None = None,
    *,
    progress: OnProgress = None,
    note: OnNote = None,
) -> Texture:
    """Take a surface's own shading out of its colours: lit and shaded slopes, cast shadows and dark gaps.

    Parameters
    ----------
    photo
        An image or a material. One that has a height or normals is a scan, and keeps its colours.
    strength
        From 0, which changes nothing, to 1.
    light_from
        The side that the light comes from, in radians counter-clockwise from the right. None estimates it.
    progress, note
        Called with fractions up to 1, and with sentences such as where the light comes from.

    Returns
    -------
    An image with the photo's size and channels, or maps if it was given maps. It tiles if the photo does.

    Examples
    --------
    >>> delight(photo, 0.8).shape
    (64, 64, 3)
    """
    settings = ReliefSettings.among({"delight": strength, **_light(light_from)})
    return run_derivation(photo, settings, Monitor(progress, on_note=note))


def _light(light_from: float | None) -> dict[str, object]:
    if light_from is None:
        return {}
    is_angle = isinstance(light_from, Real) and abs(light_from) > math.tau and math.isfinite(light_from)
    return {"light_from": light_from % math.tau if is_angle else light_from}


def run_derivation(image: TextureLike, settings: ReliefSettings, monitor: Monitor) -> Texture:
    """Return a finished picture with the maps and the colours that the settings ask for."""
    stacking, parts = read_maps(image, "image")
    parts = stacking.green_converted({role: np.nan_to_num(planes) for role, planes in parts.items()})
    wraps = unbroken_axes(next(iter(parts.values())))
    parts |= guessed_parts(parts, wraps, settings, monitor.part(0, 0.8))
    texture = stacking.asking_for(settings).finished(parts, wraps)
    monitor.progress(1)
    return texture


def derived_as_asked(texture: Texture, settings: Settings, monitor: Monitor) -> Texture:
    """Add what a job's settings ask for to a result whose model has not carried it."""
    relief = relief_asked_by(settings)
    return run_derivation(texture, relief, monitor) if relief.guesses else texture
