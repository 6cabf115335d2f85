"""A short recording to a loop of any length."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..inputs.clips import as_sound
from ..models.tree.sounds import merged_sound
from ..monitor import Monitor, OnNote, OnProgress
from ..settings.sound import SoundSettings, checked_length


def synthesize_sound(
    samples: ArrayLike,
    length: int,
    *,
    seed: int = 0,
    progress: OnProgress = None,
    note: OnNote = None,
    **options: object,
) -> Array:
    """Make a loop of any length that sounds like a short recording.

    Parameters
    ----------
    samples
        (samples,) or (samples, channels), as floats or int16.
    length
        Of the loop, in samples.
    seed
        Each gives another result of the same kind.
    progress, note
        Called with fractions up to 1, and with sentences about what was done.
    **options
        Further fields of `SoundSettings`.

    Returns
    -------
    float32 (length, channels).

    References
    ----------
    The tree merging of Bar-Joseph et al. 2001, section 4, in one dimension.

    Examples
    --------
    >>> synthesize_sound(np.sin(np.arange(8000) / 5), 20000).shape
    (20000, 1)
    """
    return run_sound(samples, length, SoundSettings.of(options, seed=seed), Monitor(progress, on_note=note))


def run_sound(samples: ArrayLike, length: int, settings: SoundSettings, monitor: Monitor) -> Array:
    length = checked_length(length)
    sound = as_sound(samples)
    made = merged_sound(sound, length, settings.variation, settings.rng("sound"))
    peak = max(1.0, float(np.abs(sound).max()))
    monitor.progress(1)
    return np.clip(made, -peak, peak)
