"""What is wrong with a photo: strays to leave out, and light to even out."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Plane, Planes, Shape
from ..monitor import Monitor
from ..settings.photo import PhotoSettings
from ..transforms.blocks import stretched
from ..transforms.histogram import ramp
from ..transforms.resizing import resize_lanczos
from ..transforms.smoothing import binomial_blur
from ..transforms.unet import load_unet, logistic
from .lighting import CHANCES, Light
from .strays import find_strays
from .survey import CELL_SIDE, CELLS, CONTRAST, WEIGHTS, Survey

# In a small picture, strays cannot be told from the texture. Trust grows between these sides.
_TRUSTED_SIDES = (64, 192)
_SAME_COLOR = 0.1  # as a logarithm


@dataclass(frozen=True)
class Findings:
    surface: Plane  # 1 for each cell of the survey that shows the surface
    light: Light | None

    def surface_at(self, shape: Shape) -> Array:
        return stretched(self.surface, shape) > 0.5


def _surface(chances: Planes, role: str, monitor: Monitor) -> Plane:
    found, too_large = find_strays(chances)
    left_out = np.any([np.zeros(chances.shape[1:], bool), *found.values()], 0)
    if found:
        share, names = max(1, round(100 * left_out.mean())), " and ".join(found)
        monitor.note(f"Left out {names}, {share}% of the {role}; Remove Blemishes turns that off.")
    for name in too_large:
        monitor.warn(f"Too much of the {role} is {name} to leave out: mark the corners of a clean part.")
    return (~left_out).astype(np.float32)


def examine(
    colors: Planes,
    masked: Array | None,
    layered_axis: int | None,
    settings: PhotoSettings,
    role: str,
    monitor: Monitor,
) -> Findings | None:
    """Find strays and light, as far as the settings ask."""
    trust = float(ramp(np.array(min(colors.shape[1:])), *_TRUSTED_SIDES))
    is_overruled = masked is not None or settings.is_cropped
    stray_trust = {"remove": 1, "keep": 0, "auto": 0 if is_overruled else trust}[settings.strays]
    evenness = {"even": 1, "keep": 0, "auto": settings.evenness}[settings.lighting]
    if not stray_trust and not evenness:
        return None
    survey = Survey.of(colors) if layered_axis is None else Survey.of(colors).levelled(layered_axis)
    outputs = load_unet(WEIGHTS)(survey.inputs)
    chances = logistic(outputs[CHANCES])
    # What has the surface's colour and only lacks its detail is blurred, and no object.
    unlike = binomial_blur(survey.planes - np.median(survey.planes, (1, 2), keepdims=True))
    moved = chances[1] * (np.abs(unlike[:CONTRAST]).max(0) < _SAME_COLOR) * (unlike[CONTRAST] < 0)
    surface = _surface(stray_trust * (chances + np.multiply.outer([0, -1, 1, 0], moved)), role, monitor)
    # Glare and objects say nothing of the light, whether they are left out or not.
    weight = (chances[:2].max(0) < 0.5).astype(np.float32)
    if masked is not None:
        weight *= resize_lanczos((~masked[None]).astype(np.float32), weight.shape)[0]
    # A small picture is mostly a chosen crop, and its own features are as broad as light.
    doubt = max(1, CELLS * CELL_SIDE**2 / colors[0].size)
    light = Light.estimate(survey, outputs, weight, evenness, doubt)
    if light and settings.lighting == "auto":
        monitor.note(f"The light on the {role} has been evened out; Even Lighting turns that off.")
    return Findings(surface, light)


def surface_of(colors: Planes, layered_axis: int | None) -> Array:
    """Return where a picture shows no stray."""
    findings = examine(colors, None, layered_axis, PhotoSettings(lighting="keep"), "photo", Monitor())
    return findings.surface_at(colors.shape[1:]) if findings else np.ones(colors.shape[1:], bool)
