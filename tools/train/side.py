"""Train the network that finds the light's side: python -m texloom.tools.train.side SETS

It starts from the relief network's weights, whose first levels already know shadows and rims.
"""

import math
from functools import partial

import numpy as np
import torch
from torch import Tensor

from ...core.models.relief import network as relief_network
from ...core.models.relief.inputs import Seen, told_light
from ...core.models.relief.side import HARMONICS, UPSIDE_DOWN, WEIGHTS
from ...core.transforms.unet import read_weights
from ..cases.fields import any_turn
from ..cases.reliefs.choosing import any_relief
from ..cases.reliefs.lighting import Light, photographed
from ..cases.reliefs.scans import COLORS, HEIGHT, Scans
from .batches import Batches, Case, cropped_batches
from .loop import arguments, muon, train, training_sets
from .network import UNet
from .relief import WIDTHS

LEVELS = 3
CASE_SIDE = 192
BATCHES = ((10, 72), (5, 104))
CASES_PER_STEP = 0.7
CLOUDY_SHARE = 0.08
SCANNED_SHARE = 0.4  # Scans are drawn this much more often, since formulas tell the light too readily.
TELLING_SLOPE = 0.2  # Flatter surfaces tell little of the light, so they are drawn less often.


def make_case(scans: Scans, rng: np.random.Generator) -> Case:
    """Return the inputs, and two even planes that point toward the light."""
    while True:
        is_scanned = rng.random() < SCANNED_SHARE
        relief = scans.view(CASE_SIDE, rng) if is_scanned else any_relief(CASE_SIDE, scans, rng)
        if np.diff(relief[HEIGHT]).std() > TELLING_SLOPE * rng.random():
            break
    relief[COLORS] = relief[COLORS].clip(0.02, 0.97)
    light = Light.any(any_turn(rng), rng.random() < CLOUDY_SHARE, rng)
    toward = np.array([light.toward.real, light.toward.imag])[:, None, None]
    return Seen.of(photographed(relief, light, rng)[0]).inputs, np.broadcast_to(
        toward, (2, CASE_SIDE, CASE_SIDE)
    )


def _turned(case: Case, rng: np.random.Generator) -> Case:
    inputs, toward = case
    if rng.random() < 0.5:
        inputs, toward = inputs.swapaxes(1, 2), toward[::-1]
    across, down = rng.choice([-1, 1], 2)
    return inputs[:, ::down, ::across], toward[:, 0, 0] * np.float32([across, down])


def _paired(batches: Batches, step: int, rng: np.random.Generator) -> list[Tensor]:
    """Follow the crops with their copies upside down, as `core.models.relief.side` shows them."""
    inputs, toward = batches(step, rng)
    return [torch.cat([inputs, inputs.flip(2, 3)]), toward]


def _surprise(votes: Tensor, true: Tensor, harmonics: Tensor) -> Tensor:
    """Return the negative log likelihood of the true side, less that of a blind guess."""
    return ((votes @ harmonics).logsumexp(1) - math.log(harmonics.shape[1]) - (votes * true).sum(1)).mean()


def loss_of(outputs: Tensor, toward: Tensor) -> Tensor:
    """Return the losses for the light's axis, and for the end of that axis."""
    upright, upside_down = outputs.mean((2, 3)).chunk(2)
    votes, harmonics = upright + upside_down * torch.tensor(UPSIDE_DOWN), torch.from_numpy(HARMONICS).float()
    across, down = toward.T
    true = torch.stack([across, down, across**2 - down**2, 2 * across * down], 1)
    axis = _surprise(votes[:, 2:], true[:, 2:], harmonics[2:])
    return torch.stack([axis, _surprise(votes, true, harmonics) - axis])


def _start_from_relief(network: UNet) -> None:
    """Copy each layer that the relief network has too. The light that it is told becomes a bias."""
    weights = read_weights(relief_network.WEIGHTS)
    told, count = told_light(10 * np.exp(1j * np.pi / 8)), network.first[0][0].in_channels
    unseen = np.repeat([told.real, told.imag, 0], network.block**2)
    weights["first.0.bias"] = weights["first.0.bias"] + weights["first.0"][:, count:].sum((2, 3)) @ unseen
    weights["first.0"] = weights["first.0"][:, :count]
    network.load({name: values for name, values in weights.items() if name not in ("context", "head")})


def main() -> None:
    options = arguments(__doc__, 40_000, WEIGHTS)
    torch.manual_seed(0)
    network, scans = (
        UNet(5, len(HARMONICS), WIDTHS[:LEVELS], 2, is_normalized=False),
        Scans(training_sets(options)),
    )
    _start_from_relief(network)
    batches = cropped_batches(partial(make_case, scans), BATCHES, CASES_PER_STEP, _turned)
    train(network, muon(network), partial(_paired, batches), loss_of, options)


if __name__ == "__main__":
    main()
