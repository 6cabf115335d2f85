"""A caller's clips and sounds, checked and brought to the core's own form."""

from itertools import compress, pairwise

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, Planes
from ..errors import InputError
from ..photo.cropping import require_size
from .exemplar import compressed
from .images import as_numbers, as_planes

FEWEST_FRAMES, _MOST_CLIP_PIXELS = 8, 2**26
_FEWEST_SAMPLES, MOST_SAMPLES = 2048, 2**23
_STILL = 0.15  # of a usual change: a frame that changes less repeats the one before
_TOO_FAST = 0.78  # the share of the frames below which dropping the repeats would speed the clip up visibly


def _without_repeats(frames: list[Planes]) -> Array:
    """A change of frame rate leaves repeated frames."""
    changes = np.array([np.abs(first - second).mean() for first, second in pairwise(frames)])
    moving = [frames[0], *compress(frames[1:], changes > _STILL * np.quantile(changes, 0.75))]
    return np.stack(moving if len(moving) >= FEWEST_FRAMES else frames, 1)


def _retimed(clip: Array, count: int) -> Array:
    before, share = np.divmod(np.linspace(0, clip.shape[1] - 1.001, count, dtype=np.float32), 1)
    start, end = clip[:, before.astype(int)], clip[:, before.astype(int) + 1]
    return start + share[:, None, None] * (end - start)


def as_clip(clip: ArrayLike, role: str) -> Array:
    """(channels, time, height, width)."""
    given = as_numbers(clip, role)
    if given.ndim not in (3, 4):
        raise InputError(
            f"The {role} must be (time, height, width) with or without channels, not {given.shape}."
        )
    if len(given) < FEWEST_FRAMES:
        raise InputError(f"The {role} has {len(given)} frames and needs at least {FEWEST_FRAMES}.")
    if np.prod(given.shape[:3]) > _MOST_CLIP_PIXELS:
        raise InputError(
            f"The {role} is too large: the limit is {_MOST_CLIP_PIXELS} pixels, or 256 frames of 512x512."
        )
    require_size(given.shape[1:3], role)
    frames = [as_planes(frame, role) for frame in given]
    if not all(np.isfinite(frame).all() for frame in frames):
        raise InputError(f"The {role} holds NaN or infinite pixels: replace them.")
    kept = _without_repeats(frames)
    return compressed(_retimed(kept, len(frames)) if kept.shape[1] < _TOO_FAST * len(frames) else kept)


def as_sound(samples: ArrayLike) -> Array:
    """float32 (samples, channels)."""
    sound = as_numbers(samples, "sound")
    if sound.ndim not in (1, 2) or (sound.ndim == 2 and not 1 <= sound.shape[1] <= 8):
        raise InputError(f"The sound must be (samples,) or (samples, 1 to 8 channels), not {sound.shape}.")
    if not _FEWEST_SAMPLES <= len(sound) <= MOST_SAMPLES:
        raise InputError(
            f"The sound has {len(sound)} samples and needs between {_FEWEST_SAMPLES} and {MOST_SAMPLES}."
        )
    if not np.isfinite(sound).all():
        raise InputError("The sound holds NaN or infinite samples: replace them.")
    full_scale = 32768 if sound.dtype == np.int16 else 1
    return sound.reshape(len(sound), -1).astype(np.float32) / np.float32(full_scale)
