"""A quick look at a flow before a long job."""

from numpy.typing import ArrayLike

from ..arrays import Image, Size
from ..flow.streamlines import draw_streamlines
from ..inputs.exemplar import Exemplar
from ..inputs.flows import FlowInputs, Strokes, flow_for
from ..inputs.maps import TextureLike
from ..monitor import Monitor, OnNote, OnProgress
from ..photo.preparation import Target
from ..settings.canvas import size_keywords
from ..settings.flow import PhotoFlowSettings


def streamlines(
    exemplar: TextureLike | None,
    size: Size | int,
    flow: ArrayLike | None = None,
    *,
    guide: ArrayLike | None = None,
    strokes: Strokes | None = None,
    seed: int = 0,
    progress: OnProgress = None,
    note: OnNote = None,
    **options: object,
) -> Image:
    """Draw the flow that `synthesize` follows with the same arguments.

    Parameters
    ----------
    exemplar
        An image, or None where the flow does not come from it.
    size
        (width, height), or one number for a square.
    flow
        (height, width) angles in radians, counter-clockwise from the right. It overrules `geometry`.
    guide, strokes
        An image, or lines of (u, v) points, to follow. Each implies its `geometry` unless that is given.
    seed
        Each gives another result of the same kind.
    progress, note
        Called with fractions up to 1, and with sentences about what was done.
    **options
        Further fields of `PhotoFlowSettings`.

    Returns
    -------
    A colour image with the proportions of `size`, at most 512 pixels a side.

    References
    ----------
    Peyré 2009, sections II-A and V-C.

    Examples
    --------
    >>> streamlines(None, (2048, 1024), geometry="knots").shape
    (256, 512, 3)
    """
    settings = PhotoFlowSettings.of(options, **size_keywords(size), seed=seed, guide=guide, strokes=strokes)
    inputs = FlowInputs(flow, guide, strokes)
    return run_streamlines(exemplar, inputs, settings, Monitor(progress, on_note=note))


def run_streamlines(
    photo: TextureLike | None, inputs: FlowInputs, settings: PhotoFlowSettings, monitor: Monitor
) -> Image:
    target = Target(settings.tile_to_fit(settings.shape))
    exemplar = None if photo is None else Exemplar.of(photo, monitor.part(0, 0.3), settings, target=target)
    exemplar = exemplar and exemplar.patched(monitor.part(0.3, 0.6))
    image = draw_streamlines(flow_for(exemplar, settings, inputs).orientation, settings.shape)
    monitor.progress(1)
    return image
