"""Spot noise as a method."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, Plane, Planes, Shape
from ..errors import InputError
from ..flow.fields import made_periodic
from ..inputs.exemplar import Exemplar, in_common
from ..inputs.flows import flow_for, is_steered
from ..inputs.images import as_map
from ..inputs.maps import Stacking, Texture
from ..models.spot.impacts import Impacts, Window
from ..models.spot.summation import direct_is_faster, spot_noise
from ..models.spot.texton import Texton
from ..models.spot.variation import SCALE_LIMITS, Variation, varied_noise
from ..monitor import Monitor
from ..settings.spot import SpotSettings, TextonSettings
from ..transforms.palette import Palette
from ..transforms.resizing import resize_linear
from .auto import note_lost_shapes
from .texture_inputs import TextureInputs

_IMPACTS_FOR_THE_LIMIT = 200  # where spots vary, the limit can only be approached
_POOR_ERROR = 0.7  # textons of fine grit stay below this


def texton_of(exemplar: Exemplar, settings: TextonSettings, monitor: Monitor, seed: int = 0) -> Texton:
    if exemplar.texton:
        return exemplar.texton
    texton = exemplar.learned(Texton.learn, settings.side, settings.support == "round", seed)
    if not note_lost_shapes(exemplar, "Spots", monitor) and texton.error > _POOR_ERROR:
        monitor.warn(
            "The photo's features are larger than a spot: raise Spot Size, lower Zoom, or use Pieces."
        )
    return texton


def _widened(texton: Texton, own: Stacking, common: Stacking) -> Texton:
    def widen(values: Array) -> Array:
        return own.conform(np.atleast_3d(values).transpose(2, 0, 1), common).transpose(1, 2, 0).copy()

    mean = widen(texton.mean[None, None])[0, 0]
    kernel = texton.kernel if own == common else widen(texton.kernel + texton.mean) - mean
    return replace(texton, kernel=kernel, mean=mean, colors=widen(texton.colors[None])[0])


def _recolored(planes: Planes, texton: Texton) -> Planes:
    """By curves that depend on the texton alone, so that neighbouring windows still agree."""
    typical = spot_noise(texton.kernel, Impacts(0, 0), Window(0, 0, 256, 256), periodic=True, direct=False)
    return Palette.learn(texton.color_planes).impose(planes, typical + texton.mean[:, None, None])


def _periodic_map(
    values: ArrayLike | None, role: str, limits: tuple[float, float], shape: Shape
) -> Plane | None:
    return None if values is None else made_periodic(resize_linear(as_map(values, role, *limits), shape))


def _variation(exemplar: Exemplar, settings: SpotSettings, inputs: TextureInputs) -> Variation | None:
    """None if all spots are alike."""
    if (inputs.second is None) != (inputs.mask is None):
        raise InputError("A second texture and a mask go together: give both, or neither.")
    scale = _periodic_map(inputs.scale_map, "scale map", SCALE_LIMITS, settings.shape)
    mask = _periodic_map(inputs.mask, "mask", (0, 1), settings.shape)
    orientation = None
    if is_steered(settings, inputs):
        orientation = flow_for(None if exemplar.texton else exemplar, settings, inputs).orientation
    if orientation is None and scale is None and mask is None:
        return None
    if settings.endless:
        raise InputError(
            "An endless plane has no tile for a flow, scale map or mask to cover: leave them out."
        )
    return Variation(orientation, scale, mask)


def _uniform_noise(texton: Texton, settings: SpotSettings) -> Planes:
    impacts = Impacts(settings.seed, settings.impacts / texton.area)
    is_direct = settings.summation == "direct"
    if settings.summation == "auto":
        is_direct = direct_is_faster(texton.kernel, impacts.intensity)
    top, left = (settings.top, settings.left) if settings.endless else (0, 0)
    window = Window(top, left, *settings.shape)
    is_summed = is_direct and settings.impacts > 0
    return spot_noise(texton.kernel, impacts, window, not settings.endless, is_summed)


def make_spot(exemplar: Exemplar, settings: SpotSettings, inputs: TextureInputs, monitor: Monitor) -> Texture:
    variation = _variation(exemplar, settings, inputs)
    sources = [exemplar]
    if isinstance(inputs.second, Texton):
        sources.append(Exemplar.of_texton(inputs.second))
    elif inputs.second is not None:
        sources.append(Exemplar.as_it_is(inputs.second, monitor, "second exemplar"))
    if is_steered(settings, inputs):
        sources = [source.turnable for source in sources]
    _, whole = in_common(sources)
    textons = [_widened(texton_of(one, settings, monitor), one.stacking, whole.stacking) for one in sources]
    monitor.progress(0.3)

    if variation:
        impacts = Impacts(settings.seed, (settings.impacts or _IMPACTS_FOR_THE_LIMIT) / textons[0].area)
        noise = varied_noise(textons, variation, impacts, settings.shape, settings.rng("texture"))
    else:
        noise = _uniform_noise(textons[0], settings)

    def colored(texton: Texton) -> Planes:
        planes = noise + texton.mean[:, None, None]
        return _recolored(planes, texton) if settings.match_colors else planes

    planes = colored(textons[0])
    if variation and len(textons) > 1:
        planes += (colored(textons[1]) - planes) * variation.second_share(settings.shape)
    return whole.finish(planes)
