"""Sharing out places among rivals by merit, while each gets the share it was promised."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Array
from .histogram import RANKS, Marginal, thinned

_GUMBEL = Marginal(-np.log(-np.log(np.clip(RANKS, 1e-4, 1 - 1e-4))))


def bids(merits: Sequence[Array], weights: Sequence[Array]) -> Array:
    """Where merits are independent, rival k has the highest bid with probability `weights[k]`.

    That is the Gumbel-max trick, with each rival's own merits in place of the random numbers.
    """
    offers = np.array(
        [
            _GUMBEL.impose(merit) + np.log(weight + np.float32(1e-30))
            for merit, weight in zip(merits, weights, strict=True)
        ]
    )
    # Merits that are not quite independent favour the leader, which a handicap puts right.
    sample, promised = (
        thinned(offers.reshape(len(offers), -1)),
        np.array([np.mean(weight) for weight in weights]),
    )
    handicap = np.zeros((len(offers), 1), np.float32)
    for _ in range(12):
        won = np.bincount((sample - handicap).argmax(0), minlength=len(offers)) / sample.shape[1]
        handicap[:, 0] += 0.3 * np.log((won + 0.01) / (promised + 0.01))
    return offers - handicap.reshape(-1, *[1] * (offers.ndim - 1))
