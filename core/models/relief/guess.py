"""What a photo's colours tell of its surface, as planes that any model can carry along with them."""

import cmath
import math

import numpy as np

from ... import cache
from ...arrays import Planes
from ...monitor import Monitor
from ...settings.relief import ReliefSettings
from ...transforms.color import color_count
from ...transforms.edges import Wraps
from ...transforms.resizing import resize_lanczos
from .detail import at_full_size
from .maps import CARRIED, RELIEF, SHADING
from .network import Estimate, estimate_shape
from .substances import bare_metal, relief_of, roughness_of

_SIDES = ("right", "top right", "top", "top left", "left", "bottom left", "bottom", "bottom right")
_CLEAR_SIDE = 4  # the concentration from which the light's side is worth a note


def _note_light(light: complex, monitor: Monitor) -> None:
    if abs(light) > _CLEAR_SIDE:
        side = _SIDES[round(-cmath.phase(light) / math.tau * len(_SIDES)) % len(_SIDES)]
        monitor.note(f"The light seems to come from the {side}; Light From changes that.")


def _wanted_roles(parts: dict[str, Planes], settings: ReliefSettings) -> set[str]:
    """Maps that the artist gives count first, and the colours that come with a height hold no shading."""
    wanted = {RELIEF, "roughness"} if settings.derive else set()
    if settings.derive and (settings.made_of == "metal" or "roughness" not in parts):
        wanted.add("metallic")
    if settings.delight:
        wanted.add(SHADING)
    if parts.keys() & {"height", "normal"}:
        wanted -= {RELIEF, SHADING}
    return wanted - parts.keys() if "color" in parts else set()


def guessed_parts(
    parts: dict[str, Planes], wraps: Wraps, settings: ReliefSettings, monitor: Monitor
) -> dict[str, Planes]:
    """Return the planes that the settings ask for and that a material's maps lack, by role."""
    wanted = _wanted_roles(parts, settings)
    if not wanted:
        return {}
    colors = parts["color"][: color_count(len(parts["color"]))]
    small = resize_lanczos(colors, estimate_shape(colors.shape[1:], wraps), wraps).clip(0, 1)
    light_from = None if settings.auto_light else settings.light_from
    key = cache.digest([small]), wraps, light_from
    estimate = cache.models.remember(key, lambda: Estimate.of(small, wraps, light_from))
    monitor.progress(0.7)
    guessed = {}
    if wanted & {RELIEF, SHADING}:
        if settings.auto_light:
            _note_light(estimate.light, monitor)
        planes = np.float32(CARRIED) * np.array(
            [relief_of(estimate.relief, settings.made_of), np.float32(settings.delight) * estimate.shading]
        )
        planes = at_full_size(planes if SHADING in wanted else planes[:1], colors, wraps)
        guessed = {RELIEF: planes[:1], SHADING: planes[1:]}
    made_of = "metal" if settings.made_of == "auto" and estimate.is_metal else settings.made_of
    metallic = bare_metal(small) if made_of == "metal" else None
    smooth = {"roughness": roughness_of(estimate.roughness, metallic, made_of), "metallic": metallic}
    for role, plane in smooth.items():
        if role in wanted and plane is not None:
            guessed[role] = resize_lanczos(plane[None], colors.shape[1:], wraps)
    return {role: planes for role, planes in guessed.items() if role in wanted}
