"""A short clip to a movie of any length."""

from collections.abc import Iterator
from dataclasses import replace

from numpy.typing import ArrayLike

from ..arrays import Image, Size
from ..inputs.clips import as_clip
from ..inputs.images import channels_like, common_channels
from ..methods.auto import auto_for_movie
from ..methods.movies import MOVIES, MovieSettings, movie_frames
from ..monitor import Monitor, OnNote, OnProgress
from ..settings.canvas import size_keywords


def synthesize_movie(
    clip: ArrayLike,
    frames: int,
    size: Size | int | None = None,
    loop: bool = True,
    *,
    second: ArrayLike | None = None,
    seed: int = 0,
    progress: OnProgress = None,
    note: OnNote = None,
    **options: object,
) -> Iterator[Image]:
    """Make new frames like those of a short clip.

    Parameters
    ----------
    clip
        (time, height, width) with or without channels, of at least 8 frames.
    frames, loop
        How many to make, and whether the last leads into the first.
    size
        (width, height), or one number for a square. Without it, frames are as large as the clip's.
    second
        Another clip to mix in.
    seed
        Each gives another result of the same kind.
    progress, note
        Called with fractions up to 1, and with sentences about what was done.
    **options
        Further fields of `MovieSettings`.

    Returns
    -------
    Frames. Arguments are checked at once, and each frame is made when it is asked for.

    References
    ----------
    For the method "tree": Bar-Joseph et al. 2001, section 6.

    Examples
    --------
    >>> clip = [photo[time : time + 32] for time in range(8)]
    >>> len(list(synthesize_movie(clip, frames=20)))
    20
    """
    sizes = {} if size is None else size_keywords(size)
    settings = MovieSettings.of(options, **sizes, frames=frames, loop=loop, seed=seed)
    return run_movie(clip, second, size is None, settings, Monitor(progress, on_note=note))


def run_movie(
    clip: ArrayLike, second: ArrayLike | None, keeps_size: bool, settings: MovieSettings, monitor: Monitor
) -> Iterator[Image]:
    clips = [as_clip(clip, "clip")]
    if second is not None:
        clips.append(as_clip(second, "second clip"))
    if keeps_size:
        settings = replace(settings, height=clips[0].shape[2], width=clips[0].shape[3])
    if settings.method == "auto":
        decision = auto_for_movie(clips, settings.keeps_composition(clips))
        settings = replace(settings, method=decision.announced(MOVIES, monitor))
    channels = common_channels(map(len, clips))
    settings.require_memory(channels)
    return movie_frames([channels_like(one, channels) for one in clips], settings, monitor)
