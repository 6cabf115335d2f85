"""An exemplar to its texton."""

import copy

import numpy as np

from ..inputs.exemplar import Exemplar
from ..inputs.maps import TextureLike
from ..methods.spot import texton_of
from ..models.spot.texton import Texton
from ..monitor import Monitor, OnNote, OnProgress
from ..settings.canvas import Seeded
from ..settings.spot import LearningSettings


def learn_texton(
    exemplar: TextureLike,
    side: int = 31,
    *,
    seed: int = 0,
    progress: OnProgress = None,
    note: OnNote = None,
    **options: object,
) -> Texton:
    """Learn a small kernel that stands in for the exemplar in `synthesize`.

    Parameters
    ----------
    exemplar
        An image of fine noise, such as sand. Of a material, the colour is taken.
    side
        Of the kernel, in pixels. A larger one holds longer features.
    seed
        For the kernel's first phase.
    progress, note
        Called with fractions up to 1, and with sentences about what was done.
    **options
        Further fields of `LearningSettings`.

    Returns
    -------
    A texton, which can be saved as JSON.

    References
    ----------
    Galerne, Leclaire and Moisan 2014, section 3.2 and algorithm 2.

    Examples
    --------
    >>> learn_texton(photo, side=15).kernel.shape
    (15, 15, 3)
    """
    settings = LearningSettings.of(options, side=side)
    return run_learning(exemplar, settings, Monitor(progress, on_note=note), Seeded(seed).seed)


def run_learning(photo: TextureLike, settings: LearningSettings, monitor: Monitor, seed: int = 0) -> Texton:
    exemplar = Exemplar.of(photo, monitor.part(0, 0.2), settings).patched(monitor.part(0.2, 0.5)).main
    texton = texton_of(exemplar, settings, monitor, seed)
    monitor.progress(1)
    return copy.deepcopy(texton)  # the cache keeps its own


def run_set_learning(photo: TextureLike, settings: LearningSettings, monitor: Monitor) -> dict[str, Texton]:
    """A texton for each of a material's maps. From the same random numbers they make maps that agree."""
    given = Exemplar.of(photo, monitor.part(0, 0.1), settings).with_guesses(settings, monitor.part(0.1, 0.2))
    given = given.patched(monitor.part(0.2, 0.5))
    exemplar = given.settled
    # Each map costs a node group at every render, so these are not added.
    unwanted = {"height", "occlusion"} - dict(given.stacking.parts).keys()
    parts = {
        role: part for role, part in exemplar.stacking.split(exemplar.planes).items() if role not in unwanted
    }
    stacking, planes = exemplar.stacking.stack(parts)
    whole = texton_of(Exemplar(planes, stacking), settings, monitor)
    channels = stacking.split(np.arange(len(planes)))
    return {role: whole.of_channels(own) for role, own in channels.items()}
