"""Stripes from nothing but their spacing."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, Image, Size
from ..inputs.flows import FlowInputs, Strokes, flow_for, is_steered
from ..inputs.images import as_map
from ..models.stripes.parametric import draw_stripes, wave_vectors
from ..monitor import Monitor, OnNote, OnProgress
from ..settings.canvas import size_keywords
from ..settings.stripes import SPACING_LIMITS, StripeSettings


def stripes(
    size: Size | int,
    spacing: float | Array = 24.0,
    flow: ArrayLike | None = None,
    *,
    guide: ArrayLike | None = None,
    strokes: Strokes | None = None,
    seed: int = 0,
    progress: OnProgress = None,
    note: OnNote = None,
    **options: object,
) -> Image:
    """Make grey stripes that tile, with no exemplar.

    Parameters
    ----------
    size
        (width, height), or one number for a square.
    spacing
        Pixels from one stripe to the next: a number, or a map of any size.
    flow
        (height, width) angles in radians, counter-clockwise from the right. It overrules `geometry`.
    guide, strokes
        An image, or lines of (u, v) points, to follow. Each implies its `geometry` unless that is given.
    seed
        Each gives another result of the same kind.
    progress, note
        Called with fractions up to 1, and with sentences about what was done.
    **options
        Further fields of `StripeSettings`.

    Returns
    -------
    (height, width, 1), from 0 to 1.

    References
    ----------
    Peyré 2007, section 3.2.

    Examples
    --------
    >>> stripes(64, spacing=8, sharpness=0.5).shape
    (64, 64, 1)
    """
    is_map = np.ndim(spacing) > 0
    number = {} if is_map else {"spacing": spacing}
    named = dict(number, seed=seed, guide=guide, strokes=strokes)
    settings = StripeSettings.of(options, **size_keywords(size), **named)
    monitor = Monitor(progress, on_note=note)
    return run_stripes(spacing if is_map else None, FlowInputs(flow, guide, strokes), settings, monitor)


def run_stripes(
    spacing_map: ArrayLike | None, inputs: FlowInputs, settings: StripeSettings, monitor: Monitor
) -> Image:
    settings.require_memory(1)
    periods = np.full((1, 1), settings.spacing, np.float32)
    if spacing_map is not None:
        periods = as_map(spacing_map, "spacing map", *SPACING_LIMITS)
    flow = flow_for(None, settings, inputs) if is_steered(settings, inputs) else None
    vectors = wave_vectors(periods, settings.shape, flow, settings.smoothness, settings.rng("flow"))
    monitor.progress(0.3)
    plane = draw_stripes(vectors, settings.shape, settings.sharpness)
    monitor.progress(1)
    return plane[..., None]
