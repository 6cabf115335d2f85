"""The table of synthesis methods. A new model is one function and one row here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Plane
from ..inputs.exemplar import Exemplar, Learned
from ..inputs.maps import Texture
from ..models.coloring import Coloring
from ..models.gaussian import GaussianModel
from ..models.grouplet.model import GroupletModel
from ..models.stripes.phase import PhaseModel
from ..models.stripes.tensor import TensorModel
from ..models.tree.textures import PictureTree, level_count, merged_picture
from ..settings import Choice, setting
from ..transforms.color import mean_and_covariance
from ..transforms.multiscale import Multiscale
from ..transforms.palette import Palette
from .auto import Traits
from .canvas import Canvas
from .order import Order
from .patch import PatchSettings, make_patch, with_detail
from .spot import SpotSettings, make_spot
from .steering import flow_for


@dataclass(frozen=True)
class TreeSettings(Canvas):
    variation: float = setting(
        0.25,
        "Variation",
        "How freely parts of the photos are recombined (the similarity threshold)",
        limits=(0, 1),
        unit="factor",
        when=("method", "tree"),
    )


def grouplet_model(exemplar: Exemplar, limit: int = 0) -> GroupletModel:
    """Data maps need their own fine detail, which the tints of a colour do not."""
    return exemplar.learned(GroupletModel.learn, exemplar.layout.is_set, limit, flow=exemplar.photo_flow.flow)


def _winds(exemplar: Exemplar) -> bool:
    """Whether even a flow like the photo's own would turn its features far."""
    return (
        exemplar.main.learned(Traits.measure).has_grain
        and abs(exemplar.photo_flow.flow.orientation.mean()) < 0.7
    )


def _shows_light(exemplar: Exemplar) -> bool:
    """Whether another map has the shading of the normals in it, a link that only upright normals keep."""
    if "normal" not in dict(exemplar.layout.parts):
        return False
    covariance = mean_and_covariance(exemplar.planes)[1]  # the normal map comes last
    variances = covariance.diagonal()
    return bool((covariance[:-3, -3:-1] ** 2 > 0.1**2 * np.outer(variances[:-3], variances[-3:-1])).any())


def _grouplet(order: Order[PatchSettings]) -> Texture:
    exemplar, settings, monitor = order.exemplar, order.settings, order.monitor
    if exemplar.layout.is_set and (
        order.is_steered or settings.detail or _winds(exemplar) or not _shows_light(exemplar)
    ):
        exemplar = exemplar.turnable
    rng, split = settings.rng("texture"), 0.2 if settings.detail else 1
    model, course = grouplet_model(exemplar), flow_for(exemplar, settings, order.guides)
    geometry = model.directed(course.orientation)
    planes = model.decode(
        model.sample_codes(
            model.grids(settings.shape), geometry, rng, exemplar.watched(monitor.part(0, split))
        )
    )
    if settings.detail:
        planes = with_detail(planes, exemplar, geometry, rng, exemplar.watched(monitor.part(split, 1)))
    return exemplar.finish(planes)


def _gaussian(order: Order[SpotSettings]) -> Texture:
    exemplar, settings = order.exemplar, order.settings
    planes = exemplar.learned(GaussianModel.learn).sample(settings.shape, settings.rng("texture"))
    return exemplar.finish(
        exemplar.learned(Palette.learn).impose(planes) if settings.match_colors else planes
    )


def _tree(order: Order[Any]) -> Texture:
    exemplar, settings = order.exemplar, order.settings
    levels = level_count([exemplar.planes.shape[1:]], settings.shape)
    trees = [exemplar.learned(PictureTree.learn, levels, shift) for shift in (0, 2**levels // 3)]
    priors = [np.full((1, 1), 0.5, np.float32)] * 2
    return exemplar.finish(
        merged_picture(
            trees, priors, settings.shape, settings.variation, False, settings.rng("texture"), order.monitor
        )
    )


def _colored(
    make_lead: Callable[[Exemplar, Order[Any], np.random.Generator], Plane],
) -> Callable[[Order[Any]], Texture]:
    """A method from a model of grey pictures."""

    def make(order: Order[Any]) -> Texture:
        exemplar, rng = (
            order.exemplar.turnable if order.is_steered else order.exemplar,
            order.settings.rng("texture"),
        )
        return exemplar.finish(exemplar.learned(Coloring.learn).around(make_lead(exemplar, order, rng), rng))

    return make


def _lead_model(exemplar: Exemplar, learn: Callable[[Plane], Learned]) -> Learned:
    return exemplar.learned_from(learn, exemplar.learned(Coloring.learn).lead)


def _phase(exemplar: Exemplar, order: Order[Any], rng: np.random.Generator) -> Plane:
    course = flow_for(exemplar, order.settings, order.guides)
    return _lead_model(exemplar, PhaseModel.learn).sample(order.settings.shape, course.directions, rng)


def _tensor(exemplar: Exemplar, order: Order[Any], rng: np.random.Generator) -> Plane:
    return _lead_model(exemplar, TensorModel.learn).sample(
        rng.standard_normal(order.settings.shape, np.float32), order.monitor
    )


def _pyramid(exemplar: Exemplar, order: Order[Any], rng: np.random.Generator) -> Plane:
    return _lead_model(exemplar, Multiscale.learn).sample(
        rng.standard_normal(order.settings.shape, np.float32)
    )


@dataclass(frozen=True)
class Method(Choice):
    make: Callable[[Order[Any]], Texture]
    bytes_per_value: int  # at its peak, for each channel of each pixel
    follows_flow: bool


METHODS = {
    method.name: method
    for method in (
        Method(
            "patch",
            "Pieces (bricks, pebbles, bark)",
            "Pieces of the photo, joined invisibly (patches)",
            make_patch,
            25,
            True,
        ),
        Method(
            "grouplet",
            "Grain (wood, hair, marble)",
            "Strokes that follow a flow (grouplets)",
            _grouplet,
            60,
            True,
        ),
        Method(
            "phase",
            "Stripes (fingerprints, zebra)",
            "Evenly spaced stripes with the photo's profile (phase model)",
            _colored(_phase),
            30,
            True,
        ),
        Method(
            "gaussian",
            "Noise (sand, plaster, cloth)",
            "Noise with the photo's spectrum (Gaussian model)",
            _gaussian,
            25,
            False,
        ),
        Method(
            "spot",
            "Spots (noise from a tiny texton)",
            "Sums of one small learned spot (spot noise)",
            make_spot,
            25,
            True,
        ),
        Method(
            "tree",
            "Shuffle (rough, mottled surfaces)",
            "The photo's scales, recombined (tree merging)",
            _tree,
            50,
            False,
        ),
        Method(
            "tensor",
            "Streaks (fur, brushwork)",
            "Short streaks in winding directions (structure tensor)",
            _colored(_tensor),
            45,
            False,
        ),
        Method(
            "pyramid",
            "Speckle (granite, rust)",
            "The photo's histograms at every scale (Heeger and Bergen)",
            _colored(_pyramid),
            35,
            False,
        ),
    )
}
