"""The methods for a mix. Exemplars have the same maps here."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from ..arrays import Field, Plane, Planes, Shape
from ..inputs.exemplar import Exemplar
from ..inputs.weights import GRADIENTS
from ..models.blending import averaged
from ..models.gaussian import GaussianModel, coupled_samples
from ..models.grouplet.mixing import MixedModel, mixed_orientation
from ..models.grouplet.model import GroupletModel
from ..models.interlocking import Layer, mix_shares
from ..models.patch.cover import cover
from ..models.patch.placements.tile import Tile
from ..models.tree.textures import PictureTree, level_count, merged_picture
from ..monitor import Monitor
from ..settings.canvas import Canvas, UpscaledCanvas
from ..settings.photo import FittedPhotoSettings
from ..settings.spec import setting
from ..settings.texture import TreeSettings
from .auto import note_lost_shapes
from .grouplet import grain_detail, grouplet_model
from .method import Method, bytes_per_value, method_setting, table
from .statistical import grit_detail
from .textures import METHODS
from .upscaling import Detail, carried_detail

Sources: TypeAlias = Sequence[Exemplar]
Weights: TypeAlias = Sequence[Plane]  # of each source
Mixed: TypeAlias = tuple[Planes, list[Detail]]  # with the detail that each photo has for an upscaled result
MakeMix: TypeAlias = Callable[[Sources, Weights, TreeSettings, Monitor], Mixed]

_BYTES_PER_PHOTO = 12  # for each value of the result, beyond what a still texture needs


def grouplet_models(sources: Sources) -> list[GroupletModel]:
    smallest = min(min(source.planes.shape[1:]) for source in sources)
    return [grouplet_model(source, smallest) for source in sources]


def orientations_of(sources: Sources, settings: Canvas) -> list[Field]:
    return [source.photo_flow.model.sample(settings.shape, settings.rng("flow")) for source in sources]


def _shared(details: Sequence[Detail], shares: Iterable[Plane]) -> list[Detail]:
    return [replace(detail, share=share) for detail, share in zip(details, shares, strict=True)]


def _grouplet(sources: Sources, weights: Weights, settings: Canvas, monitor: Monitor) -> Mixed:
    models = grouplet_models(sources)
    flow = models[0].directed(mixed_orientation(orientations_of(sources, settings), weights, settings.shape))
    monitor = replace(monitor, on_preview=None)  # a preview would have the first photo's colours

    def grown(shares: Sequence[float], part: Monitor) -> Planes:
        mixed = MixedModel(models, shares)
        grids = mixed.model.grids(settings.shape)
        return mixed.decode(mixed.model.sample_codes(grids, flow, settings.rng("texture"), part))

    if weights[0].size == 1:
        planes = grown([weight.item() for weight in weights], monitor)
    else:
        alone = np.eye(len(models)).tolist()
        planes = averaged(list(map(grown, alone, monitor.parts(len(models)))), weights)
    return planes, _shared([grain_detail(source, planes, flow, settings) for source in sources], weights)


def _gaussian(sources: Sources, weights: Weights, settings: Canvas, monitor: Monitor) -> Mixed:
    for number, source in enumerate(sources, 1):
        note_lost_shapes(source, "Noise", monitor, f"Photo {number}")
    models = [source.learned(GaussianModel.learn) for source in sources]
    planes = averaged(coupled_samples(models, settings.shape, settings.rng("texture")), weights)
    return planes, _shared([grit_detail(source, settings) for source in sources], weights)


def _tree(sources: Sources, weights: Weights, settings: TreeSettings, monitor: Monitor) -> Mixed:
    levels = level_count([source.planes.shape[1:] for source in sources], settings.shape)
    trees = [source.learned(PictureTree.learn, levels, 0) for source in sources]
    rng = settings.rng("texture")
    return merged_picture(trees, weights, settings.shape, settings.variation, True, rng, monitor), []


def drift_width(sources: Sources, shape: Shape) -> float:
    """Return how many pixels wide the areas are in which one photo prevails."""
    return min(*shape, *(min(source.planes.shape[1:]) for source in sources)) / 5


def layer_of(source: Exemplar, planes: Planes, reach: float) -> Layer:
    return Layer.of(source.photo.colors_in(planes), source.height_in(planes), reach)


def _patch(sources: Sources, weights: Weights, settings: Canvas, monitor: Monitor) -> Mixed:
    rng, reach = settings.rng("texture"), drift_width(sources, settings.shape)
    covers, layers = [], []
    for source, part in zip(sources, monitor.parts(len(sources)), strict=True):
        covers.append(cover(source.photo, Tile(settings.shape), rng, part.part(0, 0.6)))
        layers.append(layer_of(source, covers[-1].planes, reach))
    textures = [made.planes for made in covers]
    shares = mix_shares(layers, weights, settings.shape, rng)
    details = [carried_detail(source, made.origins) for source, made in zip(sources, covers, strict=True)]
    return np.einsum("kyx,kcyx->cyx", shares, textures), _shared(details, shares)


MIXES: dict[str, Method[MakeMix]] = table(
    Method(
        "patch",
        "Pieces (moss on bark)",
        "Whole features of each photo, grown into each other (patches)",
        _patch,
    ),
    Method("tree", "Shuffle (flecks of each)", "Features of each photo at every scale (tree merging)", _tree),
    Method(
        "grouplet", "Grain (marble into wood)", "A grain between those of the photos (grouplets)", _grouplet
    ),
    Method(
        "gaussian",
        "Noise (sand and plaster)",
        "Noise between those of the photos (optimal transport)",
        _gaussian,
    ),
)
_AUTO = "Measure the photos and choose a method for them"


@dataclass(frozen=True)
class MixSettings(FittedPhotoSettings, TreeSettings, UpscaledCanvas):
    method: str = method_setting(MIXES, "How the photos are mixed", _AUTO, "mix_method")
    gradient: str = setting(
        "none", "Spread", "Where each photo shows; a mask overrides it", choices=GRADIENTS
    )

    def bytes_per_pixel(self, channels: int, photos: int) -> float:
        return (bytes_per_value(METHODS, self.method) + _BYTES_PER_PHOTO * photos) * channels
