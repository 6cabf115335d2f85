"""A short recording to a loop of any length."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..inputs.images import as_numbers
from ..models.tree.sounds import merged_sound
from ..monitor import OnNote, OnProgress
from ..settings import Spec, setting
from .canvas import Seeded

FEWEST_SAMPLES, MOST_SAMPLES = 2048, 2**23
LONGEST_SOUND = 2**26


@dataclass(frozen=True)
class SoundSettings(Seeded):
    variation: float = setting(
        0.25,
        "Variation",
        "How freely short parts of the sound are swapped (the similarity threshold)",
        limits=(0, 1),
        unit="factor",
        stored_as="sound_variation",
    )


def synthesize_sound(
    samples: Array,
    length: int,
    *,
    seed: int = 0,
    progress: OnProgress = None,
    note: OnNote = None,
    **options: Any,
) -> Array:
    """A float32 (length, channels) loop, from (samples,) or (samples, channels) in floats or int16."""
    settings, sound = SoundSettings.of({**options, "seed": seed}), as_numbers(samples, "sound")
    length = Spec(0, "", "", (1, LONGEST_SOUND)).checked("length in samples", length)
    if sound.ndim not in (1, 2) or (sound.ndim == 2 and not 1 <= sound.shape[1] <= 8):
        raise InputError(f"The sound must be (samples,) or (samples, 1 to 8 channels), not {sound.shape}.")
    if not FEWEST_SAMPLES <= len(sound) <= MOST_SAMPLES:
        raise InputError(
            f"The sound has {len(sound)} samples and needs between {FEWEST_SAMPLES} and {MOST_SAMPLES}."
        )
    if not np.isfinite(sound).all():
        raise InputError("The sound holds NaN or infinite samples: replace them.")
    sound = sound.reshape(len(sound), -1).astype(np.float32) / np.float32(
        32768 if sound.dtype == np.int16 else 1
    )
    made, peak = (
        merged_sound(sound, length, settings.variation, settings.rng("sound")),
        max(1.0, float(np.abs(sound).max())),
    )
    if progress:
        progress(1.0)
    return np.clip(made, -peak, peak)
