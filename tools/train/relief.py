"""Train the network that reads relief, shading and roughness: python -m texloom.tools.train.relief SETS"""

from functools import cache, partial

import numpy as np
import torch
from scipy import fft
from torch import Tensor
from torch.nn import functional

from ...core.arrays import Plane
from ...core.models.relief.inputs import Seen
from ...core.models.relief.network import (
    BROADEST,
    GATE_GAINS,
    GATED_ANSWERS,
    HEIGHT_UNIT,
    OUTPUTS,
    SCREENING,
    SHADING_UNIT,
    SLOPE_UNIT,
    WEIGHTS,
)
from ..cases.fields import log_uniform
from ..cases.reliefs.choosing import any_relief
from ..cases.reliefs.lighting import Light, photographed
from ..cases.reliefs.scans import HEIGHT, ROUGHNESS, Scans
from .batches import Case, cropped_batches
from .loop import arguments, muon, train, training_sets
from .network import UNet

WIDTHS = (32, 64, 96, 128, 128)
CASE_SIDE = 256
# With one size alone, the network would rely on how near the edges are.
BATCHES = ((12, 128), (8, 160), (12, 128), (4, 224))
CASES_PER_STEP = 0.4
CLOUDY_SHARE = 0.38
STEEPEST = 2.5  # Cliffs are eased to this slope, as in a scan, since displacement would smear them.
# Slopes are compared after each of these blurs. Each has a width in pixels, the slope that counts as flat,
# and a weight.
BLURS = ((0.4, 0.04, 0.8), (1.5, 0.025, 1.4), (4, 0.014, 0.7), (10, 0.008, 0.3))
FIRST_GATE = -1.8  # as the logarithm of its odds
FLAT_WEIGHT = 0.15  # At 1, the network makes any surface that it doubts quite flat.
ERROR_WEIGHT = 0.25
FAINT_SHADING = 0.04  # as a logarithm
SHADING_WEIGHT = 1.3
ROUGHNESS_WEIGHT = 2
METAL_WEIGHT = 0.5


def _eased(height: Plane) -> Plane:
    """Return the height whose slopes come nearest to the given ones, once the steepest are eased."""
    down, across = np.diff(height, axis=0, append=height[-1:]), np.diff(height, axis=1, append=height[:, -1:])
    easing = 1 / np.sqrt(1 + (down**2 + across**2) / STEEPEST**2)
    divergence = np.diff(down * easing, axis=0, prepend=0) + np.diff(across * easing, axis=1, prepend=0)
    return -fft.idctn(
        fft.dctn(divergence, norm="ortho") / (_laplacian(len(height)).numpy() + 1e-5), norm="ortho"
    )


def make_case(scans: Scans, rng: np.random.Generator) -> Case:
    """Return the inputs and the linear answers, then the true height, shading and finish."""
    relief, is_cloudy = any_relief(CASE_SIDE, scans, rng), rng.random() < CLOUDY_SHARE
    is_sure = rng.random() < (0.25 if is_cloudy else 0.8)
    concentration = log_uniform(rng, 5, 40) if is_sure else 5 * rng.random() ** 2
    told = np.exp(0.25j * np.pi * rng.random())
    light = Light.any(told * np.exp(1j * rng.vonmises(0, concentration)), is_cloudy, rng)
    photo, shading = photographed(relief, light, rng)
    return (
        *Seen.of(photo).under(told * concentration),
        _eased(relief[HEIGHT])[None],
        shading,
        relief[ROUGHNESS:],
    )


@cache
def _laplacian(side: int) -> Tensor:
    """Return the eigenvalue of each cosine."""
    along = (2 * torch.sin(torch.pi * torch.arange(side) / (2 * side))) ** 2
    return along + along[:, None]


@cache
def _cosines(side: int) -> Tensor:
    return torch.from_numpy(fft.dct(np.eye(side, dtype=np.float32), axis=0, norm="ortho"))


def _spectrum(planes: Tensor) -> Tensor:
    return _cosines(planes.shape[-1]) @ planes @ _cosines(planes.shape[-1]).T


def height_spectrum(slopes: Tensor, coarse: Tensor) -> Tensor:
    """This is the height of `core.models.relief.network`, in cosines."""
    across, down = (SLOPE_UNIT * slopes).unbind(1)
    divergence = functional.pad(across[..., :-1], (1, 1)).diff(dim=2)
    divergence = divergence + functional.pad(down[:, :-1], (0, 0, 1, 1)).diff(dim=1)
    sources = SCREENING**2 * HEIGHT_UNIT * coarse.squeeze(1) - divergence
    return _spectrum(sources) / (_laplacian(slopes.shape[-1]) + SCREENING**2)


@cache
def _slope_gains(side: int) -> Tensor:
    """Return what each cosine's energy adds to the mean squared slope after each blur."""
    laplacian, widths = _laplacian(side).flatten()[:, None], torch.tensor(BLURS)[:, 0]
    gains = torch.exp(-laplacian * widths**2 / 2) - torch.exp(-laplacian * BROADEST**2 / 2)
    return (laplacian * gains**2 / side**2).clamp(min=1e-20)


def _losses(own: Tensor, wanted: Tensor, error: Tensor, faint: Tensor | float) -> Tensor:
    """Return a loss for each column of these mean squares, whatever their size above `faint`.

    The first term is least at the true strength, where a squared error alone would hedge toward nothing.
    """
    discord = error / (own + wanted + faint**2)
    relative = (error + (faint / 3) ** 2).sqrt() / (wanted.sqrt() + 2 * faint)
    weight = 1 - (1 - FLAT_WEIGHT) * faint**2 / (faint**2 + 4 * wanted)
    return (weight * (discord + ERROR_WEIGHT * relative)).mean(0)


def _slope_losses(found: Tensor, true: Tensor) -> Tensor:
    _, flat, weights = torch.tensor(BLURS).T
    gains = _slope_gains(true.shape[-1])
    return weights * _losses(*((one**2).flatten(1) @ gains for one in (found, true, found - true)), flat)


def _shading_loss(found: Tensor, true: Tensor) -> Tensor:
    found, true = (one - one.mean((2, 3), keepdim=True) for one in (found, true))
    return SHADING_WEIGHT * _losses(
        *((one**2).mean((2, 3)) for one in (found, true, found - true)), FAINT_SHADING
    )


def loss_of(outputs: Tensor, answers: Tensor, height: Tensor, shading: Tensor, finish: Tensor) -> Tensor:
    slopes, coarse, residue, gates, own_roughness, own_metal = outputs.split(OUTPUTS, 1)
    gated = gates.sigmoid() * (answers[:, GATED_ANSWERS] * torch.tensor(GATE_GAINS)[:, None, None])
    relief, shade = (pair.sum(1, keepdim=True) for pair in gated.chunk(2, 1))
    frequencies = (_laplacian(outputs.shape[-1]) + 1e-6).sqrt()
    found = height_spectrum(slopes, coarse) + _spectrum(relief.squeeze(1)) / frequencies
    roughness, known, metal = finish.clamp(0, 1).split(1, 1)
    others = (
        ROUGHNESS_WEIGHT * (known * (own_roughness.sigmoid() - roughness).abs()).mean(),
        METAL_WEIGHT * functional.binary_cross_entropy_with_logits(own_metal, metal),
    )
    shapes, shades = (
        _slope_losses(found, _spectrum(height[:, 0])),
        _shading_loss(SHADING_UNIT * residue + shade, shading),
    )
    return torch.cat([shapes, shades, torch.stack(others)])


def _retinted(case: Case, rng: np.random.Generator) -> Case:
    """Change the exposure and the white balance a little, so that no two showings are the same."""
    shifts = rng.normal(0, 1, 7) * (0, 0.15, 0.1, 0.1, 0, 0, 0)
    return case[0] + shifts.astype(np.float32)[:, None, None], *case[1:]


def main() -> None:
    options = arguments(__doc__, 33_000, WEIGHTS)
    torch.manual_seed(0)
    network, scans = (
        UNet(7, sum(OUTPUTS), WIDTHS, block=2, is_normalized=False),
        Scans(training_sets(options)),
    )
    with torch.no_grad():  # The gates start partly open, or the other outputs learn to do without them.
        network.head.bias.view(sum(OUTPUTS), -1).split(OUTPUTS)[3].fill_(FIRST_GATE)
    batches = cropped_batches(partial(make_case, scans), BATCHES, CASES_PER_STEP, _retinted)
    train(network, muon(network), batches, loss_of, options)


if __name__ == "__main__":
    main()
