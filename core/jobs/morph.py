"""Two exemplars to a sequence from one to the other."""

from collections.abc import Iterator, Sequence

from ..arrays import Size
from ..inputs.exemplar import all_with_guesses, read_several
from ..inputs.maps import Texture, TextureLike
from ..methods.auto import auto_for_morph
from ..methods.morphs import MORPHS, MorphSettings
from ..monitor import Monitor, OnNote, OnProgress
from ..settings.canvas import size_keywords


def morph(
    first: TextureLike,
    second: TextureLike,
    size: Size | int,
    frames: int = 48,
    *,
    method: str = "auto",
    seed: int = 0,
    progress: OnProgress = None,
    note: OnNote = None,
    **options: object,
) -> Iterator[Texture]:
    """Make frames in which one texture grows into the other.

    Parameters
    ----------
    first, second
        Images or materials, to start and to end on.
    size
        (width, height), or one number for a square.
    frames
        How many to make.
    method
        "patch" lets whole things give way to each other, "grouplet" turns one grain into the other, and
        "auto" chooses.
    seed
        Each gives another result of the same kind.
    progress, note
        Called with fractions up to 1, and with sentences about what was done.
    **options
        Further fields of `MorphSettings`.

    Returns
    -------
    Frames that tile. Arguments are checked at once, and each frame is made when it is asked for.

    References
    ----------
    Peyré 2009, section VI-B.

    Examples
    --------
    >>> len(list(morph(photo, 1 - photo, 32, frames=3)))
    3
    """
    settings = MorphSettings.of(options, **size_keywords(size), frames=frames, method=method, seed=seed)
    return run_morph([first, second], settings, Monitor(progress, on_note=note))


def run_morph(photos: Sequence[TextureLike], settings: MorphSettings, monitor: Monitor) -> Iterator[Texture]:
    exemplars = read_several(photos, settings, settings.tile_to_fit(settings.shape), monitor.part(0, 0.05))
    name = settings.method
    if name == "auto":
        name = auto_for_morph(exemplars).announced(MORPHS, monitor)
    exemplars = all_with_guesses(exemplars, settings, monitor.part(0.05, 0.08))
    settings.require_memory(max(len(exemplar.planes) for exemplar in exemplars))
    return MORPHS[name].make(exemplars, settings, monitor.part(0.08, 1))
