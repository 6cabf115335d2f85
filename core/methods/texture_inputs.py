"""The arrays that a texture's method may be given beside its exemplar."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from ..inputs.flows import FlowInputs
from ..models.spot.texton import Texton
from ..settings.spot import SpotSettings


@dataclass(frozen=True)
class TextureInputs(FlowInputs):
    """As the caller gave them, unchecked. Only spot noise takes the first three, and only pieces the rest."""

    scale_map: ArrayLike | None = None
    second: ArrayLike | Texton | None = None
    mask: ArrayLike | None = None
    layout: ArrayLike | None = None
    photo_layout: ArrayLike | None = None


def asks_for_spots(settings: SpotSettings, inputs: TextureInputs) -> bool:
    spot_inputs = inputs.scale_map, inputs.second, inputs.mask
    return settings.endless or any(item is not None for item in spot_inputs)
