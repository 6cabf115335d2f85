"""Whether a photo tiles already."""

import numpy as np

from ..arrays import Planes

_NEAR, _APART = 4, 12  # rows
_RUN = 24  # columns, over which a step of tone stands out from the grain
_SAMPLED_COLUMNS = 256
_PLAIN_JUMP = 1.15  # times the largest between any other two rows


def _differences(top: Planes, bottom: Planes) -> tuple[float, float, float]:
    """Across the edge, between neighbouring rows, and between unrelated ones."""

    def between_rows(distance: int) -> float:
        steps = [np.abs(rows[:, distance : distance + _NEAR] - rows[:, :_NEAR]) for rows in (top, bottom)]
        return float(np.mean(steps))

    return float(np.abs(top[:, 0] - bottom[:, 0]).mean()), between_rows(1), between_rows(_APART)


def _wraps_down(planes: Planes) -> bool:
    """Whether the last row leads into the first as rows lead into their neighbours, and not by chance."""
    if min(planes.shape[1:]) < 3 * _APART:
        return False
    edges = planes[:, : _APART + _NEAR], planes[:, : -1 - _APART - _NEAR : -1]
    jump, neighbours, unrelated = _differences(*edges)
    if unrelated <= 1.15 * neighbours or jump - neighbours >= 0.35 * min(unrelated - neighbours, neighbours):
        return False
    starts = np.arange(0, planes.shape[2], _RUN)
    jump, neighbours, _ = _differences(*(np.add.reduceat(rows, starts, 2) for rows in edges))
    return jump <= 1.7 * neighbours


def find_wraps(planes: Planes) -> tuple[bool, bool]:
    """Down, and across."""
    return _wraps_down(planes), _wraps_down(planes.swapaxes(1, 2))


def _is_unbroken_down(planes: Planes) -> bool:
    columns = planes[:3, :, :: max(1, planes.shape[2] // _SAMPLED_COLUMNS)]
    jumps = np.abs(columns - np.roll(columns, 1, 1)).mean((0, 2))
    return bool(jumps[0] <= _PLAIN_JUMP * jumps[1:].max(initial=0))


def unbroken_axes(planes: Planes) -> tuple[bool, bool]:
    """Return whether a picture shows no plain jump down, and across. Unlike `find_wraps`, doubt means yes."""
    return _is_unbroken_down(planes), _is_unbroken_down(planes.swapaxes(1, 2))
