"""Choosing among options by merit, while each is chosen as often as its weight says."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Array
from .histogram import RANKS, Marginal, thinned

_GUMBEL = Marginal(-np.log(-np.log(np.clip(RANKS, 1e-4, 1 - 1e-4))))
_CORRECTIONS = 12


def gumbel_scores(merits: Sequence[Array], weights: Sequence[Array]) -> Array:
    """Where merits are independent, option k has the highest score with probability `weights[k]`.

    That is the Gumbel-max trick, with each option's own merits in place of the random numbers.
    """
    pairs = zip(merits, weights, strict=True)
    scores = np.array([_GUMBEL.impose(merit) + np.log(weight + np.float32(1e-30)) for merit, weight in pairs])
    # Merits that are not quite independent favour the heaviest option, which a bias corrects.
    sample = thinned(scores.reshape(len(scores), -1))
    wanted = np.array([np.mean(weight) for weight in weights])
    bias = np.zeros((len(scores), 1), np.float32)
    for _ in range(_CORRECTIONS):
        chosen = np.bincount((sample - bias).argmax(0), minlength=len(scores)) / sample.shape[1]
        bias[:, 0] += 0.3 * np.log((chosen + 0.01) / (wanted + 0.01))
    return scores - bias.reshape(-1, *[1] * (scores.ndim - 1))
