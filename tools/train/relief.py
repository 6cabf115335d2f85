"""Train the network that reads relief, shading and roughness: python -m texloom.tools.train.relief SETS"""

from functools import partial

import numpy as np
import torch
from scipy import fft

from ...core.arrays import Plane
from ...core.models.relief.inputs import Seen
from ...core.models.relief.network import OUTPUTS, WEIGHTS
from ...core.transforms.color import log_colors
from ..cases.fields import log_uniform
from ..cases.reliefs.choosing import any_relief
from ..cases.reliefs.lighting import Light, photographed
from ..cases.reliefs.scans import HEIGHT, ROUGHNESS, Scans
from .batches import Case, cropped_batches
from .loop import arguments, muon, train, training_sets
from .network import UNet
from .relief_loss import laplacian, loss_of

WIDTHS = (32, 64, 96, 128, 128)
CASE_SIDE = 256
# With one size alone, the network would rely on how near the edges are.
BATCHES = ((8, 128), (5, 160), (8, 128), (3, 192))
CASES_PER_STEP = 0.45
CLOUDY_SHARE = 0.38
STEEPEST = 2.5  # Cliffs are eased to this slope, as in a scan, since displacement would smear them.
FIRST_GATE = -1.8  # as the logarithm of its odds


def _eased(height: Plane) -> Plane:
    """Return the height whose slopes come nearest to the given ones, once the steepest are eased."""
    down, across = np.diff(height, axis=0, append=height[-1:]), np.diff(height, axis=1, append=height[:, -1:])
    easing = 1 / np.sqrt(1 + (down**2 + across**2) / STEEPEST**2)
    divergence = np.diff(down * easing, axis=0, prepend=0) + np.diff(across * easing, axis=1, prepend=0)
    return -fft.idctn(
        fft.dctn(divergence, norm="ortho") / (laplacian(len(height)).numpy() + 1e-5), norm="ortho"
    )


def make_case(scans: Scans, rng: np.random.Generator) -> Case:
    """Return the inputs and the linear answers, then the true height, shading and colour, and the finish."""
    relief, is_cloudy = any_relief(CASE_SIDE, scans, rng), rng.random() < CLOUDY_SHARE
    is_sure = rng.random() < (0.25 if is_cloudy else 0.8)
    concentration = log_uniform(rng, 5, 40) if is_sure else 5 * rng.random() ** 2
    told = np.exp(0.25j * np.pi * rng.random())
    light = Light.any(told * np.exp(1j * rng.vonmises(0, concentration)), is_cloudy, rng)
    photo, shading = photographed(relief, light, rng)
    return (
        *Seen.of(photo).under(told * concentration),
        _eased(relief[HEIGHT])[None],
        np.concatenate([shading, log_colors(photo)[:1] - shading]),
        relief[ROUGHNESS:],
    )


def _retinted(case: Case, rng: np.random.Generator) -> Case:
    """Change the exposure and the white balance a little, so that no two showings are the same."""
    shifts = rng.normal(0, 1, 8) * (0, 0.15, 0.1, 0.1, 0, 0, 0, 0)
    return case[0] + shifts.astype(np.float32)[:, None, None], *case[1:]


def main() -> None:
    options = arguments(__doc__, 46_000, WEIGHTS)
    torch.manual_seed(0)
    network, scans = (
        UNet(8, sum(OUTPUTS), WIDTHS, block=2, is_normalized=False),
        Scans(training_sets(options)),
    )
    with torch.no_grad():  # The gates start partly open, or the other outputs learn to do without them.
        network.head.bias.view(sum(OUTPUTS), -1).split(OUTPUTS)[3].fill_(FIRST_GATE)
    batches = cropped_batches(partial(make_case, scans), BATCHES, CASES_PER_STEP, _retinted)
    train(network, muon(network), batches, loss_of, options)


if __name__ == "__main__":
    main()
