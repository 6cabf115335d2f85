"""Two exemplars to a sequence from one to the other."""

from collections.abc import Iterator, Sequence

from ..arrays import Size
from ..inputs.exemplar import Exemplar, all_with_guesses, in_common, read_several
from ..inputs.maps import Texture, TextureLike
from ..methods.mixes import morph_planes
from ..monitor import Monitor, OnNote, OnProgress
from ..settings.animation import MorphSettings
from ..settings.canvas import size_keywords


def morph(
    first: TextureLike,
    second: TextureLike,
    size: Size | int,
    frames: int = 48,
    *,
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
    settings = MorphSettings.of(options, **size_keywords(size), frames=frames, seed=seed)
    return run_morph([first, second], settings, Monitor(progress, on_note=note))


def run_morph(photos: Sequence[TextureLike], settings: MorphSettings, monitor: Monitor) -> Iterator[Texture]:
    exemplars = read_several(photos, settings, settings.tile_to_fit(settings.shape), monitor.part(0, 0.01))
    exemplars = all_with_guesses(exemplars, settings, monitor.part(0.01, 0.02))
    patched = map(Exemplar.patched, exemplars, monitor.part(0.02, 0.04).parts(len(exemplars)))
    exemplars, whole = in_common([exemplar.settled.turnable for exemplar in patched])
    settings.require_memory(len(whole.planes))
    return (whole.finish(planes) for planes in morph_planes(exemplars, settings, monitor.part(0.04, 1)))
