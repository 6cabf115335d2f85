"""The methods for a morph."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ..inputs.exemplar import Exemplar, in_common
from ..inputs.maps import Texture
from ..models.grouplet.mixing import morph_frames
from ..models.handover import Handover
from ..models.interlocking import morph_order
from ..models.patch.cover import cover
from ..models.patch.placements.tile import Tile
from ..monitor import Monitor
from ..settings.animation import BYTES_PER_FRAME_VALUE
from ..settings.canvas import Canvas, Timeline
from ..settings.photo import FittedPhotoSettings
from ..settings.spec import setting
from .method import Method, method_setting, table
from .mixes import drift_width, grouplet_models, layer_of, orientations_of

MakeMorph: TypeAlias = Callable[[Sequence[Exemplar], "MorphSettings", Monitor], Iterator[Texture]]

_FRAMES_PER_STILL = 12  # in time taken


def _by_pieces(photos: Sequence[Exemplar], settings: "MorphSettings", monitor: Monitor) -> Iterator[Texture]:
    """Each end is the still that its photo gives alone."""
    making = 2 * _FRAMES_PER_STILL / (2 * _FRAMES_PER_STILL + settings.frames)
    reach, stills, layers = drift_width(photos, settings.shape), [], []
    for photo, part in zip(photos, monitor.part(0, making).parts(2), strict=True):
        planes = cover(photo.photo, Tile(settings.shape), settings.rng("texture"), part.part(0, 0.6)).planes
        layers.append(layer_of(photo, planes, reach))
        stills.append(photo.as_tile(planes).settled)
    (first, second), whole = in_common(stills)
    order = morph_order(layers[0], layers[1], settings.rng("order"))
    change = second.planes - first.planes
    handover = Handover.of(order, change[: whole.stacking.parts[0][1]])
    for done, share in enumerate(settings.shares, 1):
        planes = first.planes + change * handover.shares(share, settings.shape)
        monitor.part(making, 1).progress(done / settings.frames)
        yield whole.finish(planes)


def _by_grain(photos: Sequence[Exemplar], settings: "MorphSettings", monitor: Monitor) -> Iterator[Texture]:
    patched = map(Exemplar.patched, photos, monitor.part(0, 0.03).parts(len(photos)))
    photos, whole = in_common([photo.settled.turnable for photo in patched])
    models, orientations = grouplet_models(photos), orientations_of(photos, settings)
    part = monitor.part(0.03, 1)
    for planes in morph_frames(models, orientations, settings.shape, settings.shares, settings.seed, part):
        yield whole.finish(planes)


MORPHS: dict[str, Method[MakeMorph]] = table(
    Method(
        "patch",
        "Pieces (stones to leaves)",
        "Whole things of one photo give way to those of the other (patches)",
        _by_pieces,
    ),
    Method("grouplet", "Grain (marble to wood)", "One grain grows into the other (grouplets)", _by_grain),
)
_AUTO = "Measure the photos and choose a method for them"


@dataclass(frozen=True)
class MorphSettings(Timeline, FittedPhotoSettings, Canvas):
    round_trip: bool = setting(
        False, "There and Back", "Return to the first photo, so that the sequence loops"
    )
    method: str = method_setting(MORPHS, "What changes", _AUTO, "morph_method", formerly="grouplet")

    @property
    def shares(self) -> list[float]:
        """How far each frame has come from the first photo to the second."""
        if self.round_trip:
            shares = 1 - np.abs(np.linspace(-1, 1, self.frames, endpoint=False))
        else:
            shares = np.linspace(0, 1, self.frames)
        return shares.round(9).tolist()

    def bytes_per_pixel(self, channels: int, photos: int) -> float:
        return BYTES_PER_FRAME_VALUE * channels
