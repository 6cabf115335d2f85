"""The methods for a mix, and the frames of a morph. Exemplars have the same maps here."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from ..arrays import Field, Plane, Planes
from ..inputs.exemplar import Exemplar
from ..inputs.weights import GRADIENTS
from ..models.blending import averaged, interlocked
from ..models.gaussian import GaussianModel, coupled_samples
from ..models.grouplet.mixing import MixedModel, mixed_orientation, morph_frames
from ..models.grouplet.model import GroupletModel
from ..models.patch.tile import cover
from ..models.tree.textures import PictureTree, level_count, merged_picture
from ..monitor import Monitor
from ..settings.animation import MorphSettings
from ..settings.canvas import Canvas
from ..settings.photo import FittedPhotoSettings
from ..settings.spec import Choice, setting
from ..settings.texture import USUAL_PATCH_SIZE, TreeSettings
from .grouplet import grouplet_model
from .method import Method, bytes_per_value, table
from .textures import METHODS

MakeMix: TypeAlias = Callable[[Sequence[Exemplar], Sequence[Plane], TreeSettings, Monitor], Planes]

_BYTES_PER_PHOTO = 12  # for each value of the result, beyond what a still texture needs


def _grouplet_models(sources: Sequence[Exemplar]) -> list[GroupletModel]:
    smallest = min(min(source.planes.shape[1:]) for source in sources)
    return [grouplet_model(source, smallest) for source in sources]


def _orientations(sources: Sequence[Exemplar], settings: Canvas) -> list[Field]:
    return [source.photo_flow.model.sample(settings.shape, settings.rng("flow")) for source in sources]


def _grouplet(
    sources: Sequence[Exemplar], weights: Sequence[Plane], settings: Canvas, monitor: Monitor
) -> Planes:
    models = _grouplet_models(sources)
    flow = models[0].directed(mixed_orientation(_orientations(sources, settings), weights, settings.shape))
    monitor = replace(monitor, on_preview=None)  # a preview would have the first photo's colours

    def grown(shares: Sequence[float], part: Monitor) -> Planes:
        mixed = MixedModel(models, shares)
        grids = mixed.model.grids(settings.shape)
        return mixed.decode(mixed.model.sample_codes(grids, flow, settings.rng("texture"), part))

    if weights[0].size == 1:
        return grown([weight.item() for weight in weights], monitor)
    alone = np.eye(len(models)).tolist()
    return averaged(list(map(grown, alone, monitor.parts(len(models)))), weights)


def _gaussian(
    sources: Sequence[Exemplar], weights: Sequence[Plane], settings: Canvas, monitor: Monitor
) -> Planes:
    models = [source.learned(GaussianModel.learn) for source in sources]
    return averaged(coupled_samples(models, settings.shape, settings.rng("texture")), weights)


def _tree(
    sources: Sequence[Exemplar], weights: Sequence[Plane], settings: TreeSettings, monitor: Monitor
) -> Planes:
    levels = level_count([source.planes.shape[1:] for source in sources], settings.shape)
    trees = [source.learned(PictureTree.learn, levels, 0) for source in sources]
    rng = settings.rng("texture")
    return merged_picture(trees, weights, settings.shape, settings.variation, True, rng, monitor)


def _patch(
    sources: Sequence[Exemplar], weights: Sequence[Plane], settings: Canvas, monitor: Monitor
) -> Planes:
    rng = settings.rng("texture")
    textures = [
        cover(source.photo, settings.shape, USUAL_PATCH_SIZE, rng, part)
        for source, part in zip(sources, monitor.parts(len(sources)), strict=True)
    ]
    shortest = min(*settings.shape, *(min(source.planes.shape[1:]) for source in sources))
    heights = [source.height_in(planes) for source, planes in zip(sources, textures, strict=True)]
    return interlocked(textures, heights, weights, shortest / 5, rng)


MIXES: dict[str, Method[MakeMix]] = table(
    Method(
        "patch",
        "Pieces (moss on bark)",
        "Whole features of each photo, grown into each other (patches)",
        _patch,
    ),
    Method("tree", "Shuffle (flecks of each)", "Features of each photo at every scale (tree merging)", _tree),
    Method(
        "grouplet",
        "Grain (marble into wood)",
        "A grain between those of the photos (grouplets)",
        _grouplet,
    ),
    Method(
        "gaussian",
        "Grit (sand and plaster)",
        "Noise between those of the photos (optimal transport)",
        _gaussian,
    ),
)
_AUTO = Choice("auto", "Auto", "Measure the photos and choose a method for them")


@dataclass(frozen=True)
class MixSettings(FittedPhotoSettings, TreeSettings):
    method: str = setting(
        "auto", "Method", "How the photos are mixed", choices=(_AUTO, *MIXES.values()), stored_as="mix_method"
    )
    gradient: str = setting(
        "none", "Spread", "Where each photo shows; a mask overrides it", choices=GRADIENTS
    )

    def bytes_per_pixel(self, channels: int, photos: int) -> float:
        return (bytes_per_value(METHODS, self.method) + _BYTES_PER_PHOTO * photos) * channels


def morph_planes(sources: Sequence[Exemplar], settings: MorphSettings, monitor: Monitor) -> Iterator[Planes]:
    if settings.round_trip:
        shares = 1 - np.abs(np.linspace(-1, 1, settings.frames, endpoint=False))
    else:
        shares = np.linspace(0, 1, settings.frames)
    models, orientations = _grouplet_models(sources), _orientations(sources, settings)
    yield from morph_frames(
        models, orientations, settings.shape, shares.round(9).tolist(), settings.seed, monitor
    )
