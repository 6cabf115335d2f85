"""Train the network that finds light and strays: python -m texloom.tools.train.light SETS"""

from functools import cache, partial
from itertools import pairwise

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from ...core.arrays import Shape
from ...core.photo.lighting import (
    BAND_WIDTHS,
    BROAD_BANDS,
    CHANCES,
    COUPLINGS,
    GUESS,
    OTHER_GATES,
    OUTPUT_UNIT,
    TONE_GATES,
)
from ...core.photo.survey import WEIGHTS, Survey
from ...core.transforms.masks import dilated
from ..cases.snapshots import Ground, Snapshot
from .batches import Case, turned_batches
from .loop import adam, arguments, train, training_sets
from .network import UNet

WIDTHS = (16, 24, 40, 56, 64)
GRIDS = ((80, 80), (69, 92), (65, 98), (69, 92), (56, 114), (36, 178))
PLANE_WEIGHTS = torch.tensor([1, 3, 4, 0.2, 0.15])  # The eye finds a change of tint soonest.

STRAY_WEIGHT = 3


def make_case(ground: Ground, grid: Shape, rng: np.random.Generator) -> Case:
    """Return the network's inputs, the survey, the light in that survey, the strays and the known cells."""
    snapshot = Snapshot.any(ground, grid, rng)
    seen, true, strays = Survey.of(snapshot.photo), Survey.of(snapshot.surface), snapshot.strays
    if strays[2].any():  # Where a surface has no fine detail, its blur does no harm.
        lost = (true.planes[3:].sum(0) - seen.planes[3:].sum(0))[strays[2] > 0]
        strays[2] *= np.median(lost) > 0.5
    known = ~dilated(strays[:2].max(0) > 0.1)
    return seen.inputs, seen.planes, seen.planes - true.planes, strays, known[None]


@cache
def _gaussian(length: int, width: float) -> Tensor:
    offsets = (torch.arange(length) - torch.arange(length)[:, None]) / width
    return torch.exp(-0.5 * (offsets**2).clamp(max=50))


def _local_mean(planes: Tensor, width: float, weight: Tensor) -> Tensor:
    down, across = (_gaussian(length, width) for length in planes.shape[2:])
    return down @ (planes * weight) @ across / (down @ weight @ across)


def _centred(planes: Tensor, weight: Tensor) -> Tensor:
    return planes - (planes * weight).sum((2, 3), keepdim=True) / weight.sum((2, 3), keepdim=True)


def _gated(planes: Tensor, logits: Tensor, widths: tuple[float, ...], weight: Tensor) -> Tensor:
    """This is `core.photo.lighting._gated`."""
    planes = _centred(planes, weight)
    blurs = [_local_mean(planes, width, weight) if width else planes for width in widths]
    gates = torch.sigmoid(logits).chunk(len(widths), 1)
    bands = [finer - coarser for finer, coarser in pairwise([*blurs, 0])]
    return sum(gate * band for gate, band in zip(gates, bands, strict=True))


def light_of(outputs: Tensor, planes: Tensor, weight: Tensor) -> Tensor:
    """This is `core.photo.lighting.light_in`."""
    guess = OUTPUT_UNIT * outputs[:, GUESS]
    tone = guess + _gated(planes[:, :1] - guess, outputs[:, TONE_GATES], (0, *BAND_WIDTHS), weight)
    tone = _centred(tone, weight)
    coupled = OUTPUT_UNIT * outputs[:, COUPLINGS].mean((2, 3), keepdim=True) * tone
    rest = planes[:, 1:] - coupled
    others = coupled + _gated(rest, outputs[:, OTHER_GATES], BAND_WIDTHS[-BROAD_BANDS:], weight)
    return torch.cat([tone, others], 1)


def loss_of(outputs: Tensor, planes: Tensor, light: Tensor, strays: Tensor, known: Tensor) -> Tensor:
    weight = known + 1e-4
    errors = _centred(light_of(outputs.contiguous(), planes, weight) - light, weight)
    sizes = ((errors**2 * weight).sum((2, 3)) / weight.sum((2, 3)) + 0.002**2).sqrt()
    # A blotch shows most on a plain surface.
    mottle = ((_centred(planes - light, weight)[:, 0] * known[:, 0]) ** 2).mean((1, 2)).sqrt()
    lighting = (sizes @ PLANE_WEIGHTS / (mottle + 0.08).sqrt()).mean()
    straying = functional.binary_cross_entropy_with_logits(outputs[:, CHANCES], strays)
    return torch.stack([lighting, STRAY_WEIGHT * straying])


def main() -> None:
    options = arguments(__doc__, 24_000, WEIGHTS)
    torch.manual_seed(0)
    ground = Ground(training_sets(options), np.random.default_rng(0))
    network = UNet(13, OTHER_GATES.stop, WIDTHS, block=1)
    with torch.no_grad():
        network.head.weight *= 0.3
        network.head.bias[CHANCES] = -4
        network.head.bias[TONE_GATES] = torch.linspace(-5, 1, 7)
        network.head.bias[OTHER_GATES] = -2
    batches = turned_batches(partial(make_case, ground), [(12, grid) for grid in GRIDS])
    train(network, adam(network), batches, loss_of, options)


if __name__ == "__main__":
    main()
