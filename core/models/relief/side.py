"""The side from which a photo is lit. Cast shadows, lit rims and dark cracks all tell it."""

import cmath
from pathlib import Path

import numpy as np

from ...arrays import Planes
from ...transforms.areas import middle
from ...transforms.unet import load_unet

WEIGHTS = Path(__file__).parent / "weights" / "side.npz"
_SIDES = np.exp(2j * np.pi * np.arange(36) / 36)
# The logarithm of each side's odds is the sum of these four, weighted by the network's votes. The last two
# tell only the light's axis, which often shows where its end does not.
HARMONICS = np.array([_SIDES.real, _SIDES.imag, (_SIDES**2).real, (_SIDES**2).imag])
UPSIDE_DOWN = (-1, -1, 1, 1)  # what turning a photo does to the votes
_VOTING_SIDE = 352  # pixels
# The network learned its votes on small crops, and a whole photo is surer. On 71 training sets, slopes come
# out about equally well for gains of 4 to 12 on the first two. Truer odds give less relief.
_VOTE_GAINS = (6, 6, 2, 2)
_USUAL_VOTES = (0, -1, 0, 0)  # Most photos are lit from the top, so that side wins over a weak vote.
_GIVEN_CONCENTRATION = 15  # An artist's eye is off by about 15°.


def found_light(inputs: Planes) -> complex:
    """Return a vector toward the light, with rows counted downward. It is long where the side is sure."""
    part, network = middle(inputs, _VOTING_SIDE), load_unet(WEIGHTS)
    # Voting upside down too cancels all that the network sees in the surface alone.
    votes = network(part).mean((1, 2)) + network(part[:, ::-1, ::-1]).mean((1, 2)) * UPSIDE_DOWN
    log_odds = (votes * _VOTE_GAINS + _USUAL_VOTES) @ HARMONICS
    mean = complex(np.average(_SIDES, weights=np.exp(log_odds - log_odds.max())))
    # This is the concentration of the von Mises distribution with that mean, nearly.
    return mean * (2 - abs(mean) ** 2) / max(1 - abs(mean) ** 2, 1 / _GIVEN_CONCENTRATION)


def given_light(light_from: float) -> complex:
    """Return that vector for an angle counter-clockwise from the right."""
    return cmath.rect(_GIVEN_CONCENTRATION, -light_from)
