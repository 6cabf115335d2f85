"""A painted layout and the photo's own, in terms that can be compared."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, Planes
from ..errors import InputError
from ..models.patch.placements.layout import Layouts
from ..monitor import Monitor
from ..transforms.color import ColorAxes, luminance
from ..transforms.histogram import thinned
from .exemplar import Exemplar
from .images import as_planes
from .kinds import Kinds, as_rgb, broad_colors, squared_distances

_SAME_COLOR, _MOSTLY = 0.06, 0.6
_RANGE = (0.03, 0.97)


def read_layout(image: ArrayLike, role: str) -> Planes:
    planes = as_rgb(as_planes(image, role))
    if not np.isfinite(planes).all():
        raise InputError(f"The {role} holds NaN or infinite values: replace them.")
    return planes


def _sample(planes: Planes, most: int = 4096) -> Array:
    return thinned(planes.reshape(len(planes), -1), most)


def _is_grey(planes: Planes) -> bool:
    return bool(np.ptp(_sample(planes), axis=0).max() < 0.02)


def _is_painted_with(layout: Planes, colors: Array) -> bool:
    nearest = squared_distances(_sample(layout, 1024), colors).min(0)
    return bool((nearest < _SAME_COLOR**2).mean() > _MOSTLY)


def _one_channel_each(labels: Array, count: int) -> Planes:
    return np.array([labels == label for label in range(count)], np.float32) * np.float32(0.5**0.5)


def _stretched(plane: Array) -> Planes:
    """From 0 to 1. One of a single value keeps it."""
    low, high = np.quantile(_sample(plane[None]), _RANGE)
    if high - low < 0.01:
        low, high = plane.min(), plane.max()
    stretched = (plane - low) / (high - low) if high - low > 1e-3 else plane
    return stretched.clip(0, 1)[None].astype(np.float32)


def _in_units_of_photo(wanted: Planes, own: Planes) -> Layouts:
    """The two ends of the photo's range lie 1 apart."""
    lead = ColorAxes.learn(own).lead(own)
    low, high = np.quantile(lead, (0.002, 0.998))
    ends = own[:, lead <= low].mean(1), own[:, lead >= high].mean(1)
    span = np.float32(np.linalg.norm(ends[1] - ends[0]) + 1e-3)
    return Layouts(wanted / span, own / span)


def _as_picture(layout: Planes, colors: Planes) -> Layouts:
    """Light goes to light and dark to dark. Tints count as far as the photo has any."""
    lead = ColorAxes.learn(colors).lead(colors)
    lead = lead if np.mean((lead - lead.mean()) * luminance(colors)) >= 0 else -lead
    if _is_grey(layout):
        return Layouts(_stretched(layout[0]), _stretched(lead))

    def described(planes: Planes) -> Planes:
        tints = planes - planes.mean(0)
        tints -= tints.mean((1, 2), keepdims=True)
        spread = np.sqrt(tints.var((1, 2)).sum())
        faint_tints = tints * (0.2 / (spread + np.float32(0.02)))
        return np.concatenate([0.8 * _stretched(luminance(planes)), faint_tints])

    return Layouts(described(layout), described(colors))


def layouts_for(exemplar: Exemplar, image: ArrayLike, monitor: Monitor) -> Layouts:
    layout, own = read_layout(image, "layout"), exemplar.layout
    if own is not None:
        if np.ptp(own, axis=(1, 2)).max() < 0.01:
            raise InputError(
                "The photo's layout is of one colour: paint its kinds of surface, or leave it out."
            )
        if _is_grey(layout) or _is_grey(own):
            layout, own = luminance(layout)[None], luminance(own)[None]
        return _in_units_of_photo(layout, own)
    kinds = Kinds.of(exemplar.main.planes, exemplar.usable)
    if _is_painted_with(layout, kinds.palette):
        monitor.note(f"The layout is painted with the photo's {len(kinds.palette)} kinds of surface.")
        painted, count = squared_distances(layout, kinds.palette).argmin(0), len(kinds.palette)
        return Layouts(_one_channel_each(painted, count), _one_channel_each(kinds.labels, count))
    colors = broad_colors(exemplar.main.planes)
    if not _is_grey(colors) and _is_painted_with(layout, _sample(colors, 1024).T):
        return _in_units_of_photo(layout, colors)
    monitor.note("The layout is redrawn in the photo's own lights and darks.")
    return _as_picture(layout, colors)
