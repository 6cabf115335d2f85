"""One exemplar to a fluid animation."""

from collections.abc import Iterator

from numpy.typing import ArrayLike

from ..arrays import Size
from ..flow.currents import fluid_grid
from ..inputs.exemplar import Exemplar
from ..inputs.flows import FlowInputs, Strokes, flow_for
from ..inputs.maps import Texture, TextureLike
from ..inputs.preparation import Target
from ..methods.fluid import OnVelocity, fluid_frames
from ..monitor import Monitor, OnNote, OnPreview, OnProgress
from ..settings.animation import AnimationSettings
from ..settings.canvas import size_keywords


def animate(
    exemplar: TextureLike,
    size: Size | int,
    frames: int = 48,
    loop: bool = True,
    flow: ArrayLike | None = None,
    *,
    guide: ArrayLike | None = None,
    strokes: Strokes | None = None,
    ignore: ArrayLike | None = None,
    seed: int = 0,
    progress: OnProgress = None,
    preview: OnPreview = None,
    note: OnNote = None,
    velocity: OnVelocity = None,
    **options: object,
) -> Iterator[Texture]:
    """Make frames of the exemplar as a flowing fluid.

    Parameters
    ----------
    exemplar
        An image or a material.
    size
        (width, height), or one number for a square.
    frames, loop
        How many to make, and whether the last leads into the first.
    flow
        (height, width) angles in radians, counter-clockwise from the right. It overrules `geometry`.
    guide, strokes
        An image, or lines of (u, v) points, to follow. Each implies its `geometry` unless that is given.
    ignore
        True where the photo shows something unwanted.
    seed
        Each gives another result of the same kind.
    progress, preview, note
        Called with fractions up to 1, with rough images, and with sentences such as what Auto chose.
    velocity
        Called before each frame with its (height, width, 2) motion, in pixels right and up.
    **options
        Further fields of `AnimationSettings`.

    Returns
    -------
    Frames that tile. Arguments are checked at once, and each frame is made when it is asked for.

    References
    ----------
    Peyré 2009, section VI-A and table 7.

    Examples
    --------
    >>> [frame.shape for frame in animate(photo, 32, frames=2, speed=3)]
    [(32, 32, 3), (32, 32, 3)]
    """
    settings = AnimationSettings.of(
        options, **size_keywords(size), frames=frames, loop=loop, seed=seed, guide=guide, strokes=strokes
    )
    inputs = FlowInputs(flow, guide, strokes)
    return run_animation(exemplar, ignore, inputs, settings, velocity, Monitor(progress, preview, note))


def run_animation(
    photo: TextureLike,
    ignore: ArrayLike | None,
    inputs: FlowInputs,
    settings: AnimationSettings,
    on_velocity: OnVelocity,
    monitor: Monitor,
) -> Iterator[Texture]:
    target = Target(settings.tile_to_fit(settings.shape))
    exemplar = Exemplar.of(photo, monitor, settings, ignore=ignore, target=target).patched.turnable
    settings.require_memory(len(exemplar.planes))
    start = flow_for(exemplar, settings, inputs).directions(fluid_grid(settings.shape))
    return fluid_frames(exemplar, start, settings, on_velocity, monitor)
