"""Textons, and spot noise as a method of `synthesize`."""

import copy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Array, Image, Plane, Planes
from ..errors import InputError
from ..flow.fields import made_periodic
from ..inputs.exemplar import Exemplar, in_common
from ..inputs.images import as_map
from ..inputs.maps import Layout, Texture
from ..inputs.photo import PhotoSettings
from ..models.spot.impacts import Impacts, Window
from ..models.spot.summation import direct_is_faster, spot_noise
from ..models.spot.texton import LARGEST_SIDE, Texton
from ..models.spot.variation import SCALE_LIMITS, Variation, varied_noise
from ..monitor import Monitor, OnNote, OnProgress
from ..settings import Choice, Settings, setting
from ..transforms.palette import Palette
from ..transforms.resizing import resize_linear
from .canvas import Seeded
from .order import Order
from .steering import PhotoFlowSettings, flow_for

_SPOT: dict[str, Any] = {"section": "Noise", "when": ("method", "spot")}
_FAR = 10**9
_IMPACTS_FOR_THE_LIMIT = 200  # where spots vary, the limit can only be approached
SUPPORTS = (Choice("square", "Square", "Uses every pixel"), Choice("round", "Round", "Favours no direction"))
SUMMATIONS = (
    Choice("auto", "Auto", "Whichever is faster"),
    Choice("direct", "Direct", "Add up the spots"),
    Choice("fft", "FFT", "Convolve by Fourier transform"),
)


@dataclass(frozen=True)
class TextonSettings(Settings):
    side: int = setting(
        31,
        "Spot Size",
        "Side of the texton; a larger one holds longer features",
        limits=(1, LARGEST_SIDE),
        unit="pixels",
        **_SPOT,
    )
    support: str = setting(
        "square", "Spot Shape", "Outline of the texton (its support)", choices=SUPPORTS, **_SPOT
    )


@dataclass(frozen=True)
class SpotSettings(TextonSettings, PhotoFlowSettings):
    impacts: float = setting(
        30.0,
        "Density",
        "Spots over each pixel (impacts); 0 is their Gaussian limit",
        limits=(0, 1000),
        **_SPOT,
    )
    match_colors: bool = setting(
        False,
        "Match Colours",
        "Restore the photo's histogram, for textures that are not quite Gaussian",
        section="Noise",
        when=("method", "spot", "gaussian"),
    )
    endless: bool = setting(
        False, "Endless", "Cut a window from a plane that never repeats, instead of a tile", **_SPOT
    )
    left: int = setting(
        0,
        "Left",
        "Where the window starts in the endless plane",
        limits=(-_FAR, _FAR),
        unit="pixels",
        section="Noise",
        when=("endless", "true"),
    )
    top: int = setting(
        0,
        "Top",
        "Where the window starts in the endless plane",
        limits=(-_FAR, _FAR),
        unit="pixels",
        section="Noise",
        when=("endless", "true"),
    )
    summation: str = setting(
        "auto",
        "Summation",
        "How spots are added; the picture is the same",
        choices=SUMMATIONS,
        section="Hidden",
    )


def _texton_of(exemplar: Exemplar, settings: TextonSettings, monitor: Monitor, seed: int = 0) -> Texton:
    if exemplar.texton:
        return exemplar.texton
    texton = exemplar.learned(Texton.learn, settings.side, settings.support == "round", seed)
    monitor.note(f"The texton has a model error of {texton.error:.2f} (0.4 to 0.7 is usual).")
    return texton


@dataclass(frozen=True)
class LearningSettings(TextonSettings, PhotoSettings):
    """What `learn_texton` takes."""


def learn_texton(
    exemplar: Image,
    side: int = 31,
    *,
    seed: int = 0,
    progress: OnProgress = None,
    note: OnNote = None,
    **options: Any,
) -> Texton:
    """A small kernel that stands in for the exemplar in `synthesize`. `options` are `LearningSettings`."""
    settings, monitor = LearningSettings.of({**options, "side": side}), Monitor(progress, on_note=note)
    texton = _texton_of(
        Exemplar.of(exemplar, monitor, settings).patched.main, settings, monitor, Seeded(seed).seed
    )
    monitor.progress(1)
    return copy.deepcopy(texton)  # the cache keeps its own


def _widened(texton: Texton, own: Layout, common: Layout) -> Texton:
    def widen(values: Array) -> Array:
        return own.conform(np.atleast_3d(values).transpose(2, 0, 1), common).transpose(1, 2, 0).copy()

    mean = widen(texton.mean[None, None])[0, 0]
    kernel = texton.kernel if own == common else widen(texton.kernel + texton.mean) - mean
    return replace(texton, kernel=kernel, mean=mean, colors=widen(texton.colors[None])[0])


def _recolored(planes: Planes, texton: Texton) -> Planes:
    """By curves that depend on the texton alone, so that neighbouring windows still agree."""
    typical = spot_noise(texton.kernel, Impacts(0, 0), Window(0, 0, 256, 256), periodic=True, direct=False)
    return Palette.learn(texton.color_planes).impose(planes, typical + texton.mean[:, None, None])


def _variation(order: Order[SpotSettings]) -> Variation:
    guides = order.guides
    if (guides.second is None) != (guides.mask is None):
        raise InputError("A second texture and a mask go together: give both, or neither.")
    scale: Plane | None = (
        None if guides.scale_map is None else as_map(guides.scale_map, "scale map", *SCALE_LIMITS)
    )
    mask: Plane | None = None if guides.mask is None else as_map(guides.mask, "mask", 0, 1)
    scale, mask = (
        None if plane is None else made_periodic(resize_linear(plane, order.settings.shape))
        for plane in (scale, mask)
    )
    photo = None if order.exemplar.texton else order.exemplar
    return Variation(
        flow_for(photo, order.settings, guides).orientation if order.is_steered else None, scale, mask
    )


def make_spot(order: Order[SpotSettings]) -> Texture:
    settings, variation = order.settings, _variation(order)
    sources = [order.exemplar]
    if order.guides.second is not None:
        sources.append(
            Exemplar.of(order.guides.second, order.monitor, role="second exemplar", texton_will_do=True)
        )
    sources = [source.turnable if order.is_steered else source for source in sources]
    whole = in_common(sources)[1]
    textons = [
        _widened(_texton_of(source, settings, order.monitor), source.layout, whole.layout)
        for source in sources
    ]
    order.monitor.progress(0.3)

    if any(part is not None for part in vars(variation).values()):
        if settings.endless:
            raise InputError(
                "An endless plane has no tile for a flow, scale map or mask to cover: leave them out."
            )
        impacts = Impacts(settings.seed, (settings.impacts or _IMPACTS_FOR_THE_LIMIT) / textons[0].area)
        noise = varied_noise(textons, variation, impacts, settings.shape, settings.rng("texture"))
    else:
        impacts = Impacts(settings.seed, settings.impacts / textons[0].area)
        direct = (
            direct_is_faster(textons[0].kernel, impacts.intensity)
            if settings.summation == "auto"
            else settings.summation == "direct"
        )
        window = Window(*((settings.top, settings.left) if settings.endless else (0, 0)), *settings.shape)
        noise = spot_noise(
            textons[0].kernel, impacts, window, not settings.endless, direct and settings.impacts > 0
        )

    def colored(texton: Texton) -> Planes:
        planes = noise + texton.mean[:, None, None]
        return _recolored(planes, texton) if settings.match_colors else planes

    planes = colored(textons[0])
    if len(textons) > 1:
        planes += (colored(textons[1]) - planes) * variation.second_share(settings.shape)
    return whole.finish(planes)
