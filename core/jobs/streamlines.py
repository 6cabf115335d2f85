"""A quick look at a flow before a long job."""

from typing import Any

import numpy as np

from ..arrays import Angles, Image, Size
from ..flow.streamlines import draw_streamlines
from ..inputs.exemplar import Exemplar
from ..inputs.preparation import Target
from ..monitor import Monitor, OnNote, OnProgress
from .canvas import size_keywords
from .steering import Guides, PhotoFlowSettings, flow_for

_LONGEST_SIDE = 512
_PAPER, _INK = np.array([0.11, 0.12, 0.14], np.float32), np.array([0.85, 0.9, 1.0], np.float32)


def streamlines(
    exemplar: Image | None,
    size: Size,
    flow: Angles | None = None,
    *,
    guide: Image | None = None,
    strokes: Any = None,
    seed: int = 0,
    progress: OnProgress = None,
    note: OnNote = None,
    **options: Any,
) -> Image:
    """A drawing, at most 512 pixels a side, of the flow that `synthesize` follows with these arguments."""
    settings = PhotoFlowSettings.of({**options, **size_keywords(size), "seed": seed})
    monitor = Monitor(progress, on_note=note)
    target = Target(settings.tile_to_fit(settings.shape))
    source = None if exemplar is None else Exemplar.of(exemplar, monitor, settings, target=target).patched
    course = flow_for(source, settings, Guides(flow, guide, strokes))
    scale = min(1, _LONGEST_SIDE / max(settings.shape))
    ink = draw_streamlines(course.orientation, tuple(max(1, round(side * scale)) for side in settings.shape))
    monitor.progress(1)
    return _PAPER + ink[..., None] * (_INK - _PAPER)
