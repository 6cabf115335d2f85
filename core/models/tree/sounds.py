"""Tree merging for sound, on a Daubechies tree. Sounds are (samples, channels)."""

import numpy as np

from ...arrays import Array
from ...transforms import wavelet
from .merge import Forest, merge
from .textures import thresholds_for

_MOST_LEVELS, _FEWEST_ROOTS = 13, 8
_SEARCHED_LEVELS = 3
_SHIFTS = 3  # trees from one sound, so that its events are not all cut at the same places


def _analyzed(sound: Array, levels: int) -> list[Array]:
    """The coarsest averages, then the details from coarse to fine."""
    layers = []
    for _ in range(levels):
        sound, details = wavelet.split(sound)
        layers.append(details)
    return [sound, *reversed(layers)]


def _loudness(layers: list[Array], count: int) -> Array:
    """For each of `count` spans, the log energy of each audible band. A node's own value is only rumble."""
    bands = [
        np.log((layer**2).reshape(count, -1).mean(1) + 1e-12)
        for layer in layers[1:]
        if len(layer) >= 4 * count
    ]
    return np.array(bands or [np.zeros(count)], np.float32).T


def _chain(loudness: Array, roots_each: int, count: int, rng: np.random.Generator) -> Array:
    """Roots that follow each other as they do in the sound, or jump to where it is much the same."""
    numbers = np.arange(len(loudness))
    inner = numbers[(numbers % roots_each > 0) & (numbers % roots_each < roots_each - 1)]  # the ends wrap
    distances = ((loudness[:, None] - loudness[inner]) ** 2).mean(2) + 0.3 * loudness.var(0).mean() + 1e-9
    chain, uses = [int(rng.choice(inner))], np.zeros(roots_each)
    while len(chain) < count:
        uses[chain[-1] % roots_each] += 1
        costs = distances[chain[-1] + 1] + distances[chain[0] - 1] * max(0, 1 - (count - 1 - len(chain)) / 3)
        wear = uses[inner % roots_each]
        chain.append(
            int(
                inner[
                    (
                        costs * 1.5 ** np.minimum(wear - wear.min(), 30) * rng.uniform(1, 3, len(inner))
                    ).argmin()
                ]
            )
        )
    return np.array(chain)


def _equalized(made: Array, sound: Array) -> Array:
    """Give each third of an octave the sound's own power."""

    def banded(signal: Array) -> tuple[Array, Array, Array]:
        spectrum = np.fft.rfft(signal, axis=0, norm="forward")
        thirds = 3 * np.log2(np.maximum(np.fft.rfftfreq(len(signal)) * min(len(sound), len(made)) / 16, 1))
        return (
            spectrum,
            thirds,
            np.bincount(np.rint(thirds).astype(int), (np.abs(spectrum) ** 2).sum(1)) + 1e-20,
        )

    ends = np.minimum(1, np.minimum(np.arange(len(sound)), np.arange(len(sound))[::-1]) / (0.01 * len(sound)))
    (spectrum, thirds, own), wanted = banded(made), banded(sound * ends[:, None])[2]
    count = min(len(own), len(wanted))
    gain = np.interp(thirds, np.arange(count), np.minimum(np.sqrt(wanted[:count] / own[:count]), 2))
    return np.fft.irfft(spectrum * gain[:, None], len(made), 0, norm="forward").astype(np.float32)


def merged_sound(sound: Array, length: int, variation: float, rng: np.random.Generator) -> Array:
    levels = min(_MOST_LEVELS, int(np.log2(len(sound) / _FEWEST_ROOTS)))
    span, mean = 2**levels, sound.mean(0)
    roots_each = len(sound) // span - 1
    trees = [
        _analyzed(sound[start : start + roots_each * span] - mean, levels)
        for start in np.arange(_SHIFTS) * span // _SHIFTS
    ]
    forest = Forest.of(
        [
            [_loudness(layers, roots_each << level) / 3 for level in range(_SEARCHED_LEVELS)]
            for layers in trees
        ]
    )

    overlap = min(span // 4, length // 2)
    roots = _chain(forest.values[0], roots_each, max(2, -(-(length + overlap) // span) + 2), rng)
    shapes = [(len(roots) << level,) for level in range(_SEARCHED_LEVELS)]
    priors = [np.ones((_SHIFTS, *shape)) for shape in shapes]
    copies = merge(forest, shapes, priors, thresholds_for(variation / 2, _SEARCHED_LEVELS), rng, roots=roots)

    made = np.concatenate([layers[0] for layers in trees])[roots]
    for level in range(levels):
        known = min(level, _SEARCHED_LEVELS - 1)
        details = np.concatenate([layers[level + 1] for layers in trees]).reshape(
            -1, 2 ** (level - known), sound.shape[1]
        )
        made = wavelet.join(made, details[copies[known]].reshape(made.shape))
    # The length need not be whole roots, so the overhang fades into the start at constant power.
    made, turn = (
        made[span : span + length + overlap],
        np.linspace(0, np.pi / 2, overlap, dtype=np.float32)[:, None],
    )
    made[:overlap] = made[:overlap] * np.sin(turn) + made[length:] * np.cos(turn)
    return (_equalized(made[:length], sound - mean) if length >= span else made[:length]) + mean
