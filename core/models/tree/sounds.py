"""Tree merging for sound, on a Daubechies tree. Sounds are (samples, channels)."""

import math

import numpy as np

from ...arrays import Array
from ...transforms import wavelet
from .levels import thresholds_for
from .merge import Forest, merge

_MOST_LEVELS, _FEWEST_ROOTS = 13, 8
_SEARCHED_LEVELS = 3
_REUSE_COST, _MOST_REUSES = 1.5, 30  # a factor for each time that a root has been used more than others
_CLOSING_ROOTS = 3  # the last ones, which must also lead to the first
_MOST_GAIN = 2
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
    long_layers = [layer for layer in layers[1:] if len(layer) >= 4 * count]
    bands = [np.log((layer**2).reshape(count, -1).mean(1) + 1e-12) for layer in long_layers]
    return np.array(bands or [np.zeros(count)], np.float32).T


def _root_order(loudness: Array, roots_each: int, count: int, rng: np.random.Generator) -> Array:
    """Roots that follow each other as they do in the sound, or jump to where it is much the same."""
    places = np.arange(len(loudness)) % roots_each
    inner = np.flatnonzero((places > 0) & (places < roots_each - 1))  # the first and last wrap around
    distances = ((loudness[:, None] - loudness[inner]) ** 2).mean(2) + 0.3 * loudness.var(0).mean() + 1e-9
    order = [int(rng.choice(inner))]
    uses = np.zeros(roots_each)
    while len(order) < count:
        uses[places[order[-1]]] += 1
        closing = max(0, 1 - (count - 1 - len(order)) / _CLOSING_ROOTS)
        costs = distances[order[-1] + 1] + distances[order[0] - 1] * closing
        extra_uses = uses[places[inner]] - uses[places[inner]].min()
        costs = costs * _REUSE_COST ** np.minimum(extra_uses, _MOST_REUSES) * rng.uniform(1, 3, len(inner))
        order.append(int(inner[costs.argmin()]))
    return np.array(order)


def _third_octaves(length: int, shortest: int) -> Array:
    """Each frequency's band. The lowest is wide enough to be measured in `shortest` samples."""
    return 3 * np.log2(np.maximum(np.fft.rfftfreq(length) * shortest / 16, 1))


def _band_power(spectrum: Array, bands: Array) -> Array:
    return np.bincount(np.rint(bands).astype(int), (np.abs(spectrum) ** 2).sum(1)) + 1e-20


def _equalized(made: Array, sound: Array) -> Array:
    """Give each third of an octave the sound's own power."""
    shortest = min(len(sound), len(made))
    from_end = np.minimum(np.arange(len(sound)), np.arange(len(sound))[::-1])
    tapered = sound * np.minimum(1, from_end / (0.01 * len(sound)))[:, None]
    wanted = _band_power(np.fft.rfft(tapered, axis=0, norm="forward"), _third_octaves(len(sound), shortest))

    spectrum = np.fft.rfft(made, axis=0, norm="forward")
    bands = _third_octaves(len(made), shortest)
    own = _band_power(spectrum, bands)
    count = min(len(own), len(wanted))
    gains = np.minimum(np.sqrt(wanted[:count] / own[:count]), _MOST_GAIN)
    gain = np.interp(bands, np.arange(count), gains)
    return np.fft.irfft(spectrum * gain[:, None], len(made), 0, norm="forward").astype(np.float32)


def _merged(
    trees: list[list[Array]], root_count: int, variation: float, rng: np.random.Generator
) -> list[Array]:
    """For each searched level of a new tree, the nodes that it copies."""
    roots_each, levels = len(trees[0][0]), range(_SEARCHED_LEVELS)
    forest = Forest.of([[_loudness(layers, roots_each << level) / 3 for level in levels] for layers in trees])
    roots = _root_order(forest.values[0], roots_each, root_count, rng)
    shapes = [(root_count << level,) for level in levels]
    priors = [np.ones((len(trees), *shape)) for shape in shapes]
    return merge(forest, shapes, priors, thresholds_for(variation / 2, _SEARCHED_LEVELS), rng, roots=roots)


def _reconstructed(trees: list[list[Array]], copies: list[Array]) -> Array:
    """Levels below the searched ones follow their ancestors."""
    averages, *all_details = (np.concatenate(layers) for layers in zip(*trees, strict=True))
    sound = averages[copies[0]]
    for level, details in enumerate(all_details):
        searched = min(level, len(copies) - 1)
        by_ancestor = details.reshape(-1, 2 ** (level - searched), details.shape[1])
        sound = wavelet.join(sound, by_ancestor[copies[searched]].reshape(sound.shape))
    return sound


def _looped(sound: Array, length: int) -> Array:
    """What lies beyond `length` fades into the start, at constant power."""
    overlap = len(sound) - length
    turn = np.linspace(0, np.pi / 2, overlap, dtype=np.float32)[:, None]
    sound[:overlap] = sound[:overlap] * np.sin(turn) + sound[length:] * np.cos(turn)
    return sound[:length]


def merged_sound(sound: Array, length: int, variation: float, rng: np.random.Generator) -> Array:
    levels = min(_MOST_LEVELS, int(np.log2(len(sound) / _FEWEST_ROOTS)))
    span = 2**levels  # samples under a root
    mean = sound.mean(0)
    centred = sound - mean
    kept = (len(sound) // span - 1) * span
    starts = np.arange(_SHIFTS) * span // _SHIFTS
    trees = [_analyzed(centred[start : start + kept], levels) for start in starts]

    overlap = min(span // 4, length // 2)
    root_count = math.ceil((length + overlap) / span) + 2  # the first and last wrap around, and are dropped
    made = _reconstructed(trees, _merged(trees, root_count, variation, rng))
    loop = _looped(made[span : span + length + overlap], length)
    return (_equalized(loop, centred) if length >= span else loop) + mean
