"""One exemplar to a fluid animation."""

from collections.abc import Iterator

from numpy.typing import ArrayLike

from ..arrays import Size
from ..inputs.exemplar import Exemplar
from ..inputs.flows import FlowInputs, Strokes
from ..inputs.maps import Texture, TextureLike
from ..methods.fluid import Animation, AnimationSettings, OnVelocity
from ..monitor import Monitor, OnNote, OnPreview, OnProgress
from ..photo.preparation import Target
from ..settings.canvas import size_keywords

PLANNING_SHARE = 0.03  # of the progress


def animate(
    exemplar: TextureLike,
    size: Size | int,
    frames: int = 48,
    loop: bool = True,
    flow: ArrayLike | None = None,
    *,
    method: str = "auto",
    obstacles: ArrayLike | None = None,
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
    method
        "patch" keeps the photo's shapes, "grouplet" turns its grain with the fluid, and "auto" chooses.
    obstacles
        True where the fluid cannot go. It may have any size.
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
    Frames that tile, as materials if `foam` or a `liquid` is asked for. Arguments are checked at once,
    and each frame is made when it is asked for.

    References
    ----------
    Peyré 2009, section VI-A and table 7.

    Examples
    --------
    >>> [frame.shape for frame in animate(photo, 32, frames=2, speed=3)]
    [(32, 32, 3), (32, 32, 3)]
    """
    named = {"frames": frames, "loop": loop, "method": method, "guide": guide, "strokes": strokes}
    settings = AnimationSettings.of(options, **size_keywords(size), **named, seed=seed)
    inputs = FlowInputs(flow, guide, strokes)
    monitor = Monitor(progress, preview, note)
    animation = plan_animation(exemplar, ignore, obstacles, inputs, settings, monitor.part(0, PLANNING_SHARE))
    return animation.frames(velocity, monitor.part(PLANNING_SHARE, 1))


def plan_animation(
    photo: TextureLike,
    ignore: ArrayLike | None,
    obstacles: ArrayLike | None,
    inputs: FlowInputs,
    settings: AnimationSettings,
    monitor: Monitor,
) -> Animation:
    target = Target(settings.tile_to_fit(settings.true_shape))
    exemplar = Exemplar.of(photo, monitor.part(0, 0.3), settings, ignore=ignore, target=target)
    exemplar = exemplar.with_guesses(settings, monitor.part(0.3, 0.5)).settled
    settings.require_memory(len(exemplar.planes))
    return Animation.of(exemplar, inputs, obstacles, settings, monitor.part(0.5, 1))
