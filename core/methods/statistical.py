"""The methods that need only to learn their model and sample it."""

from collections.abc import Callable

import numpy as np

from ..arrays import Plane, Planes, Shape
from ..cache import Learned
from ..inputs.exemplar import Exemplar
from ..inputs.flows import FlowInputs, flow_for, is_steered
from ..inputs.maps import Texture
from ..models.coloring import Coloring
from ..models.gaussian import GaussianModel
from ..models.stripes.phase import PhaseModel
from ..models.stripes.tensor import TensorModel
from ..models.tree.textures import PictureTree, level_count, merged_picture
from ..monitor import Monitor
from ..settings.canvas import Canvas
from ..settings.flow import FlowSettings
from ..settings.texture import MethodSettings, TreeSettings
from ..transforms.multiscale import Multiscale
from ..transforms.palette import Palette
from .auto import note_lost_shapes
from .upscaling import Detail, grown_detail, upscaled


def grit_detail(exemplar: Exemplar, settings: Canvas) -> Detail:
    """Draw fine noise. In a Gaussian model it is independent of the coarse noise."""

    def grow(fine: Exemplar, shape: Shape, monitor: Monitor) -> Planes:
        return GaussianModel.learn(fine.planes).sample(shape, settings.rng("detail"))

    return grown_detail(exemplar, settings.shape, grow)


def make_gaussian(
    exemplar: Exemplar, settings: MethodSettings, inputs: FlowInputs, monitor: Monitor
) -> Texture:
    note_lost_shapes(exemplar, "Noise", monitor)
    planes = exemplar.learned(GaussianModel.learn).sample(settings.shape, settings.rng("texture"))
    if settings.match_colors:
        planes = exemplar.learned(Palette.learn).impose(planes)
    return upscaled(exemplar, planes, settings.upscale, [grit_detail(exemplar, settings)], monitor)


def make_tree(exemplar: Exemplar, settings: TreeSettings, inputs: FlowInputs, monitor: Monitor) -> Texture:
    levels = level_count([exemplar.planes.shape[1:]], settings.shape)
    trees = [exemplar.learned(PictureTree.learn, levels, shift) for shift in (0, 2**levels // 3)]
    priors, rng = [np.full((1, 1), 0.5, np.float32)] * 2, settings.rng("texture")
    planes = merged_picture(trees, priors, settings.shape, settings.variation, False, rng, monitor)
    return exemplar.finish(planes)


def _grey_model(exemplar: Exemplar, learn: Callable[[Plane], Learned]) -> Learned:
    return exemplar.learned_from(learn, exemplar.learned(Coloring.learn).lead)


def _colored(exemplar: Exemplar, lead: Plane, rng: np.random.Generator) -> Texture:
    return exemplar.finish(exemplar.learned(Coloring.learn).around(lead, rng))


def make_phase(exemplar: Exemplar, settings: FlowSettings, inputs: FlowInputs, monitor: Monitor) -> Texture:
    has_flow = is_steered(settings, inputs)
    if has_flow:
        exemplar = exemplar.turnable
    flow, rng = flow_for(exemplar, settings, inputs), settings.rng("texture")
    lead = _grey_model(exemplar, PhaseModel.learn).sample(settings.shape, flow, has_flow, rng)
    return _colored(exemplar, lead, rng)


def make_tensor(exemplar: Exemplar, settings: FlowSettings, inputs: FlowInputs, monitor: Monitor) -> Texture:
    rng = settings.rng("texture")
    noise = rng.standard_normal(settings.shape, np.float32)
    return _colored(exemplar, _grey_model(exemplar, TensorModel.learn).sample(noise, monitor), rng)


def make_pyramid(exemplar: Exemplar, settings: FlowSettings, inputs: FlowInputs, monitor: Monitor) -> Texture:
    rng = settings.rng("texture")
    noise = rng.standard_normal(settings.shape, np.float32)
    return _colored(exemplar, _grey_model(exemplar, Multiscale.learn).sample(noise), rng)
