"""Small pictures of a photo before and after it was prepared, for the artist to compare."""

import numpy as np

from ..arrays import Image, Planes
from ..monitor import Corrections
from ..transforms.thumbnail import thumbnail
from .preparation import Prepared, Reading, colors_of

_CHECK_SIDE = 8  # pixels
_CHECK_GREYS = (0.2, 0.4)


def _small(planes: Planes) -> Image:
    return thumbnail(planes.transpose(1, 2, 0))


def _without_unused(ready: Prepared) -> Image:
    """A checkerboard shows where nothing is used, as it does for transparency in an image editor."""
    picture = _small(colors_of(ready.parts))
    if ready.usable.all():
        return picture
    is_used = _small(ready.usable[None].astype(np.float32)) > 0.5
    rows, columns = np.indices(picture.shape[:2]) // _CHECK_SIDE
    checks = np.array(_CHECK_GREYS, np.float32)[(rows + columns) % 2]
    return np.where(is_used, picture, checks[..., None])


def corrections_of(given: dict[str, Planes], reading: Reading, ready: Prepared) -> Corrections:
    findings, frame = reading.findings, reading.frame
    kept = float(findings.surface.mean()) if findings else 1.0
    if reading.creases is not None:
        kept *= 1 - float(reading.creases.mean())
    return Corrections(
        before=_small(colors_of(given)),
        after=_without_unused(ready),
        is_straightened=bool(frame and not frame.is_straight),
        is_relit=bool(findings and findings.light),
        left_out=1 - kept,
    )
