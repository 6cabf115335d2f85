"""What the relief network is judged by. Heights are compared as sums of cosines, where a blur is a gain."""

from functools import cache

import numpy as np
import torch
from scipy import fft
from torch import Tensor
from torch.nn import functional

from ...core.models.relief.network import (
    BROADEST,
    GATE_GAINS,
    GATED_ANSWERS,
    HEIGHT_UNIT,
    MOST_STRENGTH,
    OUTPUTS,
    SCREENING,
    SHADING_UNIT,
    SLOPE_UNIT,
)

# Slopes are compared after each of these blurs. Each has a width in pixels, the slope that counts as flat,
# and weights for the slopes themselves and for their correlation.
BLURS = ((0.4, 0.04, 0.3, 0.4), (1.5, 0.025, 0.8, 1.4), (4, 0.014, 0.5, 0.4), (10, 0.008, 0.25, 0.05))
FLAT_WEIGHT = 0.25  # At 1, the network makes any surface that it doubts quite flat.
ERROR_WEIGHT = 0.25
WINDOW = 8  # pixels
FAINT_FINE_SLOPE = 0.05
WINDOW_WEIGHT = 0.8
FAINT_TONE = 0.04  # as a logarithm
SHADING_WEIGHT = 1
SHADING_LEFT_WEIGHT = 0.8
COLOR_LOST_WEIGHT = 3
ROUGHNESS_WEIGHT = 1.5
METAL_WEIGHT = 0.5


@cache
def laplacian(side: int) -> Tensor:
    """Return the eigenvalue of each cosine."""
    along = (2 * torch.sin(torch.pi * torch.arange(side) / (2 * side))) ** 2
    return along + along[:, None]


@cache
def _cosines(side: int) -> Tensor:
    return torch.from_numpy(fft.dct(np.eye(side, dtype=np.float32), axis=0, norm="ortho"))


def _spectrum(planes: Tensor) -> Tensor:
    return _cosines(planes.shape[-1]) @ planes @ _cosines(planes.shape[-1]).T


def _planes(spectrum: Tensor) -> Tensor:
    return _cosines(spectrum.shape[-1]).T @ spectrum @ _cosines(spectrum.shape[-1])


def height_spectrum(slopes: Tensor, coarse: Tensor) -> Tensor:
    """This is the height of `core.models.relief.network`, in cosines."""
    across, down = (SLOPE_UNIT * slopes).unbind(1)
    divergence = functional.pad(across[..., :-1], (1, 1)).diff(dim=2)
    divergence = divergence + functional.pad(down[:, :-1], (0, 0, 1, 1)).diff(dim=1)
    sources = SCREENING**2 * HEIGHT_UNIT * coarse.squeeze(1) - divergence
    return _spectrum(sources) / (laplacian(slopes.shape[-1]) + SCREENING**2)


@cache
def _slope_gains(side: int) -> Tensor:
    """Return what each cosine's energy adds to the mean squared slope after each blur."""
    squares, widths = laplacian(side).flatten()[:, None], torch.tensor(BLURS)[:, 0]
    gains = torch.exp(-squares * widths**2 / 2) - torch.exp(-squares * BROADEST**2 / 2)
    return (squares * gains**2 / side**2).clamp(min=1e-20)


def _mismatch(own: Tensor, wanted: Tensor, error: Tensor, faint: Tensor | float) -> Tensor:
    """Return a loss for each of these mean squares, whatever their size above `faint`.

    The first term is least at the true strength, where a squared error alone would hedge toward nothing.
    """
    discord = error / (own + wanted + faint**2)
    relative = (error + (faint / 3) ** 2).sqrt() / (wanted.sqrt() + 2 * faint)
    weight = 1 - (1 - FLAT_WEIGHT) * faint**2 / (faint**2 + 4 * wanted)
    return weight * (discord + ERROR_WEIGHT * relative)


def _slope_losses(shape: Tensor, strength: Tensor, true: Tensor) -> list[Tensor]:
    """Return the losses for the slopes as they come out, and for their shape at any strength."""
    _, flat, slope_weights, shape_weights = torch.tensor(BLURS).T
    gains = _slope_gains(true.shape[-1])
    own, wanted, shared = (one.flatten(1) @ gains for one in (shape**2, true**2, shape * true))
    error = (strength**2 * own - 2 * strength * shared + wanted).clamp(min=0)
    correlation = shared / ((own + flat**2 / 4) * (wanted + 1e-8)).sqrt()
    return [
        _mismatch(strength**2 * own, wanted, error, flat).mean(0) @ slope_weights,
        ((1 - correlation) * wanted / (wanted + flat**2)).mean(0) @ shape_weights,
    ]


def _window_loss(found: Tensor, true: Tensor) -> Tensor:
    """Compare the finest slopes window by window, so that a brick's face counts beside its deep joints."""
    squares = laplacian(true.shape[-1])
    gain = squares.sqrt() * (1 - torch.exp(-2 * squares))
    found, true = _planes(found * gain), _planes(true * gain)
    energies = (functional.avg_pool2d(one**2, WINDOW) for one in (found, true, found - true))
    return WINDOW_WEIGHT * _mismatch(*energies, FAINT_FINE_SLOPE).mean()


def _shading_losses(found: Tensor, true: Tensor, color: Tensor) -> list[Tensor]:
    """Return the losses for the shading, and for the shares that it takes of the true one and of colour."""
    planes = torch.cat([found, true, color], 1).flatten(2)
    planes = planes - planes.mean(2, keepdim=True)
    products = planes @ planes.mT / planes.shape[2]
    own, wanted, shared = products[:, 0, 0], products[:, 1, 1], products[:, 0, 1]
    mismatch = _mismatch(own, wanted, (own + wanted - 2 * shared).clamp(min=0), FAINT_TONE)
    damped = products[:, 1:, 1:] + FAINT_TONE**2 / 4 * torch.eye(2)
    errors = torch.linalg.solve(damped, products[:, 1:, 0] - products[:, 1:, 1])
    weights = torch.tensor([SHADING_LEFT_WEIGHT, COLOR_LOST_WEIGHT])
    return [SHADING_WEIGHT * mismatch.mean(), *(weights * (errors**2).mean(0))]


def loss_of(outputs: Tensor, answers: Tensor, height: Tensor, tones: Tensor, finish: Tensor) -> Tensor:
    slopes, coarse, residue, gates, own_roughness, own_metal, strength = outputs.split(OUTPUTS, 1)
    gated = gates.sigmoid() * (answers[:, GATED_ANSWERS] * torch.tensor(GATE_GAINS)[:, None, None])
    relief, shade = (pair.sum(1, keepdim=True) for pair in gated.chunk(2, 1))
    frequencies = (laplacian(outputs.shape[-1]) + 1e-6).sqrt()
    shape = height_spectrum(slopes, coarse) + _spectrum(relief.squeeze(1)) / frequencies
    strength, true = MOST_STRENGTH * strength.mean((2, 3)).sigmoid(), _spectrum(height[:, 0])
    roughness, known, metal = finish.clamp(0, 1).split(1, 1)
    is_metal = (metal.mean((2, 3)) > 0.5).float()
    losses = [
        *_slope_losses(shape, strength, true),
        _window_loss(shape * strength[..., None], true),
        *_shading_losses(SHADING_UNIT * residue + shade, *tones.split(1, 1)),
        ROUGHNESS_WEIGHT * (known * (own_roughness.sigmoid() - roughness).abs()).mean(),
        METAL_WEIGHT * functional.binary_cross_entropy_with_logits(own_metal.mean((2, 3)), is_metal),
    ]
    return torch.stack(losses)
